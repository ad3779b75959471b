package traceflow.mesh;

import java.util.List;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Spelling;

/**
 * What every rank knows of the whole mesh. Cells and vertices are numbered from 0 without gaps, in
 * an order that does not depend on the number of ranks.
 */
public record MeshOutline(
    int dimension, long cellCount, long vertexCount, Labels regions, Labels boundaries) {

  /** Stands in on the ranks that wait for the root's outline. */
  public static final MeshOutline EMPTY =
      new MeshOutline(1, 0, 0, Labels.of(List.of()), Labels.of(List.of()));

  /** The root's outline, on every rank. */
  public MeshOutline broadcast(Communicator comm) {
    long[] sizes = comm.broadcast(0, new long[] {dimension, cellCount, vertexCount});
    return new MeshOutline(
        (int) sizes[0], sizes[1], sizes[2], regions.broadcast(comm), boundaries.broadcast(comm));
  }

  /**
   * Refuses a name that no group of boundary faces has; {@code origin} is where the case gives it.
   */
  public void requireBoundary(String name, String origin) {
    List<String> names = boundaries.names();
    if (!names.contains(name)) {
      throw new BadInputException(
          "%s: the mesh has no group of boundary faces named '%s'; %s"
              .formatted(
                  origin,
                  name,
                  names.isEmpty()
                      ? "it has none, so define physical groups; with Mesh.SaveAll, save it as version 4.1"
                      : Spelling.suggest(name, names)));
    }
  }

  /** The cells after some uniform refinements. */
  public double cellCount(int refinements) {
    return Math.scalb((double) cellCount, dimension * refinements);
  }

  /** Where a rank's slice starts when the cells are dealt out evenly, in order. */
  public long sliceStart(int rank, int ranks) {
    return Math.min(cellCount, rank * sliceLength(ranks));
  }

  /** The rank whose slice holds a cell. */
  public int sliceOf(long cell, int ranks) {
    return (int) (cell / sliceLength(ranks));
  }

  private long sliceLength(int ranks) {
    return (cellCount + ranks - 1) / ranks;
  }
}
