package traceflow.discretization.dg;

import java.util.Arrays;

/**
 * A small matrix inside an array, such as the corners of one cell. Each row has the values of the n
 * fields. The view is moved from cell to cell, so that a step allocates nothing.
 */
final class FieldRows {
  final double[] values;

  private final int n;

  /** Where each row starts, relative to {@link #first}. */
  private final int[] starts;

  private int first;
  private int count;

  /** A view of up to {@code most} rows, which are {@code stride} entries apart. */
  FieldRows(double[] values, int n, int most, int stride) {
    this.values = values;
    this.n = n;
    starts = new int[most];
    Arrays.setAll(starts, row -> row * stride);
  }

  /** A matrix with an array of its own. */
  static FieldRows allocate(int n, int most) {
    return new FieldRows(new double[n * most], n, most, n);
  }

  /** Moves the view to {@code rows} rows from {@code values[at]} on, and returns it. */
  FieldRows select(int at, int rows) {
    first = at;
    count = rows;
    return this;
  }

  /** The same, but only the rows whose numbers begin at {@code numbers[from]}, in that order. */
  FieldRows select(int at, int rows, byte[] numbers, int from) {
    for (int row = 0; row < rows; row++) {
      starts[row] = n * numbers[from + row];
    }
    return select(at, rows);
  }

  /**
   * Sets this matrix to base + A x. The base may be this matrix, and A is row-major from {@code
   * a[at]} on.
   */
  void setProduct(FieldRows base, double[] a, int at, FieldRows x) {
    // Loops over a few fields cost more to start than to run, so each does two rows and up to four
    // columns of A. An odd last row is computed twice.
    int columns = x.count;
    for (int row = 0; row < count; row += 2) {
      int next = Math.min(row + 1, count - 1);
      for (int k = 0; k < columns; k += 4) {
        FieldRows sum = k == 0 ? base : this;
        if (columns - k > 2) {
          addFourColumns(sum, row, next, a, at + k, x, k);
        } else {
          addTwoColumns(sum, row, next, a, at + k, x, k);
        }
      }
    }
  }

  private int start(int row) {
    return first + starts[row];
  }

  /** Where only three columns are left, the fourth has the factor 0. */
  private void addFourColumns(
      FieldRows sum, int row, int next, double[] a, int at, FieldRows x, int k) {
    boolean isFull = k + 3 < x.count;
    int upper = at + row * x.count;
    int lower = at + next * x.count;
    double a0 = a[upper];
    double a1 = a[upper + 1];
    double a2 = a[upper + 2];
    double a3 = isFull ? a[upper + 3] : 0;
    double b0 = a[lower];
    double b1 = a[lower + 1];
    double b2 = a[lower + 2];
    double b3 = isFull ? a[lower + 3] : 0;
    int x0 = x.start(k);
    int x1 = x.start(k + 1);
    int x2 = x.start(k + 2);
    int x3 = isFull ? x.start(k + 3) : x2;
    int from = sum.start(row);
    int nextFrom = sum.start(next);
    int to = start(row);
    int nextTo = start(next);
    double[] v = x.values;
    for (int j = 0; j < n; j++) {
      double v0 = v[x0 + j];
      double v1 = v[x1 + j];
      double v2 = v[x2 + j];
      double v3 = v[x3 + j];
      double one = sum.values[from + j] + (a0 * v0 + a1 * v1 + (a2 * v2 + a3 * v3));
      double other = sum.values[nextFrom + j] + (b0 * v0 + b1 * v1 + (b2 * v2 + b3 * v3));
      values[to + j] = one;
      values[nextTo + j] = other;
    }
  }

  /** Where only one column is left, the second has the factor 0. */
  private void addTwoColumns(
      FieldRows sum, int row, int next, double[] a, int at, FieldRows x, int k) {
    boolean isFull = k + 1 < x.count;
    double a0 = a[at + row * x.count];
    double a1 = isFull ? a[at + row * x.count + 1] : 0;
    double b0 = a[at + next * x.count];
    double b1 = isFull ? a[at + next * x.count + 1] : 0;
    int x0 = x.start(k);
    int x1 = isFull ? x.start(k + 1) : x0;
    int from = sum.start(row);
    int nextFrom = sum.start(next);
    int to = start(row);
    int nextTo = start(next);
    double[] v = x.values;
    for (int j = 0; j < n; j++) {
      double one = sum.values[from + j] + (a0 * v[x0 + j] + a1 * v[x1 + j]);
      double other = sum.values[nextFrom + j] + (b0 * v[x0 + j] + b1 * v[x1 + j]);
      values[to + j] = one;
      values[nextTo + j] = other;
    }
  }
}
