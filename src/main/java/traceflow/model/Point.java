package traceflow.model;

import traceflow.failure.BadInputException;
import traceflow.mesh.Axes;

/**
 * A place that a case names.
 *
 * @param coordinates three, in m
 * @param given how many of them the case gives
 * @param origin the file, line and key, for messages
 */
public record Point(double[] coordinates, int given, String origin) {
  /** Refuses a point that leaves out one of a mesh's axes. */
  public void requireFit(Axes axes) {
    if (given < axes.coordinateCount()) {
      throw new BadInputException(
          "%s has %d coordinates, but the mesh spans %s; give %d, from x on"
              .formatted(origin, given, axes.name(), axes.coordinateCount()));
    }
  }
}
