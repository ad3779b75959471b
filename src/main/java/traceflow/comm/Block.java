package traceflow.comm;

/** The consecutive items [first, end) that one rank has of a longer list. */
public record Block(long first, long end) {
  /** This rank's block, if the list is divided evenly in the order of the ranks. */
  public static Block of(Communicator comm, long total) {
    return of(comm.rank(), comm.size(), total);
  }

  public static Block of(int rank, int ranks, long total) {
    return new Block(start(rank, ranks, total), start(rank + 1, ranks, total));
  }

  private static long start(int rank, int ranks, long total) {
    return total / ranks * rank + total % ranks * rank / ranks;
  }

  /** The rank that has an item, given the {@link Communicator#offsets} of the blocks. */
  public static int owner(long[] offsets, long item) {
    int low = 0;
    int high = offsets.length - 1;
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (offsets[middle] <= item) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public long length() {
    return end - first;
  }

  public boolean has(long item) {
    return first <= item && item < end;
  }

  /** The items among the {@code count} from {@code start} on, numbered from that start. */
  public Block within(long start, long count) {
    return new Block(
        Math.max(0, Math.min(count, first - start)), Math.max(0, Math.min(count, end - start)));
  }
}
