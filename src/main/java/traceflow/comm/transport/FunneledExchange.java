package traceflow.comm.transport;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;

/**
 * One thread's part in an exchange between processes of several ranks. The threads pack their
 * messages for other processes into a shared buffer, which the main thread sends as one message to
 * each. A thread whose partners are all in its own process waits only for those.
 */
final class FunneledExchange implements Exchange {
  /** The offset of a message that stays within the process. */
  private static final int LOCAL = -1;

  /** What the threads of a process share. */
  static final class Shared {
    private final Layout sent;
    private final Layout received;
    private final Exchange betweenProcesses;

    /** The number of threads that have a partner in another process. */
    private final long participants;

    /**
     * How many times such a thread has packed its messages. By then it has also unpacked those of
     * the round before, so both buffers are free once all have.
     */
    private final AtomicLong packed = new AtomicLong();

    /** The number of rounds whose messages have arrived. */
    private final AtomicLong arrived = new AtomicLong();

    Shared(Funnel funnel) {
      sent = Layout.of(funnel, funnel.sends, Comparator.comparingInt(Part::thread));
      received = Layout.of(funnel, funnel.receives, Comparator.comparingInt(Part::partner));
      betweenProcesses = funnel.processes.open(sent.byProcess(), received.byProcess());
      participants = IntStream.range(0, funnel.threads).filter(this::participates).count();
    }

    private boolean participates(int thread) {
      return IntStream.concat(
              Arrays.stream(sent.offsets()[thread]), Arrays.stream(received.offsets()[thread]))
          .anyMatch(offset -> offset != LOCAL);
    }
  }

  /** A thread's message to or from a rank of another process. */
  private record Part(int process, int partner, int thread, int message) {}

  /**
   * The shared buffer of one direction.
   *
   * @param offsets where each message of each thread starts in the buffer, or {@link #LOCAL}
   */
  private record Layout(Messages byProcess, int[][] offsets, double[] buffer) {
    /** Both ends order the parts of a joined message by sender, and then by receiver. */
    static Layout of(Funnel funnel, Messages[] byThread, Comparator<Part> bySender) {
      List<Part> parts = new ArrayList<>();
      int[][] offsets = new int[byThread.length][];
      for (int t = 0; t < byThread.length; t++) {
        offsets[t] = new int[byThread[t].count()];
        Arrays.fill(offsets[t], LOCAL);
        for (int m = 0; m < offsets[t].length; m++) {
          int partner = byThread[t].ranks()[m];
          if (funnel.isRemote(partner)) {
            parts.add(new Part(partner / funnel.threads, partner, t, m));
          }
        }
      }
      parts.sort(
          Comparator.comparingInt(Part::process)
              .thenComparing(bySender)
              .thenComparingInt(Part::partner)
              .thenComparingInt(Part::thread));
      IntArrayList processes = new IntArrayList();
      IntArrayList starts = new IntArrayList();
      int length = 0;
      for (Part part : parts) {
        if (processes.isEmpty() || processes.get(processes.size() - 1) != part.process()) {
          processes.add(part.process());
          starts.add(length);
        }
        offsets[part.thread()][part.message()] = length;
        length = Math.addExact(length, byThread[part.thread()].length(part.message()));
      }
      starts.add(length);
      return new Layout(
          new Messages(processes.toArray(), starts.toArray()), offsets, new double[length]);
    }
  }

  private final ThreadRanks job;
  private final int thread;
  private final Shared shared;
  private final Exchange local;
  private final Messages sends;
  private final Messages receives;
  private final boolean participates;
  private long round;

  FunneledExchange(ThreadCommunicator threads, Funnel funnel, Messages sends, Messages receives) {
    this.sends = sends;
    this.receives = receives;
    job = threads.job;
    thread = threads.rank();
    shared = funnel.opened();
    local = threads.openAmong(funnel.firstRank, sends, receives);
    participates = shared.participates(thread);
  }

  @Override
  public void start(double[] outgoing) {
    round++;
    if (participates) {
      int[] offsets = shared.sent.offsets()[thread];
      for (int m = 0; m < offsets.length; m++) {
        if (offsets[m] != LOCAL) {
          System.arraycopy(
              outgoing, sends.starts()[m], shared.sent.buffer(), offsets[m], sends.length(m));
        }
      }
      shared.packed.incrementAndGet();
      job.wake(0);
    }
    local.start(outgoing);
    if (thread == 0) {
      job.await(thread, shared.packed, round * shared.participants);
      shared.betweenProcesses.start(shared.sent.buffer());
    }
  }

  @Override
  public void finish(double[] incoming, int offset) {
    if (thread == 0) {
      shared.betweenProcesses.finish(shared.received.buffer(), 0);
      shared.arrived.set(round);
      job.wakeAll();
    }
    local.finish(incoming, offset);
    if (participates) {
      job.await(thread, shared.arrived, round);
      int[] offsets = shared.received.offsets()[thread];
      for (int m = 0; m < offsets.length; m++) {
        if (offsets[m] != LOCAL) {
          int start = offset + receives.starts()[m];
          System.arraycopy(
              shared.received.buffer(), offsets[m], incoming, start, receives.length(m));
        }
      }
    }
  }
}
