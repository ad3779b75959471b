package traceflow.fracture;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The mimetic transmissibility matrix of a segment's edges, which is exact for a linear pressure on
 * any polygon, and two-point on a rectangle. With each edge's outward normal times its length N,
 * the vector R from the centroid to its middle, and its two-point transmissibility t, it is that of
 * the energy
 *
 * <pre>
 * A |G|^2 + sum of t (delta - G . R)^2,      G = (sum of N R^T)^-1 sum of N delta
 * </pre>
 *
 * where A is the area, and delta an edge's pressure less the segment's.
 */
final class EdgeMatrix {
  /** A matrix is taken as diagonal if each other entry is under this fraction of the diagonal's. */
  private static final double DIAGONAL = 1e-4;

  /** An edge's N and R, which have two components, and its t. */
  record Side(double[] normal, double[] toMiddle, double transmissibility) {}

  private EdgeMatrix() {}

  /**
   * For an aperture and a permeability of 1, row by row. Nothing flows through the sides after the
   * open ones.
   */
  static double[] of(List<Side> sides, int open, double area) {
    int n = sides.size();
    double[][] gradient = gradient(sides);
    double[] b = new double[n * n];
    Arrays.setAll(
        b,
        at ->
            area
                * (gradient[0][at / n] * gradient[0][at % n]
                    + gradient[1][at / n] * gradient[1][at % n]));
    double[] row = new double[n];
    for (int e = 0; e < n; e++) {
      Side side = sides.get(e);
      Arrays.setAll(
          row, f -> -side.toMiddle()[0] * gradient[0][f] - side.toMiddle()[1] * gradient[1][f]);
      row[e] += 1;
      Arrays.setAll(b, at -> b[at] + side.transmissibility() * row[at / n] * row[at % n]);
    }
    for (int closed = n - 1; closed >= open; closed--) {
      for (int at = 0; at < closed * n; at++) {
        b[at] -=
            at % n < closed
                ? b[at / n * n + closed] * b[closed * n + at % n] / b[closed * (n + 1)]
                : 0;
      }
    }
    double[] kept = new double[open * open];
    Arrays.setAll(kept, at -> b[at / open * n + at % open]);
    if (IntStream.range(0, kept.length)
        .allMatch(
            at ->
                at / open == at % open
                    || Math.abs(kept[at]) < DIAGONAL * kept[at / open * (open + 1)])) {
      Arrays.setAll(kept, at -> at / open == at % open ? kept[at] : 0);
    }
    return kept;
  }

  /** By component and side: the derivative of G by delta. */
  private static double[][] gradient(List<Side> sides) {
    double[] moments = new double[4];
    for (Side side : sides) {
      Arrays.setAll(moments, at -> moments[at] + side.normal()[at / 2] * side.toMiddle()[at % 2]);
    }
    double determinant = moments[0] * moments[3] - moments[1] * moments[2];
    return new double[][] {
      sides.stream()
          .mapToDouble(
              side -> (moments[3] * side.normal()[0] - moments[1] * side.normal()[1]) / determinant)
          .toArray(),
      sides.stream()
          .mapToDouble(
              side -> (moments[0] * side.normal()[1] - moments[2] * side.normal()[0]) / determinant)
          .toArray()
    };
  }
}
