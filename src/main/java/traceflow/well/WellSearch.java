package traceflow.well;

import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;

/**
 * Finds the cells that each leg of a well may pass through. It bisects the cells recursively, and
 * each half keeps only the legs that meet its bounding box. The work is of the order of N log N for
 * N cells and perforations, whatever the legs' directions.
 */
final class WellSearch {
  /**
   * A cell's bounding box is widened by this fraction on each side, which is far more than the
   * error with which a well is clipped to a warped face.
   */
  private static final double MARGIN = 0.1;

  private final List<Leg> legs;

  /** The axes that the mesh spans. */
  private final int[] axes;

  /** By cell and axis: the least and the greatest coordinate of its box. */
  private final double[] boxes;

  private final int[] order;
  private final LongArrayList pairs = new LongArrayList();

  private WellSearch(Mesh mesh, List<Leg> legs) {
    this.legs = legs;
    axes = IntStream.range(0, 3).filter(mesh.axes()::has).toArray();
    order = IntStream.range(0, legs.isEmpty() ? 0 : mesh.cellCount()).toArray();
    boxes = new double[2 * axes.length * order.length];
    CellGeometry geometry = new CellGeometry(mesh);
    for (int cell : order) {
      geometry.load(cell);
      for (int k = 0; k < axes.length; k++) {
        double least = geometry.min(axes[k]);
        double greatest = geometry.max(axes[k]);
        boxes[at(cell, k)] = least - MARGIN * (greatest - least);
        boxes[at(cell, k) + 1] = greatest + MARGIN * (greatest - least);
      }
    }
  }

  /** A cell and a leg that comes near it. */
  record Candidate(int cell, int leg) {}

  /** In the order of the cells, and then of the legs. */
  static List<Candidate> candidates(Mesh mesh, List<Leg> legs) {
    WellSearch search = new WellSearch(mesh, legs);
    if (search.order.length > 0) {
      search.bisect(0, search.order.length, IntStream.range(0, legs.size()).toArray());
    }
    return Arrays.stream(search.pairs.toArray())
        .sorted()
        .mapToObj(pair -> new Candidate((int) (pair / legs.size()), (int) (pair % legs.size())))
        .toList();
  }

  private int at(int cell, int k) {
    return 2 * (axes.length * cell + k);
  }

  private void bisect(int from, int to, int[] candidates) {
    double[] box = boundingBox(from, to);
    int count = 0;
    int[] near = new int[candidates.length];
    for (int leg : candidates) {
      near[count] = leg;
      count += meets(legs.get(leg), box) ? 1 : 0;
    }
    if (to - from == 1) {
      for (int k = 0; k < count; k++) {
        pairs.add((long) order[from] * legs.size() + near[k]);
      }
    } else if (count > 0) {
      int middle = split(from, to);
      bisect(from, middle, Arrays.copyOf(near, count));
      bisect(middle, to, Arrays.copyOf(near, count));
    }
  }

  private double[] boundingBox(int from, int to) {
    double[] box = Arrays.copyOfRange(boxes, at(order[from], 0), at(order[from] + 1, 0));
    for (int i = from + 1; i < to; i++) {
      for (int k = 0, at = at(order[i], 0); k < box.length; k += 2) {
        box[k] = Math.min(box[k], boxes[at + k]);
        box[k + 1] = Math.max(box[k + 1], boxes[at + k + 1]);
      }
    }
    return box;
  }

  /** Whether any part of a leg lies between a box's two sides along every axis. */
  private boolean meets(Leg leg, double[] box) {
    double enters = 0;
    double leaves = 1;
    for (int k = 0; k < axes.length; k++) {
      double start = leg.from()[axes[k]];
      double length = leg.to()[axes[k]] - start;
      double low = box[2 * k] - start;
      double high = box[2 * k + 1] - start;
      if (length != 0) {
        enters = Math.max(enters, Math.min(low / length, high / length));
        leaves = Math.min(leaves, Math.max(low / length, high / length));
      } else if (low > 0 || high < 0) {
        return false;
      }
    }
    return enters <= leaves;
  }

  /**
   * Parts some cells at the middle of the axis along which their centres spread most, and returns
   * where the second part starts. Neither part is empty.
   */
  private int split(int from, int to) {
    int widest = 0;
    double width = 0;
    double cut = 0;
    for (int k = 0; k < axes.length; k++) {
      double least = Double.POSITIVE_INFINITY;
      double greatest = Double.NEGATIVE_INFINITY;
      for (int i = from; i < to; i++) {
        least = Math.min(least, center(order[i], k));
        greatest = Math.max(greatest, center(order[i], k));
      }
      if (greatest - least > width) {
        widest = k;
        width = greatest - least;
        cut = (least + greatest) / 2;
      }
    }
    int middle = from;
    for (int i = from; i < to; i++) {
      int cell = order[i];
      if (center(cell, widest) < cut) {
        order[i] = order[middle];
        order[middle++] = cell;
      }
    }
    return middle > from && middle < to ? middle : (from + to) >>> 1;
  }

  private double center(int cell, int k) {
    return (boxes[at(cell, k)] + boxes[at(cell, k) + 1]) / 2;
  }
}
