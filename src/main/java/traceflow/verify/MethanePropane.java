package traceflow.verify;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.discretization.CellField;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.input.cases.Examples;
import traceflow.input.toml.CaseFile;
import traceflow.mesh.CellGeometry;
import traceflow.output.text.TextTable;
import traceflow.partition.Subdomain;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

/**
 * Example 1 of Polivka and Mikyska (2014): methane displaces propane for 0.48 years. Level 0 has 2
 * x 2 squares of two triangles each. There is no exact solution, so the reference is the solution
 * one level finer than the last.
 */
final class MethanePropane implements Verification {
  private static final double WIDTH = 50;
  private static final double END = 0.48 * 365.25 * 86400;

  /**
   * The maximum time step on level 0, in s. It is 32 times the paper's, and is divided by 4 on each
   * finer level.
   */
  private static final double MAX_STEP = 32 * 200_000;

  static final String IMPLICIT = "{ name = 'implicit', upwinding = 'label_free' }";
  static final String UPWIND = "{ name = 'impec', transport = 'upwind' }";

  /**
   * The paper's Tables 2 and 3, with a row for each level: the L1 and L2 errors of the methane
   * concentration, and then those of the pressure.
   */
  static final double[][] PAPER = {
    {7.3988e5, 3.3186e4, 3.0257e8, 6.0661e6},
    {5.3833e5, 2.7844e4, 2.7682e8, 5.5430e6},
    {3.3342e5, 1.8615e4, 2.1652e8, 4.3339e6},
    {2.5125e5, 1.7232e4, 1.3459e8, 2.6928e6},
    {1.5814e5, 1.3424e4, 6.6528e7, 1.3310e6}
  };

  /**
   * The methane concentration (field 0, mol/m3) and the pressure (field 1, Pa) in each triangle.
   */
  record State(int squares, double[][] fields) {
    private static int triangle(int squares, double x, double y) {
      double u = x / WIDTH * squares;
      double v = y / WIDTH * squares;
      return 2 * (squares * (int) v + (int) u) + (u % 1 + v % 1 > 1 ? 1 : 0);
    }

    /** Returns the norms of one field's difference from a state on the same or a finer mesh. */
    Errors from(State finer, int field) {
      double side = WIDTH / finer.squares;
      double[] sums = new double[2];
      for (int k = 0; k < finer.fields[field].length; k++) {
        int column = k / 2 % finer.squares;
        int row = k / 2 / finer.squares;
        double difference =
            finer.fields[field][k]
                - fields[field][
                    triangle(
                        squares,
                        side * (column + (1 + k % 2) / 3.0),
                        side * (row + (1 + k % 2) / 3.0))];
        sums[0] += side * side / 2 * Math.abs(difference);
        sums[1] += side * side / 2 * difference * difference;
      }
      return new Errors(sums[0], Math.sqrt(sums[1]));
    }
  }

  /** Runs one level with one scheme, and gathers the final state on every rank. Collective. */
  static State run(
      Communicator comm, int level, String scheme, List<String> overrides, Observer observer) {
    int squares = 2 << level;
    List<String> settings =
        List.of(
            "mesh.box.cells=" + List.of(squares, squares),
            "boundaries.outlet.where=x + y > " + WIDTH * (2 - 1.0 / squares),
            "time.max_step=" + Math.min(END / 20, MAX_STEP / (1 << (2 * level))),
            "time.end=" + END,
            "scheme=" + scheme);
    RankRun run = finished(comm, settings, overrides, observer);
    double[] methane = gather(run, squares, "fraction_C1");
    double[] densities = gather(run, squares, "molar_density");
    Arrays.setAll(methane, k -> methane[k] * densities[k]);
    return new State(squares, new double[][] {methane, gather(run, squares, "pressure")});
  }

  private static RankRun finished(
      Communicator comm, List<String> settings, List<String> overrides, Observer observer) {
    RankRun run =
        new RankRun(
            comm,
            comm.computeCollectively(
                () ->
                    Case.of(
                        CaseFile.read(Examples.caseFile("compositional/2014-1"))
                            .withOverrides(settings)
                            .withOverrides(overrides))));
    run.advance(observer);
    return run;
  }

  /** Returns a scalar field in this rank's cells. */
  static double[] values(RankRun run, String name) {
    CellField field =
        run.scheme().fields().stream()
            .filter(each -> each.name().equals(name))
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInputException("--set: the study needs the component C1").onAllRanks());
    double[] value = new double[1];
    return IntStream.range(0, run.domain().cellCount())
        .mapToDouble(
            cell -> {
              field.values().get(cell, value);
              return value[0];
            })
        .toArray();
  }

  /**
   * Returns the mean absolute difference in methane mole fraction between the implicit and the
   * IMPEC scheme at their defaults. The domain is 1D, so that the front cannot finger. Collective.
   */
  static double schemeDifferenceInColumn(
      Communicator comm, int cells, List<String> overrides, Observer observer) {
    List<RankRun> runs =
        Stream.of("implicit", "impec")
            .map(
                scheme ->
                    finished(
                        comm,
                        List.of(
                            "mesh.box={ size = [50], cells = [" + cells + "] }",
                            "wells.INJ.from=[0]",
                            "wells.INJ.radius=1e-3",
                            "wells.INJ.rate=2 m3/day",
                            "boundaries.outlet.where=x > 49",
                            "time.end=" + END,
                            "scheme.name=" + scheme),
                        overrides,
                        observer))
            .toList();
    double[] first = values(runs.get(0), "fraction_C1");
    double[] second = values(runs.get(1), "fraction_C1");
    return comm.sum(
            IntStream.range(0, first.length)
                .filter(runs.get(0).domain()::owns)
                .mapToDouble(cell -> Math.abs(first[cell] - second[cell]))
                .sum())
        / cells;
  }

  private static double[] gather(RankRun run, int squares, String name) {
    Subdomain domain = run.domain();
    CellGeometry geometry = new CellGeometry(domain.mesh());
    double[] all = new double[2 * squares * squares];
    double[] values = values(run, name);
    IntStream.range(0, domain.cellCount())
        .filter(domain::owns)
        .forEach(
            cell -> {
              double[] center = geometry.load(cell).centroid();
              all[State.triangle(squares, center[0], center[1])] = values[cell];
            });
    domain.comm().allReduce(all, all.length, Reduction.SUM);
    return all;
  }

  @Override
  public String report(
      Communicator comm, Optional<int[]> levels, List<String> overrides, Observer observer) {
    int[] range = levels.orElse(new int[] {0, 3});
    if (overrides.stream().anyMatch(override -> override.startsWith("mesh"))) {
      throw new BadInputException("--set: this study has its own meshes; choose them with --levels")
          .onAllRanks();
    }
    State finest = run(comm, range[1] + 1, IMPLICIT, overrides, observer);
    List<TextTable> tables =
        Stream.generate(
                () ->
                    new TextTable(
                        List.of("cells", "L1", "L2", "paper L1", "paper L2", "L1 from IMPEC")))
            .limit(2)
            .toList();
    TextTable column = new TextTable(List.of("cells", "difference"));
    for (int level = range[0]; level <= range[1]; level++) {
      column.add(
          25 << level, shown(schemeDifferenceInColumn(comm, 25 << level, overrides, observer)));
      State implicit = run(comm, level, IMPLICIT, overrides, observer);
      State impec = run(comm, level, UPWIND, overrides, observer);
      for (int field = 0; field < 2; field++) {
        Errors errors = implicit.from(finest, field);
        tables
            .get(field)
            .add(
                implicit.fields[0].length,
                shown(errors.l1()),
                shown(errors.l2()),
                level < PAPER.length ? shown(PAPER[level][2 * field]) : "-",
                level < PAPER.length ? shown(PAPER[level][2 * field + 1]) : "-",
                shown(implicit.from(impec, field).l1()));
      }
    }
    return """
 Methane displaces liquid propane, fully implicit: the differences from %d cells, and from upwind IMPEC on the same mesh
 Paper: Polivka and Mikyska (2014), Tables 2 and 3, from 8192 cells

 Methane's concentration
 %s
 Pressure
 %s
 In a column: the mean difference of methane's fraction from IMPEC with DG
 %s"""
        .formatted(finest.fields[0].length, tables.get(0), tables.get(1), column);
  }

  private static String shown(double value) {
    return String.format(Locale.ROOT, "%.3e", value);
  }
}
