package traceflow.comm;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import traceflow.failure.RunFailedException;

/** Runs a job as threads of this JVM, and holds what those threads share. */
public final class ThreadRanks {
  /** Busy waits before a rank yields; more would starve ranks that outnumber the cores. */
  private static final int SPINS = 50;

  /** Yields before a rank sleeps, so that a long wait does not hold a core. */
  private static final int YIELDS = 20_000;

  private static final long SLEEP_NANOS = 50_000;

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
  final Map<ThreadCommunicator.Route, ThreadCommunicator.Mailbox> mailboxes =
      new ConcurrentHashMap<>();
  final AtomicLong arrivals = new AtomicLong();

  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final AtomicInteger running;

  ThreadRanks(int size) {
    this.size = size;
    reductionSlots = new double[2][size][0];
    parcelSlots = new long[2][size][][];
    running = new AtomicInteger(size);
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
  }

  /** Waits until the counter reaches the target, or another rank fails. */
  @SuppressWarnings("ThreadPriorityCheck") // Yielding only saves time; no result depends on it.
  void await(AtomicLong counter, long target) {
    for (int tries = 0; ; tries = Math.min(tries + 1, YIELDS)) {
      // Read first: a rank that failed after it arrived has still arrived.
      Throwable cause = failure.get();
      if (counter.get() >= target) {
        return;
      }
      if (cause != null) {
        throw new Aborted(cause);
      }
      if (tries < SPINS) {
        Thread.onSpinWait();
      } else if (tries < YIELDS) {
        Thread.yield();
      } else {
        LockSupport.parkNanos(SLEEP_NANOS);
      }
    }
  }
}
