package traceflow.verify;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import traceflow.fluid.Flash;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.model.CompositionalModel;
import traceflow.model.Field;
import traceflow.model.PorousModel;

/**
 * Advection of a smooth tracer pulse (labelled propane) obliquely through a cube of liquid propane.
 * The pressure drop is too small to compress the fluid, so the exact solution is the initial pulse
 * translated by K (-grad p) t / (porosity viscosity).
 */
record TracerStudy() implements Study {
  /** The negative pressure gradient in Pa/m, which must match the pressure formulas in the case. */
  private static final double[] PRESSURE_DROP = {1, 0.8, 0.6};

  private static final String CASE =
"""
mesh.box = { size = [1, 1, 1], cells = [6, 6, 6], shape = "hexahedron" }
temperature = 311
components.C3 = {}
materials.rock = { porosity = 0.2, permeability = 1e-10, corey = { wetting = 1, nonwetting = 1 } }
boundaries.all = { where = 1, pressure = "69e5 - x - 0.8 * y - 0.6 * z" }
time.end = 40000
scheme.name = "impec"

[components.marked]
critical_temperature = 369.83
critical_pressure = 4.248e6
critical_volume = 2e-4
molar_mass = 0.0440962
acentric_factor = 0.153

[initial]
pressure = "69e5 - x - 0.8 * y - 0.6 * z"
fractions = { marked = "CLOUD", C3 = "1 - CLOUD" }
"""
          .replace("CLOUD", "0.5 * max(0, 1 - ((x - 0.4)^2 + (y - 0.4)^2 + (z - 0.4)^2) / 0.16)^3");

  @Override
  public String description() {
    return "A tracer pulse advected through a cube, by IMPEC: the mole fraction's error at the cell centres";
  }

  @Override
  public int defaultLevel() {
    return 2;
  }

  @Override
  public boolean comparesAtCenters() {
    return true;
  }

  @Override
  public Case caseAt(int level, List<String> overrides) {
    return Case.of(
        CaseFile.parse(CASE, "tracer", Path.of(""))
            .withOverrides(List.of("mesh.box.cells=" + Collections.nCopies(3, 6 << level)))
            .withOverrides(overrides));
  }

  @Override
  public Map<String, ToDoubleFunction<double[]>> exactSolution(Case definition) {
    CompositionalModel model = (CompositionalModel) definition.model();
    double[] origin = new double[3];
    Flash flash = model.fluid().newFlash();
    flash.atPressure(
        model.initial().pressure().at(origin, 0),
        new double[] {1, 0},
        new double[flash.warmStartLength()],
        0);
    PorousModel.Material rock = model.materials().get(0);
    double distancePerUnitDrop =
        definition.numerics().time().end()
            * rock.permeability().entries().get(0).at(origin, 0)
            / (rock.porosity().at(origin, 0) * flash.viscosity(0));
    Field pulse = model.initial().fractions().fields().get(1);
    return Map.of(
        "fraction_marked",
        point ->
            pulse.at(
                new double[] {
                  point[0] - distancePerUnitDrop * PRESSURE_DROP[0],
                  point[1] - distancePerUnitDrop * PRESSURE_DROP[1],
                  point[2] - distancePerUnitDrop * PRESSURE_DROP[2]
                },
                0));
  }
}
