package traceflow.comm;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Which entries of a distributed vector a rank keeps copies of. A rank numbers its own entries
 * first and these ghosts after them.
 */
public final class Ghosts {
  private final Communicator comm;
  private final ExchangeMode mode;
  private final int ownedCount;
  private final long[] offsets;
  private final long[] globalIndices;

  /** By rank: where its ghosts start, and then their count. */
  private final int[] ghostStarts;

  /** By rank: the owned entries that it keeps copies of. */
  private final int[][] wanted;

  /**
   * Agrees on the exchange with the other ranks.
   *
   * @param offsets each rank's first global index, and then the total
   * @param globalIndices the ghosts, in rising order
   */
  public Ghosts(Communicator comm, ExchangeMode mode, long[] offsets, long[] globalIndices) {
    this.comm = comm;
    this.mode = mode;
    this.offsets = offsets;
    this.globalIndices = globalIndices;
    ownedCount = (int) (offsets[comm.rank() + 1] - offsets[comm.rank()]);
    ghostStarts = new int[comm.size() + 1];
    Parcels requests = new Parcels(comm);
    for (int rank = 0, ghost = 0; rank < comm.size(); rank++) {
      for (; ghost < globalIndices.length && globalIndices[ghost] < offsets[rank + 1]; ghost++) {
        requests.add(rank, globalIndices[ghost] - offsets[rank]);
      }
      ghostStarts[rank + 1] = ghost;
    }
    wanted =
        Arrays.stream(requests.send())
            .map(indices -> Arrays.stream(indices).mapToInt(index -> (int) index).toArray())
            .toArray(int[][]::new);
  }

  public Communicator comm() {
    return comm;
  }

  public int ownedCount() {
    return ownedCount;
  }

  public int ghostCount() {
    return globalIndices.length;
  }

  public long globalCount() {
    return offsets[comm.size()];
  }

  /** The global index of an owned entry or a ghost. */
  public long globalIndex(int local) {
    return local < ownedCount ? offsets[comm.rank()] + local : globalIndices[local - ownedCount];
  }

  /** The ranks that own ghosts of this one: its non-zero blocks off the diagonal. */
  public int[] neighbors() {
    return IntStream.range(0, comm.size())
        .filter(rank -> ghostStarts[rank + 1] > ghostStarts[rank])
        .toArray();
  }

  /** Opens an exchange of {@code width} numbers per entry. Collective. */
  public Halo halo(int width) {
    return mode == ExchangeMode.NONZERO ? new NeighborHalo(this, width) : new RingHalo(this, width);
  }

  int ownedCountOf(int rank) {
    return (int) (offsets[rank + 1] - offsets[rank]);
  }

  int ghostStart(int rank) {
    return ghostStarts[rank];
  }

  /** A ghost's index on the rank that owns it. */
  int indexOn(int owner, int ghost) {
    return (int) (globalIndices[ghost] - offsets[owner]);
  }

  int[] wantedBy(int rank) {
    return wanted[rank];
  }
}
