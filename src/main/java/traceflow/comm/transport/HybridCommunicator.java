package traceflow.comm.transport;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;
import traceflow.comm.PackedMessages;
import traceflow.comm.Reduction;
import traceflow.comm.Transport;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;

/**
 * A rank that is one of several threads in a process of a larger job. A process has consecutive
 * ranks, which exchange through memory. Its first rank runs on the main thread, and alone
 * communicates with other processes, so MPI_THREAD_FUNNELED suffices.
 */
public final class HybridCommunicator extends Communicator {
  private final ThreadCommunicator threads;
  private final Funnel funnel;
  private final int thread;

  private HybridCommunicator(ThreadCommunicator threads, Funnel funnel) {
    super(funnel.firstRank + threads.rank(), funnel.ranks);
    this.threads = threads;
    this.funnel = funnel;
    thread = threads.rank();
  }

  /**
   * Runs the program on this many ranks in each process. Collective over the processes.
   *
   * @return the results of this process's ranks. If one of them throws, the others stop and its
   *     exception is rethrown; unless that is a failure on all ranks, the caller must abort the job
   */
  public static <T> List<T> run(
      Communicator processes, int threads, Function<Communicator, T> program) {
    int least = (int) processes.min(threads);
    int most = (int) processes.max(threads);
    if (least != most) {
      throw new BadInputException(
              "--threads is %d in one process and %d in another; give all the same"
                  .formatted(least, most))
          .onAllRanks();
    }
    if (threads == 1) {
      return List.of(program.apply(processes));
    }
    if (processes instanceof MpiCommunicator mpi) {
      mpi.yieldWhileWaiting();
    }
    Funnel funnel = new Funnel(processes, threads);
    return ThreadRanks.runFromThisThread(
        threads, local -> new HybridCommunicator(local, funnel).runRank(program));
  }

  private <T> T runRank(Function<Communicator, T> program) {
    try {
      return program.apply(this);
    } catch (Failure failure) {
      if (failure.isOnAllRanks()) {
        // A thread that ends would stop the others, for whose last messages other processes wait.
        threads.barrier();
      }
      throw failure;
    }
  }

  @Override
  public Transport transport() {
    return funnel.processes.transport();
  }

  @Override
  public Optional<Library> library() {
    return funnel.library;
  }

  @Override
  public int ranksInProcess() {
    return threads.size() * funnel.processes.ranksInProcess();
  }

  @Override
  protected void reduceOverRanks(double[] values, int count, Reduction reduction) {
    threads.allReduce(values, count, reduction);
    if (threads.isRoot()) {
      funnel.allReduce(values, count, reduction);
    }
    threads.barrier();
    System.arraycopy(funnel.reduced(), 0, values, 0, count);
  }

  @Override
  public long[][] allToAll(long[][] outgoing) {
    long[][] incoming = new long[size()][];
    funnel.outgoingWords[thread] = outgoing;
    funnel.incomingWords[thread] = incoming;
    threads.barrier();
    if (threads.isRoot()) {
      funnel.allToAll();
    }
    threads.barrier();
    return incoming;
  }

  @Override
  public void exchangePacked(PackedMessages outgoing, PackedMessages incoming) {
    funnel.outgoingPacked[thread] = outgoing;
    funnel.incomingPacked[thread] = incoming;
    threads.barrier();
    for (int t = 0; t < threads.size(); t++) {
      incoming.copyMessage(funnel.firstRank + t, funnel.outgoingPacked[t], rank());
    }
    if (threads.isRoot()) {
      funnel.exchangePacked();
    }
    threads.barrier();
  }

  @Override
  public Exchange open(Messages sends, Messages receives) {
    funnel.sends[thread] = sends;
    funnel.receives[thread] = receives;
    threads.barrier();
    if (threads.isRoot()) {
      funnel.open();
    }
    threads.barrier();
    return new FunneledExchange(threads, funnel, sends, receives);
  }

  /** Whoever joined the processes' job finalizes it, once {@link #run} has returned. */
  @Override
  public void close() {
    threads.close();
  }

  /** Only the main thread may call MPI, so this makes {@link #run} throw there. */
  @Override
  public void abort(int status) {
    threads.abort(status);
  }
}
