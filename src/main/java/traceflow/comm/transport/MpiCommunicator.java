package traceflow.comm.transport;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;
import traceflow.comm.PackedMessages;
import traceflow.comm.Reduction;
import traceflow.comm.Transport;

/** A rank of a native MPI job. */
public final class MpiCommunicator extends Communicator {
  /** Messages between two ranks arrive in the order sent, so one tag serves every exchange. */
  private static final int TAG = 0;

  /**
   * An off-heap buffer. MPI keeps its address from one call to the next, so the garbage collector
   * must not move it.
   */
  private record Pinned(DoubleBuffer values, long address) {
    static Pinned of(int length) {
      ByteBuffer bytes =
          ByteBuffer.allocateDirect(Math.max(1, length) * Double.BYTES)
              .order(ByteOrder.nativeOrder());
      long address = Pointer.nativeValue(Native.getDirectBufferPointer(bytes));
      return new Pinned(bytes.asDoubleBuffer(), address);
    }

    /**
     * Returns this buffer if it is long enough, and otherwise a new, empty one of at least twice
     * the capacity.
     */
    Pinned withCapacity(int length) {
      return values.capacity() < length ? of(Math.max(length, 2 * values.capacity())) : this;
    }

    long addressOf(int index) {
      return address + (long) index * Double.BYTES;
    }
  }

  private final MpiLibrary mpi;
  private final Pinned packedRequests;

  /** The send buffer of a reduction or a packed exchange, followed by its receive buffer. */
  private Pinned scratch = Pinned.of(0);

  /** MPI_Testall's flag, an int that fills half of this number and leaves the rest zero. */
  private final Pinned isComplete = Pinned.of(1);

  private boolean yields;

  private MpiCommunicator(MpiLibrary mpi, int rank, int size) {
    super(rank, size);
    this.mpi = mpi;
    packedRequests = Pinned.of(2 * size);
  }

  /**
   * Joins the job that started this process. Only the calling thread may use the result.
   *
   * @param loader loads the MPI library
   */
  public static Communicator join(Supplier<NativeLibrary> loader) {
    MpiLibrary mpi = new MpiLibrary(loader);
    int[] rank = new int[1];
    int[] size = new int[1];
    mpi.initialize();
    MpiLibrary.MPI_Comm_rank(mpi.world, rank);
    MpiLibrary.MPI_Comm_size(mpi.world, size);
    return new MpiCommunicator(mpi, rank[0], size[0]);
  }

  @Override
  public Transport transport() {
    return Transport.MPI;
  }

  @Override
  public Optional<Library> library() {
    return Optional.of(mpi.description);
  }

  @Override
  public int ranksInProcess() {
    return 1;
  }

  @Override
  protected void reduceOverRanks(double[] values, int count, Reduction reduction) {
    scratch = scratch.withCapacity(2 * count);
    scratch.values().put(0, values, 0, count);
    long send = scratch.address();
    long receive = scratch.addressOf(count);
    long operation = mpi.operation(reduction);
    if (yields) {
      MpiLibrary.MPI_Iallreduce(
          send, receive, count, mpi.doubleType, operation, mpi.world, packedRequest(0));
      awaitAll(1, packedRequest(0));
    } else {
      MpiLibrary.MPI_Allreduce(send, receive, count, mpi.doubleType, operation, mpi.world);
    }
    scratch.values().get(count, values, 0, count);
  }

  @Override
  public long[][] allToAll(long[][] outgoing) {
    int[] sendCounts = Arrays.stream(outgoing).mapToInt(words -> words.length).toArray();
    int[] counts = new int[size()];
    MpiLibrary.MPI_Alltoall(sendCounts, 1, mpi.intType, counts, 1, mpi.intType, mpi.world);
    int[] sendStarts = starts(sendCounts);
    int[] starts = starts(counts);
    long[] send = new long[sendStarts[size()] + 1];
    long[] receive = new long[starts[size()] + 1];
    for (int r = 0; r < size(); r++) {
      System.arraycopy(outgoing[r], 0, send, sendStarts[r], sendCounts[r]);
    }
    MpiLibrary.MPI_Alltoallv(
        send,
        sendCounts,
        sendStarts,
        mpi.longType,
        receive,
        counts,
        starts,
        mpi.longType,
        mpi.world);
    long[][] incoming = new long[size()][];
    Arrays.setAll(incoming, r -> Arrays.copyOfRange(receive, starts[r], starts[r + 1]));
    return incoming;
  }

  private static int[] starts(int[] counts) {
    int[] starts = new int[counts.length + 1];
    for (int r = 0; r < counts.length; r++) {
      starts[r + 1] = Math.addExact(starts[r], counts[r]);
    }
    return starts;
  }

  @Override
  public void exchangePacked(PackedMessages outgoing, PackedMessages incoming) {
    scratch = scratch.withCapacity(outgoing.length() + incoming.length());
    scratch.values().put(0, outgoing.values(), 0, outgoing.length());
    int posted = 0;
    for (int r = 0; r < size(); r++) {
      if (incoming.length(r) > 0) {
        long buffer = scratch.addressOf(outgoing.length() + incoming.start(r));
        MpiLibrary.MPI_Irecv(
            buffer, incoming.length(r), mpi.doubleType, r, TAG, mpi.world, packedRequest(posted++));
      }
      if (outgoing.length(r) > 0) {
        long buffer = scratch.addressOf(outgoing.start(r));
        MpiLibrary.MPI_Isend(
            buffer, outgoing.length(r), mpi.doubleType, r, TAG, mpi.world, packedRequest(posted++));
      }
    }
    awaitAll(posted, packedRequest(0));
    scratch.values().get(outgoing.length(), incoming.values(), 0, incoming.length());
  }

  /**
   * From now on, a wait for a reduction or an exchange offers the core to other threads. A launcher
   * counts only processes, so MPI would otherwise poll on a core that one of their threads needs.
   * Collective, since a blocking reduction does not match a non-blocking one.
   */
  void yieldWhileWaiting() {
    yields = true;
  }

  @SuppressWarnings("ThreadPriorityCheck") // Yielding only saves time; no result depends on it.
  private void awaitAll(int count, long requests) {
    if (!yields) {
      MpiLibrary.MPI_Waitall(count, requests, mpi.ignoredStatuses);
      return;
    }
    while (true) {
      MpiLibrary.MPI_Testall(count, requests, isComplete.address(), mpi.ignoredStatuses);
      if (Double.doubleToRawLongBits(isComplete.values().get(0)) != 0) {
        return;
      }
      Thread.yield();
    }
  }

  private long packedRequest(int index) {
    return packedRequests.address() + (long) index * mpi.requestBytes;
  }

  @Override
  public Exchange open(Messages sends, Messages receives) {
    int requestCount = sends.count() + receives.count();
    Pinned sent = Pinned.of(sends.totalLength());
    Pinned received = Pinned.of(receives.totalLength());
    Pinned requests = Pinned.of(requestCount);
    return new Exchange() {
      @Override
      public void start(double[] outgoing) {
        long request = requests.address();
        for (int m = 0; m < receives.count(); m++, request += mpi.requestBytes) {
          long buffer = received.addressOf(receives.starts()[m]);
          int from = receives.ranks()[m];
          MpiLibrary.MPI_Irecv(
              buffer, receives.length(m), mpi.doubleType, from, TAG, mpi.world, request);
        }
        sent.values().put(0, outgoing, 0, sends.totalLength());
        for (int m = 0; m < sends.count(); m++, request += mpi.requestBytes) {
          long buffer = sent.addressOf(sends.starts()[m]);
          int to = sends.ranks()[m];
          MpiLibrary.MPI_Isend(
              buffer, sends.length(m), mpi.doubleType, to, TAG, mpi.world, request);
        }
      }

      @Override
      public void finish(double[] incoming, int offset) {
        awaitAll(requestCount, requests.address());
        received.values().get(0, incoming, offset, receives.totalLength());
      }
    };
  }

  @Override
  public void close() {
    MpiLibrary.MPI_Finalize();
  }

  @Override
  public void abort(int status) {
    MpiLibrary.MPI_Abort(mpi.world, status);
  }
}
