package traceflow.input.grid;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import traceflow.mesh.CellAxes;

/**
 * Splits one side of a column into faces, by its overlap with the column beyond. Each face is the
 * part that two {@link ColumnSide} strips have in common. The neighbour finds the same vertices for
 * it: all the pillars' nodes along its ends, and the points where its lines cross.
 */
final class SideFaces {
  final ColumnSide own;

  private final ColumnSide other;
  private final Pillar a;
  private final Pillar b;
  private final int side;
  private final GridVertices vertices;

  /** Receives a face, with its vertices in the order of a hexahedron's on that side. */
  interface Faces {
    void add(int[] ring, boolean isClosed);
  }

  /** {@code side} is 0 to 3, as {@link CellAxes#side} numbers it. */
  SideFaces(CellColumns columns, int i, int j, int side, GridVertices vertices) {
    this.side = side;
    this.vertices = vertices;
    int across = side < 2 ? 1 : 2;
    int cornerA = side % 2 * across;
    int cornerB = cornerA + 3 - across;
    a = columns.pillar(i + cornerA % 2, j + cornerA / 2);
    b = columns.pillar(i + cornerB % 2, j + cornerB / 2);
    int step = side % 2 == 0 ? -1 : 1;
    own = new ColumnSide(columns.column(i, j), a, cornerA, b, cornerB);
    other =
        new ColumnSide(
            side < 2 ? columns.column(i + step, j) : columns.column(i, j + step),
            a,
            cornerA ^ across,
            b,
            cornerB ^ across);
  }

  /** Gives the faces of the strips between two lines. */
  void split(int firstLine, int lastLine, Faces faces) {
    for (int strip = firstLine; strip < lastLine && !a.coincidesWith(b); strip++) {
      for (int beyond = other.firstBelow(own, strip) - 1;
          own.reachesBelow(strip + 1, other, beyond);
          beyond++) {
        int[] ring = overlap(strip, beyond);
        faces.add(
            side == 0 || side == 3 ? ring : reversed(ring),
            own.gaps.get(strip) || other.gaps.get(beyond));
      }
    }
  }

  static int[] reversed(int[] list) {
    int[] result = new int[list.length];
    Arrays.setAll(result, k -> list[list.length - 1 - k]);
    return result;
  }

  /** The vertices run down along A, over to B, and up again. */
  private int[] overlap(int strip, int beyond) {
    IntArrayList ring = new IntArrayList();
    addEnd(ring, a, own.onA, other.onA, strip, beyond);
    addCrossing(ring, strip + 1, beyond + 1);
    IntArrayList end = new IntArrayList();
    addEnd(end, b, own.onB, other.onB, strip, beyond);
    ring.add(reversed(end.toArray()));
    addCrossing(ring, strip, beyond);
    return ring.toArray();
  }

  /**
   * Adds the nodes that both strips have on a pillar, or else the point where they stop
   * overlapping.
   */
  private void addEnd(
      IntArrayList ring,
      Pillar pillar,
      IntArrayList owns,
      IntArrayList others,
      int strip,
      int beyond) {
    if (owns.get(strip + 1) < others.get(beyond)) {
      addCrossing(ring, strip + 1, beyond);
    } else if (others.get(beyond + 1) < owns.get(strip)) {
      addCrossing(ring, strip, beyond + 1);
    } else {
      int last = Math.min(owns.get(strip + 1), others.get(beyond + 1));
      for (int node = Math.max(owns.get(strip), others.get(beyond)); node <= last; node++) {
        ring.add(vertices.node(pillar, node));
      }
    }
  }

  /** The points at which the neighbour's lines cross one of this column's, from A to B. */
  int[] crossings(int line) {
    IntArrayList found = new IntArrayList();
    boolean rises = false;
    for (int beyond = other.firstBelow(own, line);
        own.reachesBelow(line, other, beyond);
        beyond++) {
      addCrossing(found, line, beyond);
      rises = own.onA.get(line) > other.onA.get(beyond);
    }
    return rises ? reversed(found.toArray()) : found.toArray();
  }

  /** Adds the point where two lines cross between the pillars, if they do. */
  private void addCrossing(IntArrayList ring, int line, int otherLine) {
    if (!own.reachesBelow(line, other, otherLine) || !other.reachesBelow(otherLine, own, line)) {
      return;
    }
    int[] nodes = {
      own.onA.get(line), other.onA.get(otherLine), own.onB.get(line), other.onB.get(otherLine)
    };
    double atA = a.depth(nodes[0]) - a.depth(nodes[1]);
    double fraction = atA / (atA - (b.depth(nodes[2]) - b.depth(nodes[3])));
    // Between pillars that are not in one plane the lines pass each other, so take their middle.
    double[] point = new double[3];
    Arrays.setAll(
        point,
        axis ->
            ((1 - fraction) * (a.coordinate(nodes[0], axis) + a.coordinate(nodes[1], axis))
                    + fraction * (b.coordinate(nodes[2], axis) + b.coordinate(nodes[3], axis)))
                / 2);
    boolean isLower = side % 2 == 1;
    ring.add(
        vertices.crossing(
            a, side / 2, isLower ? line : otherLine, isLower ? otherLine : line, point));
  }
}
