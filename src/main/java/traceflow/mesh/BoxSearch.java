package traceflow.mesh;

import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the boxes that each of many objects meets. It bisects the boxes recursively, and each half
 * keeps only the objects that meet its bounding box. The work is of the order of N log N for N
 * boxes and pairs, whatever the objects' directions. A box is its least x, y and z, and then its
 * greatest.
 */
public final class BoxSearch {
  /** Whether an object may meet a box. */
  public interface Test {
    boolean meets(int object, double[] box);
  }

  /** A box and an object that meets it. */
  public record Pair(int box, int object) {}

  private final double[] boxes;
  private final Test test;
  private final int[] order;
  private final LongArrayList pairs = new LongArrayList();

  private BoxSearch(double[] boxes, Test test) {
    this.boxes = boxes;
    this.test = test;
    order = IntStream.range(0, boxes.length / 6).toArray();
  }

  /** In the order of the boxes, and then of the objects. */
  public static List<Pair> pairs(double[] boxes, int objects, Test test) {
    BoxSearch search = new BoxSearch(boxes, test);
    if (boxes.length > 0) {
      search.bisect(0, search.order.length, IntStream.range(0, objects).toArray());
    }
    return Arrays.stream(search.pairs.toArray())
        .sorted()
        .mapToObj(pair -> new Pair((int) (pair >> 32), (int) pair))
        .toList();
  }

  /**
   * The bounding box of each cell.
   *
   * @param fraction each is widened on every side by this much of its width
   * @param reach and that of a fracture segment by this much more, in m
   */
  public static double[] ofCells(Mesh mesh, double fraction, double reach) {
    double[] boxes = new double[6 * mesh.cellCount()];
    CellGeometry geometry = new CellGeometry(mesh);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      geometry.load(cell);
      for (int axis = 0; axis < 3; axis++) {
        double least = geometry.min(axis);
        double greatest = geometry.max(axis);
        double margin = fraction * (greatest - least) + (mesh.isSegment(cell) ? reach : 0);
        boxes[6 * cell + axis] = least - margin;
        boxes[6 * cell + 3 + axis] = greatest + margin;
      }
    }
    return boxes;
  }

  private void bisect(int from, int to, int[] candidates) {
    double[] box = boundingBox(from, to);
    int count = 0;
    int[] near = new int[candidates.length];
    for (int object : candidates) {
      near[count] = object;
      count += test.meets(object, box) ? 1 : 0;
    }
    if (to - from == 1) {
      for (int k = 0; k < count; k++) {
        pairs.add((long) order[from] << 32 | near[k]);
      }
    } else if (count > 0) {
      int middle = split(from, to);
      bisect(from, middle, Arrays.copyOf(near, count));
      bisect(middle, to, Arrays.copyOf(near, count));
    }
  }

  private double[] boundingBox(int from, int to) {
    double[] box = Arrays.copyOfRange(boxes, 6 * order[from], 6 * order[from] + 6);
    for (int i = from + 1; i < to; i++) {
      for (int axis = 0, at = 6 * order[i]; axis < 3; axis++) {
        box[axis] = Math.min(box[axis], boxes[at + axis]);
        box[3 + axis] = Math.max(box[3 + axis], boxes[at + 3 + axis]);
      }
    }
    return box;
  }

  /**
   * Parts some boxes at the middle of the axis along which their centres spread most, and returns
   * where the second part starts. Neither part is empty.
   */
  private int split(int from, int to) {
    int widest = 0;
    double width = 0;
    double cut = 0;
    for (int axis = 0; axis < 3; axis++) {
      double least = Double.POSITIVE_INFINITY;
      double greatest = Double.NEGATIVE_INFINITY;
      for (int i = from; i < to; i++) {
        least = Math.min(least, center(order[i], axis));
        greatest = Math.max(greatest, center(order[i], axis));
      }
      if (greatest - least > width) {
        widest = axis;
        width = greatest - least;
        cut = (least + greatest) / 2;
      }
    }
    int middle = from;
    for (int i = from; i < to; i++) {
      int box = order[i];
      if (center(box, widest) < cut) {
        order[i] = order[middle];
        order[middle++] = box;
      }
    }
    return middle > from && middle < to ? middle : (from + to) >>> 1;
  }

  private double center(int box, int axis) {
    return (boxes[6 * box + axis] + boxes[6 * box + 3 + axis]) / 2;
  }
}
