package traceflow.cluster;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import traceflow.failure.Numbers;
import traceflow.output.folder.ResultFolder;

/**
 * Speed-up against ranks, as SVG with logarithmic axes. Java's chart libraries need AWT and its
 * fonts, which the Java on a cluster often lacks.
 */
final class ScalingPlot {
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9");
  private static final int LEFT = 70;
  private static final int TOP = 20;
  private static final int SIDE = 400;

  private final StringBuilder svg = new StringBuilder();

  /** The lower and upper limits of each axis, as base-2 exponents. */
  private final int[] ranks;

  private final int[] speedUps;

  private ScalingPlot(List<ScalingRow> rows, ToDoubleFunction<ScalingRow> speedUp) {
    ranks = span(rows.stream().mapToDouble(ScalingRow::ranks));
    speedUps =
        span(
            rows.stream()
                .flatMapToDouble(row -> DoubleStream.of(row.ranks(), speedUp.applyAsDouble(row))));
  }

  static String of(
      Map<String, List<ScalingRow>> series, ToDoubleFunction<ScalingRow> speedUp, boolean weak) {
    ScalingPlot plot =
        new ScalingPlot(series.values().stream().flatMap(List::stream).toList(), speedUp);
    plot.add(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 740 475' font-family='sans-serif' font-size='13' data-format-version='%d'>",
        ResultFolder.FORMAT_VERSION);
    plot.add("<rect width='740' height='475' fill='white'/>");
    plot.axes(weak ? "scaled speed-up" : "speed-up");
    int index = 0;
    for (List<ScalingRow> rows : series.values()) {
      String colour = COLOURS.get(index % COLOURS.size());
      plot.curve(rows, speedUp, colour);
      plot.legend(
          index++,
          colour,
          (weak ? "from " : "") + rows.get(0).count("cells") + " cells, " + rows.get(0).exchange());
    }
    plot.legend(index, "gray", "dashed: ideal");
    plot.legend(index + 1, "gray", "hollow: more ranks than cores");
    return plot.svg + "</svg>\n";
  }

  private static int[] span(DoubleStream values) {
    double[] powers = values.map(ScalingPlot::log2).sorted().toArray();
    int low = (int) Math.floor(powers[0] + 1e-9);
    return new int[] {low, Math.max(low + 1, (int) Math.ceil(powers[powers.length - 1] - 1e-9))};
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }

  private double x(double power) {
    return LEFT + SIDE * (power - ranks[0]) / (ranks[1] - ranks[0]);
  }

  private double y(double power) {
    return TOP + SIDE * (speedUps[1] - power) / (speedUps[1] - speedUps[0]);
  }

  private void axes(String title) {
    for (int power = ranks[0]; power <= ranks[1]; power++) {
      add("<path d='M%.1f %dv%d' stroke='#ddd'/>", x(power), TOP, SIDE);
      add(
          "<text x='%.1f' y='%d' text-anchor='middle'>%d</text>",
          x(power), TOP + SIDE + 20, 1L << power);
    }
    for (int power = speedUps[0]; power <= speedUps[1]; power++) {
      add("<path d='M%d %.1fh%d' stroke='#ddd'/>", LEFT, y(power), SIDE);
      add(
          "<text x='%d' y='%.1f' text-anchor='end'>%s</text>",
          LEFT - 8, y(power) + 4, Numbers.rounded(Math.pow(2, power), 4));
    }
    add("<text x='%d' y='%d' text-anchor='middle'>ranks</text>", LEFT + SIDE / 2, TOP + SIDE + 44);
    add(
        "<text transform='translate(18 %d) rotate(-90)' text-anchor='middle'>%s</text>",
        TOP + SIDE / 2, title);
    add(
        "<path d='M%.1f %.1fL%.1f %.1f' stroke='gray' stroke-dasharray='5 4'/>",
        x(ranks[0]), y(ranks[0]), x(ranks[1]), y(ranks[1]));
  }

  private void curve(List<ScalingRow> rows, ToDoubleFunction<ScalingRow> speedUp, String colour) {
    Function<ScalingRow, String> place =
        row ->
            String.format(
                Locale.ROOT,
                "%.1f,%.1f",
                x(log2(row.ranks())),
                y(log2(speedUp.applyAsDouble(row))));
    add(
        "<polyline points='%s' fill='none' stroke='%s' stroke-width='2'/>",
        rows.stream().map(place).collect(Collectors.joining(" ")), colour);
    for (ScalingRow row : rows) {
      add(
          "<circle transform='translate(%s)' r='4.5' stroke='%s' fill='%s'/>",
          place.apply(row), colour, row.isOversubscribed() ? "white" : colour);
    }
  }

  private void legend(int line, String colour, String text) {
    add(
        "<text x='%d' y='%d' fill='%s'>%s</text>",
        LEFT + SIDE + 25, TOP + 12 + 20 * line, colour, text);
  }

  @SuppressWarnings("AnnotateFormatMethod") // That annotation is Error Prone's own.
  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
