package traceflow.fracture;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A polygon in a plane, whose corners run anticlockwise. It may be concave.
 *
 * @param corners u and v of each in turn
 * @param tags for each edge, from its corner to the next: a number that clipping keeps
 */
public record Polygon(double[] corners, int[] tags) {
  /** The tag of an edge that only parts two polygons of the same region. */
  static final int INNER = Integer.MIN_VALUE;

  /** The most that {@link #widened} moves a sharp corner, over what it moves an edge. */
  private static final double MAX_MITRE = 10;

  /** The k-th edge gets the tag -1 - k. */
  static Polygon of(double... corners) {
    return new Polygon(corners, IntStream.range(0, corners.length / 2).map(k -> -1 - k).toArray());
  }

  int size() {
    return tags.length;
  }

  /** The corner after the last is the first. */
  double u(int k) {
    return corners[k < tags.length ? 2 * k : 0];
  }

  double v(int k) {
    return corners[k < tags.length ? 2 * k + 1 : 1];
  }

  double[] corner(int k) {
    return new double[] {u(k), v(k)};
  }

  /**
   * The part where a u + b v + c is not negative, by the method of Sutherland and Hodgman. New
   * edges get the tag. Of a concave polygon they may run out and back, and so cancel.
   */
  Polygon clip(double a, double b, double c, int tag) {
    int outside = 0;
    for (int k = 0; k < size(); k++) {
      outside += a * u(k) + b * v(k) + c < 0 ? 1 : 0;
    }
    if (outside == 0) {
      return this;
    }
    double[] kept = new double[4 * size()];
    int[] keptTags = new int[2 * size()];
    int count = 0;
    for (int k = 0; k < size() && outside < size(); k++) {
      double here = a * u(k) + b * v(k) + c;
      double next = a * u(k + 1) + b * v(k + 1) + c;
      if (here >= 0) {
        kept[2 * count] = u(k);
        kept[2 * count + 1] = v(k);
        keptTags[count++] = tags[k];
      }
      if ((here >= 0) != (next >= 0)) {
        double fraction = here / (here - next);
        kept[2 * count] = u(k) + fraction * (u(k + 1) - u(k));
        kept[2 * count + 1] = v(k) + fraction * (v(k + 1) - v(k));
        keptTags[count++] = here >= 0 ? tag : tags[k];
      }
    }
    return new Polygon(Arrays.copyOf(kept, 2 * count), Arrays.copyOf(keptTags, count));
  }

  /** The integrals of 1, u, v and u^2 + v^2, with the coordinates taken from a point. */
  double[] moments(double[] center) {
    double[] sums = new double[4];
    for (int k = 0; k < size(); k++) {
      double u0 = u(k) - center[0];
      double v0 = v(k) - center[1];
      double u1 = u(k + 1) - center[0];
      double v1 = v(k + 1) - center[1];
      double triangle = (u0 * v1 - u1 * v0) / 2;
      sums[0] += triangle;
      sums[1] += triangle * (u0 + u1) / 3;
      sums[2] += triangle * (v0 + v1) / 3;
      sums[3] += triangle * (u0 * u0 + u0 * u1 + u1 * u1 + v0 * v0 + v0 * v1 + v1 * v1) / 6;
    }
    return sums;
  }

  double area() {
    return size() == 0 ? 0 : moments(corner(0))[0];
  }

  /** The diagonal of its bounding box. */
  double diameter() {
    DoubleSummaryStatistics us =
        IntStream.range(0, size()).mapToDouble(this::u).summaryStatistics();
    DoubleSummaryStatistics vs =
        IntStream.range(0, size()).mapToDouble(this::v).summaryStatistics();
    return size() == 0 ? 0 : Math.hypot(us.getMax() - us.getMin(), vs.getMax() - vs.getMin());
  }

  boolean contains(double[] point) {
    boolean isInside = false;
    for (int k = 0; k < size(); k++) {
      isInside ^=
          (v(k) > point[1]) != (v(k + 1) > point[1])
              && point[0] < u(k) + (point[1] - v(k)) / (v(k + 1) - v(k)) * (u(k + 1) - u(k));
    }
    return isInside;
  }

  /** The parts of a line from one point to another that lie inside, as pairs of fractions of it. */
  public List<double[]> spans(double[] from, double[] to) {
    double du = to[0] - from[0];
    double dv = to[1] - from[1];
    DoubleArrayList crossings = new DoubleArrayList();
    for (int k = 0; k < size(); k++) {
      double here = du * (v(k) - from[1]) - dv * (u(k) - from[0]);
      double next = du * (v(k + 1) - from[1]) - dv * (u(k + 1) - from[0]);
      if ((here > 0) != (next > 0)) {
        double fraction = here / (here - next);
        crossings.add(
            (du * (u(k) + fraction * (u(k + 1) - u(k)) - from[0])
                    + dv * (v(k) + fraction * (v(k + 1) - v(k)) - from[1]))
                / (du * du + dv * dv));
      }
    }
    double[] sorted = crossings.toArray();
    Arrays.sort(sorted);
    return IntStream.range(0, sorted.length / 2)
        .mapToObj(k -> new double[] {Math.max(0, sorted[2 * k]), Math.min(1, sorted[2 * k + 1])})
        .filter(span -> span[0] < span[1])
        .toList();
  }

  /** Whether two of its edges cross each other. */
  boolean isTangled() {
    return IntStream.range(0, size())
        .anyMatch(k -> IntStream.range(0, k).anyMatch(other -> parts(k, other) && parts(other, k)));
  }

  /** Whether the line of one edge passes between the ends of another, by more than rounding. */
  private boolean parts(int edge, int other) {
    double first = turn(corner(edge), corner(edge + 1), corner(other));
    double second = turn(corner(edge), corner(edge + 1), corner(other + 1));
    return first * second < 0
        && Math.min(Math.abs(first), Math.abs(second)) > 1e-9 * Math.abs(area());
  }

  /** Twice the signed area of a triangle. */
  private static double turn(double[] a, double[] b, double[] c) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  }

  /** The same with each edge moved outward. No edge may have the length 0. */
  Polygon widened(double margin) {
    double[] moved = corners.clone();
    for (int k = 0; k < size(); k++) {
      double[] before = outward((k + size() - 1) % size());
      double[] after = outward(k);
      double factor =
          margin
              / Math.max(
                  2 / (MAX_MITRE * MAX_MITRE), 1 + before[0] * after[0] + before[1] * after[1]);
      moved[2 * k] += factor * (before[0] + after[0]);
      moved[2 * k + 1] += factor * (before[1] + after[1]);
    }
    return new Polygon(moved, tags);
  }

  private double[] outward(int edge) {
    double length = Math.hypot(u(edge + 1) - u(edge), v(edge + 1) - v(edge));
    return new double[] {(v(edge + 1) - v(edge)) / length, (u(edge) - u(edge + 1)) / length};
  }

  /**
   * The convex hull of some polygons, by Andrew's monotone chain. It has no corner that lies within
   * the tolerance of the line between its neighbours.
   */
  static Polygon hull(List<Polygon> polygons, double tolerance) {
    List<double[]> points = new ArrayList<>();
    for (Polygon polygon : polygons) {
      for (int k = 0; k < polygon.size(); k++) {
        if (polygon.tags[k] != INNER) {
          points.add(polygon.corner(k));
        }
      }
    }
    points.sort(
        Comparator.<double[]>comparingDouble(point -> point[0])
            .thenComparingDouble(point -> point[1]));
    List<double[]> ring = new ArrayList<>();
    for (int half = 0; half < 2 && !points.isEmpty(); half++) {
      int start = ring.size();
      for (double[] point : points) {
        while (ring.size() >= start + 2
            && turn(ring.get(ring.size() - 2), ring.get(ring.size() - 1), point) <= 0) {
          ring.remove(ring.size() - 1);
        }
        ring.add(point);
      }
      ring.remove(ring.size() - 1);
      Collections.reverse(points);
    }
    for (int k = ring.size() - 1; k >= 0 && ring.size() > 3; k--) {
      double[] before = ring.get((k + ring.size() - 1) % ring.size());
      double[] after = ring.get((k + 1) % ring.size());
      if (turn(before, ring.get(k), after)
          <= tolerance * Math.hypot(after[0] - before[0], after[1] - before[1])) {
        ring.remove(k);
      }
    }
    return of(ring.stream().flatMapToDouble(Arrays::stream).toArray());
  }
}
