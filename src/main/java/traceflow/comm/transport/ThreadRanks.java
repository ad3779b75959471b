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

/** Runs a job as threads of this JVM, and holds what those threads share. */
public final class ThreadRanks {
  /** Busy waits before a rank yields; more would starve ranks that outnumber the cores. */
  private static final int SPINS = 50;

  /** Yields before a rank sleeps until it is woken, shared out among the ranks on a core. */
  private static final int YIELDS = 20_000;

  /** Unwinds a rank after another one has failed. */
  public static final class Aborted extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Aborted(Throwable cause) {
      super("another rank failed", cause);
    }
  }

  final int size;

  /** Two sets of slots, used in turn, let a collective operation do with one barrier. */
  final double[][][] reductionSlots;

  final long[][][][] parcelSlots;
  final PackedMessages[] bundleSlots;
  final Map<ThreadCommunicator.Route, ThreadCommunicator.Mailbox> mailboxes =
      new ConcurrentHashMap<>();
  final AtomicLong arrivals = new AtomicLong();

  /** The barriers that all ranks may leave. */
  final AtomicLong opened = new AtomicLong();

  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final AtomicInteger running;
  private final AtomicReferenceArray<@Nullable Thread> sleepers;
  private final int tries;

  public ThreadRanks(int size) {
    this.size = size;
    reductionSlots = new double[2][size][0];
    parcelSlots = new long[2][size][][];
    bundleSlots = new PackedMessages[size];
    running = new AtomicInteger(size);
    sleepers = new AtomicReferenceArray<>(size);
    double crowding = Math.max(1, (double) size / Runtime.getRuntime().availableProcessors());
    tries = SPINS + (int) (YIELDS / (crowding * crowding));
  }

  /** A job of one rank, for work that a rank does by itself. */
  public static Communicator alone() {
    return new ThreadCommunicator(new ThreadRanks(1), 0);
  }

  /**
   * Runs the program on every rank.
   *
   * @return each rank's result; if any rank throws, the others stop and its exception is rethrown
   */
  public static <T> List<T> run(int size, Function<Communicator, T> program) {
    ThreadRanks job = new ThreadRanks(size);
    List<T> results =
        Collections.synchronizedList(new ArrayList<>(Collections.nCopies(size, null)));
    Thread caller = Thread.currentThread();
    for (int r = 0; r < size; r++) {
      Communicator comm = new ThreadCommunicator(job, r);
      Runnable work = () -> results.set(comm.rank(), program.apply(comm));
      Thread thread = new Thread(() -> job.runRank(work, caller), "rank-" + r);
      thread.setDaemon(true);
      thread.start();
    }
    job.awaitEnd();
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

  /** Follows every change of a counter that the rank may be waiting for. */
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
    for (int tried = 0; tried < tries; tried++) {
      if (hasReached(counter, target)) {
        return;
      }
      if (tried < SPINS) {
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
    // Read first: a rank that failed after it arrived has still arrived.
    Throwable cause = failure.get();
    boolean reached = counter.get() >= target;
    if (!reached && cause != null) {
      throw new Aborted(cause);
    }
    return reached;
  }
}
