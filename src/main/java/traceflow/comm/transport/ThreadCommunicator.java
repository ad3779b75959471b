package traceflow.comm.transport;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;
import traceflow.comm.PackedMessages;
import traceflow.comm.Reduction;
import traceflow.comm.Transport;
import traceflow.failure.RunFailedException;

/** A rank that is a thread of this JVM, and passes messages through shared memory. */
final class ThreadCommunicator extends Communicator {
  /** Identifies a message by the sequence number of its exchange, its sender and its receiver. */
  record Route(long exchange, int from, int to) {}

  /** The buffer of one route, with the numbers of messages written to it and read from it. */
  record Mailbox(double[] data, AtomicLong written, AtomicLong read) {}

  /** This rank's end of a route, with the index of the message in its packed buffer. */
  private record End(Mailbox box, int partner, int start) {}

  final ThreadRanks job;
  private long barriers;
  private long exchanges;

  /** How often this rank has started an exchange, which must be the same on all. */
  private long starts;

  ThreadCommunicator(ThreadRanks job, int rank) {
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
  protected void reduceOverRanks(double[] values, int count, Reduction reduction) {
    double[][] buffers = job.reductionBuffers[(int) (barriers & 1)];
    if (buffers[rank()].length <= count) {
      buffers[rank()] = new double[2 * count + 16];
    }
    System.arraycopy(values, 0, buffers[rank()], 0, count);
    buffers[rank()][count] = (double) starts;
    boolean last = arrive();
    // The last rank to arrive reduces in rank order, so that the result is reproducible to the bit.
    for (int r = 1; last && r < size(); r++) {
      // Threads alone would not notice, but threads inside MPI processes would wait for ever.
      assert buffers[r][count] == buffers[0][count] : "a rank has skipped an exchange";
      for (int i = 0; i < count; i++) {
        buffers[0][i] = reduction.apply(buffers[0][i], buffers[r][i]);
      }
    }
    leave(last);
    System.arraycopy(buffers[0], 0, values, 0, count);
  }

  @Override
  public long[][] allToAll(long[][] outgoing) {
    long[][][] buffers = job.allToAllBuffers[(int) (barriers & 1)];
    buffers[rank()] = outgoing.clone();
    barrier();
    long[][] incoming = new long[size()][];
    for (int r = 0; r < size(); r++) {
      incoming[r] = buffers[r][rank()];
      buffers[r][rank()] = null;
    }
    return incoming;
  }

  @Override
  public void exchangePacked(PackedMessages outgoing, PackedMessages incoming) {
    job.packedBuffers[rank()] = outgoing;
    barrier();
    for (int r = 0; r < size(); r++) {
      incoming.copyMessage(r, job.packedBuffers[r], rank());
    }
    barrier();
  }

  void barrier() {
    leave(arrive());
  }

  /** Enters the barrier, and returns whether this rank is the last to do so. */
  private boolean arrive() {
    return job.arrivals.incrementAndGet() == ++barriers * size();
  }

  /** Waits until the last rank to arrive has released the barrier. */
  private void leave(boolean last) {
    if (last) {
      job.releasedBarriers.set(barriers);
      job.wakeAll();
    }
    job.await(rank(), job.releasedBarriers, barriers);
  }

  @Override
  public Exchange open(Messages sends, Messages receives) {
    return openAmong(0, sends, receives);
  }

  /**
   * Sets up the part of an exchange that stays among these threads, whose ranks the messages count
   * from {@code firstRank}. It passes over the other messages.
   */
  Exchange openAmong(int firstRank, Messages sends, Messages receives) {
    long exchange = exchanges++;
    End[] outboxes = ends(firstRank, sends, to -> new Route(exchange, rank(), to));
    End[] inboxes = ends(firstRank, receives, from -> new Route(exchange, from, rank()));
    return new Exchange() {
      private long completed;

      @Override
      public void start(double[] outgoing) {
        starts++;
        for (End end : outboxes) {
          Mailbox box = end.box();
          job.await(rank(), box.read(), completed);
          System.arraycopy(outgoing, end.start(), box.data(), 0, box.data().length);
          box.written().set(completed + 1);
          job.wake(end.partner());
        }
      }

      @Override
      public void finish(double[] incoming, int offset) {
        completed++;
        for (End end : inboxes) {
          Mailbox box = end.box();
          job.await(rank(), box.written(), completed);
          System.arraycopy(box.data(), 0, incoming, offset + end.start(), box.data().length);
          box.read().set(completed);
          job.wake(end.partner());
        }
      }
    };
  }

  private End[] ends(int firstRank, Messages messages, IntFunction<Route> route) {
    List<End> ends = new ArrayList<>();
    for (int m = 0; m < messages.count(); m++) {
      int partner = messages.ranks()[m] - firstRank;
      if (partner >= 0 && partner < size()) {
        Mailbox box = mailbox(route.apply(partner), messages.length(m));
        ends.add(new End(box, partner, messages.starts()[m]));
      }
    }
    return ends.toArray(End[]::new);
  }

  /** Returns the same mailbox to both ends of a route. The first to call creates it. */
  private Mailbox mailbox(Route route, int length) {
    Mailbox created = new Mailbox(new double[length], new AtomicLong(), new AtomicLong());
    Mailbox existing = job.mailboxes.putIfAbsent(route, created);
    if (existing == null) {
      return created;
    }
    job.mailboxes.remove(route);
    return existing;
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
