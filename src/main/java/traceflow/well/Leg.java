package traceflow.well;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.model.Point;
import traceflow.model.Well;

/**
 * A straight part of a well's path.
 *
 * @param well the well's global number
 * @param index its place along the path, from 0
 */
record Leg(int well, int index, Well definition, double[] from, double[] to) {
  /** A piece shorter than this fraction of its cell's width gets no perforation. */
  private static final double MIN_RELATIVE_LENGTH = 1e-5;

  /** Those of all wells, in order. */
  static List<Leg> of(List<Well> wells) {
    List<Leg> legs = new ArrayList<>();
    for (int well = 0; well < wells.size(); well++) {
      List<Point> path = wells.get(well).trajectory().path();
      for (int index = 0; index + 1 < path.size(); index++) {
        double[] from = path.get(index).coordinates();
        legs.add(new Leg(well, index, wells.get(well), from, path.get(index + 1).coordinates()));
      }
    }
    return legs;
  }

  /**
   * Clips the leg to a cell, and returns whether they intersect. {@code span} receives the
   * fractions of the leg's length at which it enters and leaves the cell.
   */
  boolean clip(CellGeometry cell, double[] span) {
    if (!boundingBoxesOverlap(cell)) {
      return false;
    }
    if (cell.isTriangulated()) {
      return cell.clip(from(), to(), span);
    }
    span[0] = 0;
    span[1] = 1;
    for (int face = 0; face < cell.faceCount() && span[0] < span[1]; face++) {
      double first = cell.distanceOutside(face, from());
      double last = cell.distanceOutside(face, to());
      double bulge = bulge(cell, face, first, last);
      first -= bulge;
      last -= bulge;
      if (first > 0) {
        span[0] = Math.max(span[0], last > 0 ? 1 : first / (first - last));
      }
      if (last > 0) {
        span[1] = Math.min(span[1], first > 0 ? 0 : first / (first - last));
      }
    }
    return span[0] < span[1];
  }

  private boolean boundingBoxesOverlap(CellGeometry cell) {
    boolean near = true;
    for (int axis = 0; axis < 3 && near; axis++) {
      double margin = MIN_RELATIVE_LENGTH * (cell.max(axis) - cell.min(axis));
      near =
          !cell.axes().has(axis)
              || (Math.min(from()[axis], to()[axis]) <= cell.max(axis) + margin
                  && Math.max(from()[axis], to()[axis]) >= cell.min(axis) - margin);
    }
    return near;
  }

  /**
   * The {@link CellGeometry#bulge} of a warped face at the point where the leg crosses it, found by
   * fixed-point iteration. {@code first} and {@code last} are the {@link
   * CellGeometry#distanceOutside} of its two ends.
   */
  private double bulge(CellGeometry cell, int face, double first, double last) {
    double[] crossing = new double[3];
    double bulge = 0;
    for (int count = 0; count < 3 && first != last; count++) {
      double fraction = Math.max(0, Math.min(1, (first - bulge) / (first - last)));
      for (int axis = 0; axis < 3; axis++) {
        crossing[axis] = (1 - fraction) * from()[axis] + fraction * to()[axis];
      }
      bulge = cell.bulge(face, crossing);
    }
    return bulge;
  }

  /** The well index in m3 of this fraction of the leg; 0 if that is negligibly short. */
  double wellIndex(CellGeometry cell, double[] permeability, double fraction) {
    int d = cell.shape().dimension();
    double[] vector = new double[3];
    Arrays.setAll(vector, axis -> cell.axes().has(axis) ? to()[axis] - from()[axis] : 0);
    double length =
        Math.sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
    if (length == 0 && d == 3) {
      throw new BadInputException(
          definition.origin()
              + (definition.trajectory().path().size() > 2
                  ? " repeats a point of its path; remove it"
                  : " has no length; give its two ends as from and to"));
    }
    // In a 1D or 2D mesh, a well that is given as a point runs through the mesh's thickness.
    double lengthInCell = length == 0 ? cell.sweep().thickness() : length * fraction;
    if (length > 0
        && lengthInCell < MIN_RELATIVE_LENGTH * Math.pow(cell.sectionVolume(), 1.0 / d)) {
      return 0;
    }
    if (cell.sweep().isAxisymmetric()) {
      return length == 0 && d == 2 ? 0 : AxialWells.index(this, cell, permeability, lengthInCell);
    }
    vector[cell.axes().get(2)] += length == 0 ? 1 : 0;
    double[] direction =
        Arrays.stream(vector)
            .map(component -> length == 0 ? component : component / length)
            .toArray();
    return Peaceman.index(this, cell, permeability, direction, lengthInCell);
  }
}
