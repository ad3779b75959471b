package traceflow.input.grid;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.util.ArrayList;
import java.util.List;

/** The active cells between four pillars, from the top down. */
final class CellColumn {
  static final CellColumn EMPTY = new CellColumn();

  /** How a cell meets the active one above it. */
  enum Link {
    /** There is none, or a gap parts them. */
    NONE,
    /** They have a face in common. */
    JOINED,
    /** They have one, but nothing crosses it. */
    CLOSED,
    /** They are joined across a gap, which the lower one fills without gaining its volume. */
    BRIDGED
  }

  final LongArrayList origins = new LongArrayList();
  final List<Link> links = new ArrayList<>();

  /** Eight for each cell, as in {@link GridCorners#depths}. */
  final DoubleArrayList depths = new DoubleArrayList();

  int size() {
    return origins.size();
  }

  /** A <em>level</em> is the top of a cell, numbered twice that cell, or its bottom, one more. */
  double depth(int level, int corner) {
    return depths.get(4 * level + corner);
  }
}
