package traceflow.input.grid;

import com.carrotsearch.hppc.IntArrayList;
import java.util.BitSet;

/**
 * One side of a column, between two pillars A and B. The tops and bottoms of its cells are
 * <em>lines </em> from a node of A to one of B, which never cross. Each two lines bound a
 * <em>strip</em>: a cell's side, or a space without a cell. The first and the last line lie at
 * infinity.
 */
final class ColumnSide {
  /** The cell of a strip that has none. */
  static final int NO_CELL = -1;

  /** By line: its nodes. */
  final IntArrayList onA = IntArrayList.from(-1);

  final IntArrayList onB = IntArrayList.from(-1);

  /** By strip, which has the number of the line above it: its cell in the column. */
  final IntArrayList cells = new IntArrayList();

  /** The strips that are a gap which their cell fills. */
  final BitSet gaps = new BitSet();

  /** By level of the column: its line. */
  final int[] lines;

  /** The corners are those of the column that lie on the pillars. */
  ColumnSide(CellColumn column, Pillar a, int cornerA, Pillar b, int cornerB) {
    lines = new int[2 * column.size()];
    for (int level = 0; level < lines.length; level++) {
      int first = a.node(column.depth(level, cornerA));
      int second = b.node(column.depth(level, cornerB));
      if (first != onA.get(cells.size()) || second != onB.get(cells.size())) {
        boolean isGap = level % 2 == 0 && column.links.get(level / 2) == CellColumn.Link.BRIDGED;
        gaps.set(cells.size(), isGap);
        add(level % 2 == 1 || isGap ? level / 2 : NO_CELL, first, second);
      }
      lines[level] = cells.size();
    }
    add(NO_CELL, Integer.MAX_VALUE, Integer.MAX_VALUE);
  }

  private void add(int cell, int first, int second) {
    cells.add(cell);
    onA.add(first);
    onB.add(second);
  }

  /** Whether a line lies below one of another side anywhere. */
  boolean reachesBelow(int line, ColumnSide other, int otherLine) {
    return onA.get(line) > other.onA.get(otherLine) || onB.get(line) > other.onB.get(otherLine);
  }

  /** The first line that reaches below one of another side. */
  int firstBelow(ColumnSide other, int otherLine) {
    int low = 0;
    int high = cells.size();
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (reachesBelow(middle, other, otherLine)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }
}
