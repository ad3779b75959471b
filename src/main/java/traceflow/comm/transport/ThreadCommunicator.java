package traceflow.comm.transport;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;
import traceflow.comm.PackedMessages;
import traceflow.comm.Reduction;
import traceflow.comm.Transport;
import traceflow.failure.RunFailedException;

/** A rank that is a thread, and passes messages through shared arrays. */
public final class ThreadCommunicator extends Communicator {
  /** Names one message of the n-th exchange that the ranks opened. */
  record Route(long exchange, int from, int to) {}

  /** Holds one message; the counters say whose turn it is. */
  record Mailbox(double[] data, AtomicLong written, AtomicLong read) {}

  private final ThreadRanks job;
  private long barriers;
  private long opened;

  public ThreadCommunicator(ThreadRanks job, int rank) {
    super(rank, job.size);
    this.job = job;
  }

  @Override
  public Transport transport() {
    return Transport.THREADS;
  }

  @Override
  public int ranksInProcess() {
    return size();
  }

  @Override
  public void combine(double[] values, int count, Reduction reduction) {
    double[][] halfFaces = job.reductionSlots[(int) (barriers & 1)];
    if (halfFaces[rank()].length < count) {
      halfFaces[rank()] = new double[2 * count + 16];
    }
    System.arraycopy(values, 0, halfFaces[rank()], 0, count);
    boolean last = arrive();
    // The last to arrive combines in rank order, so the bits are the same run after run.
    for (int r = 1; last && r < size(); r++) {
      for (int i = 0; i < count; i++) {
        halfFaces[0][i] = reduction.apply(halfFaces[0][i], halfFaces[r][i]);
      }
    }
    leave(last);
    System.arraycopy(halfFaces[0], 0, values, 0, count);
  }

  @Override
  public long[][] allToAll(long[][] outgoing) {
    long[][][] halfFaces = job.parcelSlots[(int) (barriers & 1)];
    halfFaces[rank()] = outgoing.clone();
    barrier();
    long[][] incoming = new long[size()][];
    for (int r = 0; r < size(); r++) {
      incoming[r] = halfFaces[r][rank()];
      halfFaces[r][rank()] = null;
    }
    return incoming;
  }

  @Override
  public void exchangePacked(PackedMessages outgoing, PackedMessages incoming) {
    job.bundleSlots[rank()] = outgoing;
    barrier();
    for (int r = 0; r < size(); r++) {
      PackedMessages sent = job.bundleSlots[r];
      System.arraycopy(
          sent.values,
          sent.starts[rank()],
          incoming.values,
          incoming.starts[r],
          incoming.length(r));
    }
    barrier();
  }

  private void barrier() {
    leave(arrive());
  }

  /** Tells whether this rank is the last at the barrier. */
  private boolean arrive() {
    return job.arrivals.incrementAndGet() == ++barriers * size();
  }

  private void leave(boolean last) {
    if (last) {
      job.opened.set(barriers);
      job.wakeAll();
    }
    job.await(rank(), job.opened, barriers);
  }

  @Override
  public Exchange open(Messages sends, Messages receives) {
    long exchange = opened++;
    Mailbox[] outboxes = new Mailbox[sends.count()];
    Mailbox[] inboxes = new Mailbox[receives.count()];
    Arrays.setAll(
        outboxes, m -> mailbox(new Route(exchange, rank(), sends.ranks()[m]), sends.length(m)));
    Arrays.setAll(
        inboxes,
        m -> mailbox(new Route(exchange, receives.ranks()[m], rank()), receives.length(m)));
    return new Exchange() {
      private long round;

      @Override
      public void start(double[] outgoing) {
        for (int m = 0; m < outboxes.length; m++) {
          Mailbox box = outboxes[m];
          job.await(rank(), box.read(), round);
          System.arraycopy(outgoing, sends.starts()[m], box.data(), 0, box.data().length);
          box.written().set(round + 1);
          job.wake(sends.ranks()[m]);
        }
      }

      @Override
      public void finish(double[] incoming, int offset) {
        round++;
        for (int m = 0; m < inboxes.length; m++) {
          Mailbox box = inboxes[m];
          job.await(rank(), box.written(), round);
          int start = offset + receives.starts()[m];
          System.arraycopy(box.data(), 0, incoming, start, box.data().length);
          box.read().set(round);
          job.wake(receives.ranks()[m]);
        }
      }
    };
  }

  /** The first end of a route to ask leaves a mailbox, and the second takes it. */
  private Mailbox mailbox(Route route, int length) {
    Mailbox mine = new Mailbox(new double[length], new AtomicLong(), new AtomicLong());
    Mailbox theirs = job.mailboxes.putIfAbsent(route, mine);
    if (theirs == null) {
      return mine;
    }
    job.mailboxes.remove(route);
    return theirs;
  }

  @Override
  public void close() {
    barrier();
  }

  @Override
  public void abort(int status) {
    job.fail(new RunFailedException("rank " + rank() + " aborted the job with status " + status));
  }
}
