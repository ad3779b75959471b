package traceflow.verify;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.exact.Column;
import traceflow.exact.McWhorterSunada;
import traceflow.failure.Numbers;
import traceflow.output.text.TextTable;
import traceflow.physics.BrooksCorey;
import traceflow.physics.Fluid;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;
import traceflow.physics.VanGenuchten;
import traceflow.simulation.Observer;

/**
 * Compares the coefficient A in the exact solutions' inflow velocity A / sqrt(t) with the values in
 * two papers. It runs no simulation.
 */
final class InflowCoefficients implements Verification {
  /** One computed and one published value of A, in m / sqrt(s). */
  record Row(String paper, String problem, double ours, double published) {}

  private static final Fluid WATER = new Fluid(1000, 1e-3);

  static List<Row> rows() {
    List<Row> rows = new ArrayList<>();
    rows.addAll(table52("Brooks-Corey", new BrooksCorey(2, 2), 0.384, 1.251, 2.740, 6.039));
    rows.addAll(table52("van Genuchten", new VanGenuchten(0.37, 4.37), 0.479, 1.440, 3.227, 7.239));
    rows.add(
        new Row("2011", "sand F, R = 0.92", new DrainageStudy(false).inflowCoefficient(), 1.53e-3));
    rows.add(
        new Row(
            "2011",
            "sands F and G, R = 0.9",
            new DrainageStudy(true).inflowCoefficient(),
            5.61e-4));
    return rows;
  }

  /**
   * The rows for Table 5.2 of Fucik, Illangasekare and Mikyska (2004). The published values are for
   * inlet saturations of 0.3, 0.5, 0.7 and 0.9, in units of 1e-5 m / sqrt(s).
   */
  private static List<Row> table52(String name, RockLaw law, double... published) {
    Column column = new Column(0.3, 1e-10, new Retention(law, 0.01, 0), WATER, WATER);
    return IntStream.range(0, published.length)
        .mapToObj(
            k -> {
              double inlet = 0.3 + 0.2 * k;
              double ours = new McWhorterSunada(column, 0.01, inlet, 1).inflowCoefficient();
              return new Row(
                  "2004", name + ", S0 = " + Numbers.brief(inlet), ours, 1e-5 * published[k]);
            })
        .toList();
  }

  @Override
  public String report(
      Communicator comm, Optional<int[]> levels, List<String> overrides, Observer observer) {
    TextTable table = new TextTable(List.of("paper", "problem", "A", "paper's A", "difference"));
    for (Row row : rows()) {
      table.add(
          row.paper(),
          row.problem(),
          Numbers.rounded(row.ours(), 5),
          Numbers.rounded(row.published(), 4),
          String.format(Locale.ROOT, "%+.2f%%", 100 * (row.ours() / row.published() - 1)));
    }
    return "The inflow coefficient A of the exact solutions, in m / sqrt(s)\n"
        + "Papers: Fucik, Illangasekare and Mikyska (2004), Table 5.2; Fucik and Mikyska (2011)\n\n"
        + table;
  }
}
