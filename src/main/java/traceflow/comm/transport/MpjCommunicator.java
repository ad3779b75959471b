package traceflow.comm.transport;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;
import traceflow.comm.PackedMessages;
import traceflow.comm.Reduction;
import traceflow.comm.Transport;

/**
 * A rank of an MPJ Express job. MPJ allocates for every message, so it is the slowest transport.
 */
public final class MpjCommunicator extends Communicator {
  private static final int TAG = 0;

  private final MpjLibrary mpj;

  private MpjCommunicator(MpjLibrary mpj) {
    super((Integer) mpj.call("Rank"), (Integer) mpj.call("Size"));
    this.mpj = mpj;
  }

  /** Joins the job that MPJ's launcher describes in the program's first three arguments. */
  public static Communicator join(String[] args) {
    return new MpjCommunicator(new MpjLibrary(args));
  }

  @Override
  public Transport transport() {
    return Transport.MPJ;
  }

  @Override
  public Optional<Library> library() {
    return Optional.of(mpj.description());
  }

  @Override
  public int ranksInProcess() {
    return mpj.isMulticore() ? size() : 1;
  }

  @Override
  protected void reduceOverRanks(double[] values, int count, Reduction reduction) {
    double[] result = new double[count];
    Object operation = mpj.operation(reduction);
    // Reducing on one rank gives every rank the same bits, which MPJ's Allreduce does not promise.
    mpj.call(
        "Reduce", Arrays.copyOf(values, count), 0, result, 0, count, mpj.doubleType, operation, 0);
    mpj.call("Bcast", result, 0, count, mpj.doubleType, 0);
    System.arraycopy(result, 0, values, 0, count);
  }

  @Override
  public long[][] allToAll(long[][] outgoing) {
    int[] sendCounts = Arrays.stream(outgoing).mapToInt(words -> words.length).toArray();
    int[] counts = new int[size()];
    mpj.call("Alltoall", sendCounts, 0, 1, mpj.intType, counts, 0, 1, mpj.intType);
    long[][] incoming = new long[size()][];
    List<Object> requests = new ArrayList<>();
    for (int r = 0; r < size(); r++) {
      incoming[r] = r == rank() ? outgoing[r] : new long[counts[r]];
      if (r != rank() && counts[r] > 0) {
        requests.add(mpj.call("Irecv", incoming[r], 0, counts[r], mpj.longType, r, TAG));
      }
    }
    for (int r = 0; r < size(); r++) {
      if (r != rank() && sendCounts[r] > 0) {
        requests.add(mpj.call("Isend", outgoing[r], 0, sendCounts[r], mpj.longType, r, TAG));
      }
    }
    mpj.awaitAll(requests);
    return incoming;
  }

  @Override
  public void exchangePacked(PackedMessages outgoing, PackedMessages incoming) {
    List<Object> requests = new ArrayList<>();
    post("Irecv", incoming, requests);
    post("Isend", outgoing, requests);
    mpj.awaitAll(requests);
  }

  private void post(String call, PackedMessages messages, List<Object> requests) {
    for (int r = 0; r < size(); r++) {
      if (messages.length(r) > 0) {
        requests.add(
            mpj.call(
                call,
                messages.values(),
                messages.start(r),
                messages.length(r),
                mpj.doubleType,
                r,
                TAG));
      }
    }
  }

  @Override
  public Exchange open(Messages sends, Messages receives) {
    double[] received = new double[receives.totalLength()];
    List<Object> requests = new ArrayList<>();
    return new Exchange() {
      @Override
      public void start(double[] outgoing) {
        post("Irecv", received, receives);
        post("Isend", outgoing, sends);
      }

      private void post(String call, double[] buffer, Messages messages) {
        for (int m = 0; m < messages.count(); m++) {
          int start = messages.starts()[m];
          int other = messages.ranks()[m];
          requests.add(
              mpj.call(call, buffer, start, messages.length(m), mpj.doubleType, other, TAG));
        }
      }

      @Override
      public void finish(double[] incoming, int offset) {
        mpj.awaitAll(requests);
        System.arraycopy(received, 0, incoming, offset, received.length);
      }
    };
  }

  @Override
  public void close() {
    mpj.call("Barrier");
    mpj.finalizeMpj();
  }

  /**
   * Halts this JVM, since MPJ's own Abort does nothing. With the multicore device all ranks run in
   * this JVM. With the cluster device the others halt when their connection to it closes.
   */
  @Override
  public void abort(int status) {
    Runtime.getRuntime().halt(status);
  }
}
