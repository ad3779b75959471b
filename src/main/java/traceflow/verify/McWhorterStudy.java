package traceflow.verify;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import traceflow.exact.McWhorterSunada;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.input.cases.Examples;
import traceflow.input.toml.CaseFile;
import traceflow.linalg.solver.SolverSettings;
import traceflow.model.TwoPhaseModel;

/**
 * The McWhorter-Sunada benchmark of Solovsky and Fucik (2017): counter-current imbibition of water
 * into air-filled sand.
 *
 * @param cells the cell shape, for the description
 * @param box the box mesh that replaces the example's mesh, or "" to keep that
 * @param axis the direction of the flow
 */
record McWhorterStudy(String cells, String box, int axis, int defaultLevel) implements Study {
  /** The paper's errors (Table 4: L1, L2) and orders (Table 5), with a constant for each solver. */
  private static final Published UMFPACK =
      paper(
          "UMFPACK (its L2 of 62.36 is a misprint for about 32.4)",
          "62.33 29.06 15.17 7.86 4.10 2.20",
          "234.93 116.93 62.20 62.36 16.96 9.51",
          "1.10 0.94 0.95 0.94 0.90",
          "1.01 0.91 0.94 0.93 0.83");

  private static final Published BICGSTAB =
      paper(
          "BiCGSTAB",
          "54.66 29.05 15.14 7.84 4.11 2.21",
          "208.04 116.92 62.12 32.31 17.04 9.52",
          "0.91 0.94 0.95 0.93 0.89",
          "0.83 0.91 0.94 0.92 0.83");
  private static final Published GMRES =
      paper(
          "GMRES",
          "54.55 29.06 15.17 7.86 4.09 2.20",
          "208.23 116.93 62.19 32.34 16.96 9.53",
          "0.91 0.94 0.95 0.94 0.89",
          "0.84 0.91 0.94 0.93 0.83");
  private static final Published PARALLEL =
      paper(
          "BiCGSTAB on 6 cores",
          "54.54 29.04 15.17 7.85 4.08 2.21",
          "208.22 116.88 62.23 32.33 17.07 9.51",
          "0.91 0.94 0.94 0.93 0.88",
          "0.83 0.91 0.94 0.92 0.83");

  static Study onPaperMesh() {
    return new McWhorterStudy("triangles", "", 1, 3);
  }

  static Study onSegments() {
    return new McWhorterStudy("segments", "{size = [1], cells = [20]}", 0, 5);
  }

  static Study onTetrahedra() {
    return new McWhorterStudy("tetrahedra", "{size = [0.05, 0.05, 1], cells = [1, 1, 20]}", 2, 2);
  }

  private static Published paper(String column, String... figures) {
    double[][] numbers =
        Stream.of(figures)
            .map(line -> Stream.of(line.split(" ", -1)).mapToDouble(Double::parseDouble).toArray())
            .toArray(double[][]::new);
    return new Published(
        "Solovsky and Fucik (2017), Tables 4 and 5, " + column,
        numbers[0],
        numbers[1],
        numbers[2],
        numbers[3]);
  }

  @Override
  public String description() {
    return "McWhorter-Sunada imbibition on " + cells + ": the capillary pressure's error, in Pa";
  }

  @Override
  public Case caseAt(int level, List<String> overrides) {
    String text = Examples.text("mcwhorter");
    List<String> changes = new ArrayList<>(List.of("mesh.refine=" + level));
    if (!box.isEmpty()) {
      changes.addAll(List.of("mesh.file=", "mesh.box=" + box));
      text = text.replace("[boundaries.inlet]", "[boundaries." + "xyz".charAt(axis) + "min]");
    }
    changes.addAll(overrides);
    Path folder = Examples.caseFile("mcwhorter").resolveSibling("");
    return Case.of(CaseFile.parse(text, "mcwhorter.toml", folder).withOverrides(changes));
  }

  @Override
  public Map<String, ToDoubleFunction<double[]>> exactSolution(Case definition) {
    TwoPhaseModel model = (TwoPhaseModel) definition.model();

    double[] origin = new double[3];
    double initial = Study.initialSaturation(model, origin);
    double inlet =
        model.boundaries().stream()
            .flatMap(boundary -> boundary.outside().saturation().stream())
            .mapToDouble(saturation -> saturation.at(origin, 0))
            .filter(saturation -> saturation > initial)
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "--set: the exact solution needs an inlet that is wetter than the sand"));
    McWhorterSunada solution = new McWhorterSunada(Study.columnOf(model, 0), initial, inlet, 0);
    double end = definition.numerics().time().end();
    return Map.of("capillary_pressure", point -> solution.capillaryPressure(point[axis], end));
  }

  @Override
  public Optional<Published> published(SolverSettings.Method method, int ranks) {
    Published column =
        switch (method) {
          case DIRECT -> UMFPACK;
          case GMRES -> GMRES;
          case BICGSTAB, CG -> ranks > 1 ? PARALLEL : BICGSTAB;
        };
    return box.isEmpty() ? Optional.of(column) : Optional.empty();
  }
}
