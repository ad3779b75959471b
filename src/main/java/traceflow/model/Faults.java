package traceflow.model;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import traceflow.mesh.CellAxes;
import traceflow.mesh.IndexBox;
import traceflow.mesh.LogicalGrid;

/** The cells' sides that lie on named faults, each with its fault's transmissibility multiplier. */
public final class Faults {
  public static final Faults NONE = new Faults(new LogicalGrid(1, 1, 1, false), List.of());

  /** One side, as {@link CellAxes#side} numbers it, of each cell in a box. */
  public record Segment(IndexBox cells, int side, double multiplier) {}

  private final LogicalGrid grid;

  /** The segments by each j that they reach. */
  private final Map<Integer, List<Segment>> byRow = new HashMap<>();

  public Faults(LogicalGrid grid, List<Segment> segments) {
    this.grid = grid;
    for (Segment segment : segments) {
      for (int j = segment.cells().first(1); j <= segment.cells().last(1); j++) {
        byRow.computeIfAbsent(j, row -> new ArrayList<>()).add(segment);
      }
    }
  }

  boolean isEmpty() {
    return byRow.isEmpty();
  }

  /** The product over the segments that have a side of the cell with this number in the input. */
  double multiplier(long origin, int side) {
    double product = 1;
    for (Segment segment : byRow.getOrDefault(grid.index(origin, 1), List.of())) {
      product *=
          segment.side() == side && segment.cells().position(grid, origin) >= 0
              ? segment.multiplier()
              : 1;
    }
    return product;
  }
}
