package traceflow.verify;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import traceflow.exact.McWhorterSunada;
import traceflow.exact.TwoMaterials;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.linalg.solver.SolverSettings;
import traceflow.model.TwoPhaseModel;

/**
 * The benchmarks of Fucik and Mikyska (2011): air displaces water from a column of their sand F, or
 * from sand G next to a nearly dry sand F. The boundary fluxes are those of the exact solution.
 */
record DrainageStudy(boolean layered) implements Study {
  private static final String SAND_F =
      """
      mesh.box = { size = [1], cells = [100] }
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 1.2, viscosity = 1.8205e-5 }
      time.end = 1000
      [materials.F]
      porosity = 0.448
      permeability = 1.631e-11
      residual_wetting = 0.265
      brooks_corey = { entry_pressure = 3450, lambda = 4.66 }
      """;

  private static final String UNIFORM =
      """
      [initial]
      saturation = 1
      wetting_pressure = 1e5
      [boundaries.xmax]
      saturation = 1
      wetting_pressure = 1e5
      """;

  private static final String LAYERED =
      """
      [materials.G]
      where = "x > 0.5"
      porosity = 0.418
      permeability = 1.437e-11
      residual_wetting = 0.037
      brooks_corey = { entry_pressure = 4042, lambda = 5.323 }
      [initial]
      saturation = "if(x < 0.5, 0.3, 1)"
      nonwetting_pressure = 1e5
      [boundaries.xmin]
      saturation = 0.3
      nonwetting_pressure = 1e5
      """;

  private static final double INTERFACE_X = 0.5;
  private static final double INLET_SATURATION = 0.5;
  private static final double UNIFORM_RATIO = 0.92;
  private static final double LAYERED_RATIO = 0.9;

  @Override
  public String description() {
    return "Air drains "
        + (layered ? "two sands" : "one sand")
        + " on segments: the saturation's error";
  }

  @Override
  public int defaultLevel() {
    return 3;
  }

  @Override
  public Case caseAt(int level, List<String> overrides) {
    CaseFile file = file().withOverrides(List.of("mesh.refine=" + level)).withOverrides(overrides);
    TwoPhaseModel model = (TwoPhaseModel) Case.of(file).model();
    double a = inflowCoefficient(model);
    return Case.of(
        file.withOverrides(
            layered
                ? List.of("boundaries.xmax.wetting_inflow=" + -LAYERED_RATIO * a + " / sqrt(t)")
                : List.of(
                    "boundaries.xmin.nonwetting_inflow=" + a + " / sqrt(t)",
                    "boundaries.xmin.wetting_inflow=" + (UNIFORM_RATIO - 1) * a + " / sqrt(t)")));
  }

  private CaseFile file() {
    return CaseFile.parse(SAND_F + (layered ? LAYERED : UNIFORM), "drainage", Path.of(""));
  }

  /** Returns A (m / sqrt(s)) in the exact inflow velocity A / sqrt(t), for the paper's data. */
  double inflowCoefficient() {
    return inflowCoefficient((TwoPhaseModel) Case.of(file()).model());
  }

  private double inflowCoefficient(TwoPhaseModel model) {
    return layered ? twoSands(model).inflowCoefficient() : oneSand(model).inflowCoefficient();
  }

  private static McWhorterSunada oneSand(TwoPhaseModel model) {
    double initial = Study.initialSaturation(model, new double[3]);
    return new McWhorterSunada(Study.columnOf(model, 0), initial, INLET_SATURATION, UNIFORM_RATIO);
  }

  private static TwoMaterials twoSands(TwoPhaseModel model) {
    IntFunction<TwoMaterials.Side> side =
        k ->
            new TwoMaterials.Side(
                Study.columnOf(model, k), Study.initialSaturation(model, new double[] {k, 0, 0}));
    return new TwoMaterials(side.apply(0), side.apply(1), LAYERED_RATIO);
  }

  @Override
  public Map<String, ToDoubleFunction<double[]>> exactSolution(Case definition) {
    TwoPhaseModel model = (TwoPhaseModel) definition.model();
    double end = definition.numerics().time().end();
    if (layered) {
      TwoMaterials solution = twoSands(model);
      return Map.of("saturation", point -> solution.saturation(point[0] - INTERFACE_X, end));
    }
    McWhorterSunada solution = oneSand(model);
    return Map.of("saturation", point -> solution.saturation(point[0], end));
  }

  @Override
  public Optional<Published> published(SolverSettings.Method method, int ranks) {
    return Optional.of(
        new Published(
            "Fucik and Mikyska (2011), Table 1",
            new double[0],
            new double[0],
            layered ? new double[] {0.87, 0.93, 0.91, 0.92} : new double[] {0.91, 0.92, 0.83, 0.53},
            layered
                ? new double[] {0.62, 0.72, 0.63, 0.63}
                : new double[] {0.75, 0.89, 1.041, 1.32}));
  }
}
