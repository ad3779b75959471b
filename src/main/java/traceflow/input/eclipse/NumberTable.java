package traceflow.input.eclipse;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The columns of a table in a deck, such as SWOF or PVDO. */
public record NumberTable(double[][] columns) {
  /** A defaulted item is interpolated linearly in the first column. */
  public static NumberTable of(DeckRecord record, int width) {
    int rows = record.items().size() / width;
    if (rows < 2 || rows * width != record.items().size()) {
      throw record.error(
          "has a table of %d numbers; it needs two rows or more, of %d each"
              .formatted(record.items().size(), width));
    }
    double[][] columns = new double[width][rows];
    for (int item = 1; item <= rows * width; item++) {
      int row = (item - 1) / width;
      boolean isRequired = (item - 1) % width == 0 || row == 0 || row == rows - 1;
      columns[(item - 1) % width][row] =
          isRequired ? record.number(item) : record.number(item, Double.NaN);
      if ((item - 1) % width == 0 && row > 0 && columns[0][row] <= columns[0][row - 1]) {
        throw record.mustBe(item, "above the value in the row before");
      }
    }
    for (int column = 1; column < width; column++) {
      double[] values = columns[column];
      int[] given = IntStream.range(0, rows).filter(row -> !Double.isNaN(values[row])).toArray();
      double[] xs = Arrays.stream(given).mapToDouble(row -> columns[0][row]).toArray();
      double[] ys = Arrays.stream(given).mapToDouble(row -> values[row]).toArray();
      Arrays.setAll(values, row -> interpolate(xs, ys, columns[0][row]));
    }
    return new NumberTable(columns);
  }

  /** Beyond the ends, the nearest value holds. */
  static double interpolate(double[] xs, double[] ys, double x) {
    int found = Arrays.binarySearch(xs, x);
    int next = found >= 0 ? found : -found - 1;
    if (found >= 0 || next == 0 || next == xs.length) {
      return ys[Math.min(next, xs.length - 1)];
    }
    return ys[next - 1]
        + (ys[next] - ys[next - 1]) * (x - xs[next - 1]) / (xs[next] - xs[next - 1]);
  }
}
