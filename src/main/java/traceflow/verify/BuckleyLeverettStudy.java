package traceflow.verify;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import traceflow.exact.BuckleyLeverett;
import traceflow.exact.Column;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.model.TwoPhaseModel;

/** The Buckley-Leverett problem: water displaces a more viscous oil in 1D, without capillarity. */
record BuckleyLeverettStudy() implements Study {
  private static final String CASE =
      """
      mesh.box = { size = [1], cells = [25] }
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 800, viscosity = 4e-3 }
      materials.rock = { porosity = 0.2, permeability = 1e-12, brooks_corey = { entry_pressure = 0, lambda = 2 } }
      initial = { saturation = 0, wetting_pressure = 1e5 }
      boundaries.xmin = { wetting_inflow = 1e-5 }
      boundaries.xmax = { saturation = 0, wetting_pressure = 1e5 }
      time.end = 10000
      scheme.name = "coupled"
      """;

  @Override
  public String description() {
    return "Buckley-Leverett displacement on segments: the saturation's error";
  }

  @Override
  public int defaultLevel() {
    return 4;
  }

  @Override
  public Case caseAt(int level, List<String> overrides) {
    return Case.of(
        CaseFile.parse(CASE, "buckley-leverett", Path.of(""))
            .withOverrides(List.of("mesh.refine=" + level))
            .withOverrides(overrides));
  }

  @Override
  public Map<String, ToDoubleFunction<double[]>> exactSolution(Case definition) {
    TwoPhaseModel model = (TwoPhaseModel) definition.model();
    double[] origin = new double[3];
    Column column = Study.columnOf(model, 0);
    double flux =
        model.boundaries().stream()
            .flatMap(boundary -> boundary.inflows().get(TwoPhaseModel.WETTING).stream())
            .mapToDouble(inflow -> inflow.field().at(origin, 0))
            .sum();
    BuckleyLeverett solution =
        new BuckleyLeverett(
            column, Study.initialSaturation(model, origin), column.retention().saturation(1), flux);
    double end = definition.numerics().time().end();
    return Map.of("saturation", point -> solution.saturation(point[0], end));
  }
}
