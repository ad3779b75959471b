package traceflow.comm.transport;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.comm.PackedMessages;
import traceflow.failure.RunFailedException;

/** Runs the ranks of a job as threads of this JVM, and holds their shared state. */
public final class ThreadRanks {
  /**
   * The busy-wait iterations before a rank yields. More would starve other ranks when there are
   * more ranks than cores.
   */
  private static final int SPINS = 50;

  /**
   * The yields before a waiting rank sleeps. The number is divided by the square of the ranks per
   * core.
   */
  private static final int YIELDS = 20_000;

  /** Unwinds a rank after another one has failed. */
  public static final class Aborted extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Aborted(Throwable cause) {
      super("another rank failed", cause);
    }
  }

  final int size;

  /**
   * Two sets of buffers, with one buffer per rank. Successive collective operations alternate
   * between the sets, so that each needs only one barrier.
   */
  final double[][][] reductionBuffers;

  final long[][][][] allToAllBuffers;
  final PackedMessages[] packedBuffers;
  final Map<ThreadCommunicator.Route, ThreadCommunicator.Mailbox> mailboxes =
      new ConcurrentHashMap<>();
  final AtomicLong arrivals = new AtomicLong();

  /** The number of barriers that have been released. */
  final AtomicLong releasedBarriers = new AtomicLong();

  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final AtomicInteger running;
  private final AtomicReferenceArray<@Nullable Thread> sleepers;
  private final int pollsBeforeSleep;

  private ThreadRanks(int size) {
    this.size = size;
    reductionBuffers = new double[2][size][0];
    allToAllBuffers = new long[2][size][][];
    packedBuffers = new PackedMessages[size];
    running = new AtomicInteger(size);
    sleepers = new AtomicReferenceArray<>(size);
    double ranksPerCore = Math.max(1, (double) size / Runtime.getRuntime().availableProcessors());
    pollsBeforeSleep = SPINS + (int) (YIELDS / (ranksPerCore * ranksPerCore));
  }

  /** A communicator of one rank, like MPI_COMM_SELF. */
  public static Communicator alone() {
    return new ThreadCommunicator(new ThreadRanks(1), 0);
  }

  /**
   * Runs the program on every rank.
   *
   * @return each rank's result; if any rank throws, the others stop and its exception is rethrown
   */
  public static <T> List<T> run(int size, Function<Communicator, T> program) {
    return new ThreadRanks(size).runAll(program::apply, false);
  }

  /** As {@link #run}, but the calling thread is rank 0. */
  static <T> List<T> runFromThisThread(int size, Function<ThreadCommunicator, T> program) {
    return new ThreadRanks(size).runAll(program, true);
  }

  private <T> List<T> runAll(Function<ThreadCommunicator, T> program, boolean callerIsRoot) {
    List<T> results =
        Collections.synchronizedList(new ArrayList<>(Collections.nCopies(size, null)));
    Thread caller = Thread.currentThread();
    for (int r = size - 1; r >= 0; r--) {
      ThreadCommunicator comm = new ThreadCommunicator(this, r);
      Runnable work = () -> results.set(comm.rank(), program.apply(comm));
      if (callerIsRoot && comm.isRoot()) {
        runRank(work, caller);
      } else {
        Thread thread = new Thread(() -> runRank(work, caller), "rank-" + r);
        thread.setDaemon(true);
        thread.start();
      }
    }
    awaitEnd();
    return results;
  }

  private void runRank(Runnable work, Thread caller) {
    try {
      work.run();
    } catch (RuntimeException | Error e) {
      fail(e);
    } finally {
      running.decrementAndGet();
      LockSupport.unpark(caller);
    }
  }

  private void awaitEnd() {
    boolean interrupted = false;
    while (running.get() > 0) {
      LockSupport.park(this);
      if (Thread.interrupted()) {
        interrupted = true;
        fail(new RunFailedException("the run was interrupted"));
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    Throwable first = failure.get();
    if (first instanceof Error error) {
      throw error;
    }
    if (first instanceof RuntimeException exception) {
      throw exception;
    }
  }

  void fail(Throwable cause) {
    failure.compareAndSet(null, cause);
    wakeAll();
  }

  /**
   * Wakes a rank if it sleeps. Call it after every change of a counter that the rank may wait for.
   */
  void wake(int rank) {
    LockSupport.unpark(sleepers.get(rank));
  }

  void wakeAll() {
    for (int rank = 0; rank < size; rank++) {
      wake(rank);
    }
  }

  /** Waits until the counter reaches the target, or another rank fails. */
  @SuppressWarnings("ThreadPriorityCheck") // Yielding only saves time; no result depends on it.
  void await(int rank, AtomicLong counter, long target) {
    for (int polls = 0; polls < pollsBeforeSleep; polls++) {
      if (hasReached(counter, target)) {
        return;
      }
      if (polls < SPINS) {
        Thread.onSpinWait();
      } else {
        Thread.yield();
      }
    }
    sleepers.set(rank, Thread.currentThread());
    while (!hasReached(counter, target)) {
      LockSupport.park(this);
    }
    sleepers.set(rank, null);
  }

  private boolean hasReached(AtomicLong counter, long target) {
    // Read the failure before the counter. A rank that advanced the counter and then failed must
    // not abort this wait.
    Throwable cause = failure.get();
    boolean reached = counter.get() >= target;
    if (!reached && cause != null) {
      throw new Aborted(cause);
    }
    return reached;
  }
}
