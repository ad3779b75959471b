package traceflow.comm.halo;

import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.transport.ThreadRanks;

/**
 * The layout of a distributed vector. Each rank owns a contiguous range of global indices, and
 * keeps copies of some other ranks' entries, its ghosts. Local indices count the owned entries
 * first and then the ghosts.
 */
public final class Ghosts {
  private final Communicator comm;
  private final ExchangeMode mode;
  private final int ownedCount;
  private final long[] offsets;
  private final long[] globalIndices;

  /** The first ghost that each rank owns, followed by the number of ghosts. */
  private final int[] ghostStarts;

  /** For each rank, the owned entries that are ghosts there. */
  private final int[][] sendIndices;

  /**
   * Tells each owner which of its entries are ghosts here. Collective.
   *
   * @param offsets each rank's first global index, followed by the total
   * @param globalIndices the global indices of the ghosts, in ascending order
   */
  public Ghosts(Communicator comm, ExchangeMode mode, long[] offsets, long[] globalIndices) {
    this.comm = comm;
    this.mode = mode;
    this.offsets = offsets;
    this.globalIndices = globalIndices;
    ownedCount = (int) (offsets[comm.rank() + 1] - offsets[comm.rank()]);
    ghostStarts = new int[comm.size() + 1];
    MessageBuffers requests = new MessageBuffers(comm);
    for (int rank = 0, ghost = 0; rank < comm.size(); rank++) {
      for (; ghost < globalIndices.length && globalIndices[ghost] < offsets[rank + 1]; ghost++) {
        requests.add(rank, globalIndices[ghost] - offsets[rank]);
      }
      ghostStarts[rank + 1] = ghost;
    }
    sendIndices =
        Arrays.stream(requests.send())
            .map(indices -> Arrays.stream(indices).mapToInt(index -> (int) index).toArray())
            .toArray(int[][]::new);
  }

  /** The layout of a serial vector, on a communicator of one rank. */
  public static Ghosts alone(long length) {
    return new Ghosts(
        ThreadRanks.alone(), ExchangeMode.NONZERO, new long[] {0, length}, new long[0]);
  }

  /**
   * A layout whose ghosts are those of the global indices that this rank does not own. It has the
   * communicator and exchange mode of {@code like}. Collective.
   */
  public static Ghosts among(Ghosts like, long[] offsets, long[] indices) {
    long first = offsets[like.comm.rank()];
    long end = offsets[like.comm.rank() + 1];
    LongArrayList remote = new LongArrayList();
    for (long index : indices) {
      if (index < first || index >= end) {
        remote.add(index);
      }
    }
    return new Ghosts(
        like.comm,
        like.mode,
        offsets,
        Arrays.stream(remote.toArray()).sorted().distinct().toArray());
  }

  /**
   * The same owned entries, with the other ranks' entries among these global indices as ghosts.
   * Collective.
   */
  public Ghosts withGhostsAmong(long[] indices) {
    return among(this, offsets, indices);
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

  /** The inverse of {@link #globalIndex}; -1 for an entry that is neither owned nor a ghost. */
  public int localIndex(long global) {
    long own = global - offsets[comm.rank()];
    if (own >= 0 && own < ownedCount) {
      return (int) own;
    }
    int ghost = Arrays.binarySearch(globalIndices, global);
    return ghost < 0 ? -1 : ownedCount + ghost;
  }

  /** The rank that owns an entry. */
  public int owner(long global) {
    return Block.owner(offsets, global);
  }

  /** The ranks that own this rank's ghosts. */
  public int[] neighbors() {
    return IntStream.range(0, comm.size())
        .filter(rank -> ghostStarts[rank + 1] > ghostStarts[rank])
        .toArray();
  }

  /** Sets up a halo exchange of {@code width} numbers per entry. Collective. */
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

  /** The local indices of the owned entries that are ghosts on a rank, in that rank's order. */
  public int[] sendIndices(int rank) {
    return sendIndices[rank];
  }
}
