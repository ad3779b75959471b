package traceflow.well;

import java.util.List;
import traceflow.mesh.Axes;
import traceflow.mesh.BoxSearch;
import traceflow.mesh.Mesh;

/** Finds the cells that each leg of a well may pass through. */
final class WellSearch {
  /**
   * A cell's bounding box is widened by this fraction on each side, which is far more than the
   * error with which a well is clipped to a warped face.
   */
  private static final double MARGIN = 0.1;

  private WellSearch() {}

  /** A cell and a leg that comes near it. */
  record Candidate(int cell, int leg) {}

  /** In the order of the cells, and then of the legs. */
  static List<Candidate> candidates(Mesh mesh, List<Leg> legs) {
    if (legs.isEmpty()) {
      return List.of();
    }
    double radius =
        legs.stream()
            .mapToDouble(leg -> leg.definition().trajectory().radius())
            .max()
            .orElseThrow();
    return BoxSearch.pairs(
            BoxSearch.ofCells(mesh, MARGIN, radius),
            legs.size(),
            (leg, box) -> meets(legs.get(leg), box, mesh.axes()))
        .stream()
        .map(pair -> new Candidate(pair.box(), pair.object()))
        .toList();
  }

  /** Whether any part of a leg lies between a box's two sides along every axis of the mesh. */
  private static boolean meets(Leg leg, double[] box, Axes axes) {
    double enters = 0;
    double leaves = 1;
    for (int k = 0; k < axes.count(); k++) {
      int axis = axes.get(k);
      double start = leg.from()[axis];
      double length = leg.to()[axis] - start;
      double low = box[axis] - start;
      double high = box[3 + axis] - start;
      if (length != 0) {
        enters = Math.max(enters, Math.min(low / length, high / length));
        leaves = Math.min(leaves, Math.max(low / length, high / length));
      } else if (low > 0 || high < 0) {
        return false;
      }
    }
    return enters <= leaves;
  }
}
