package traceflow.verify;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import traceflow.comm.Communicator;
import traceflow.discretization.CellField;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.output.text.Summary;
import traceflow.output.text.TextTable;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

/** Compares a flow or a drawdown with a reference, on a sequence of refined meshes. */
interface FlowStudy extends Verification {
  /** One result of a run, named by its soil or its place. */
  record Row(String name, Summary summary, double value, double reference) {
    double difference() {
      return value / reference - 1;
    }
  }

  /** Describes the problem and the quantity, with its unit. */
  String description();

  /** What the rows' names tell. */
  default String rowTitle() {
    return "soil";
  }

  /** The finest level that runs by default. */
  int defaultLevel();

  /** Runs each soil on one level. Collective. */
  List<Row> run(Communicator comm, int level, List<String> overrides, Observer observer);

  /** The mass of water that has entered through a boundary, in kg. Collective. */
  static double inflow(RankRun run, String boundary) {
    return history(run, "wetting_inflow:" + boundary);
  }

  /** The present value of a column of the history. Collective. */
  static double history(RankRun run, String column) {
    List<String> columns = run.scheme().historyColumns();
    double[] row = new double[columns.size()];
    run.scheme().history(row, 0);
    return row[columns.indexOf(column)];
  }

  /** A stored field of the accepted state. */
  static CellField field(RankRun run, String name) {
    return run.scheme().fields().stream()
        .filter(field -> field.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  /**
   * Sets up a case, refined {@code level} times. The references are those of the case as it stands,
   * so the overrides may change only how it is solved. Collective.
   */
  static RankRun start(
      Communicator comm, String text, String name, int level, List<String> overrides) {
    return start(
        comm,
        () ->
            CaseFile.parse(text, name, Path.of("")).withOverrides(List.of("mesh.refine=" + level)),
        name,
        overrides);
  }

  /** The same for a case that has its mesh. Collective. */
  static RankRun start(
      Communicator comm, Supplier<CaseFile> file, String name, List<String> overrides) {
    return new RankRun(
        comm,
        comm.computeCollectively(
            () -> {
              for (String override : overrides) {
                if (!override
                    .strip()
                    .matches(
                        "(scheme|solver|parallel|mesh\\.box\\.(cells|shape|mirrored)|time\\.(?!end)\\w+)\\b.*")) {
                  throw new BadInputException(
                      "--set %s: the reference of the study %s is fixed, so set only the numerics, or the box's cells and shape"
                          .formatted(override, name));
                }
              }
              return Case.of(file.get().withOverrides(overrides));
            }));
  }

  @Override
  default String report(
      Communicator comm, Optional<int[]> levels, List<String> overrides, Observer observer) {
    int[] range = levels.orElse(new int[] {0, defaultLevel()});
    TextTable table =
        new TextTable(
            List.of(rowTitle(), "cells", "Traceflow", "reference", "difference", "steps"));
    for (int level = range[0]; level <= range[1]; level++) {
      for (Row row : run(comm, level, overrides, observer)) {
        table.add(
            row.name(),
            row.summary().get("cells"),
            Numbers.rounded(row.value(), 5),
            Numbers.rounded(row.reference(), 5),
            String.format(Locale.ROOT, "%+.2f%%", 100 * row.difference()),
            row.summary().get("steps"));
      }
    }
    return description() + "\n\n" + table;
  }
}
