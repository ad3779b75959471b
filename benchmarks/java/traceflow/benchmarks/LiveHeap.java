package traceflow.benchmarks;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.MinMeanMax;
import traceflow.input.cases.Case;
import traceflow.launch.Launch;
import traceflow.output.folder.OutputLock;
import traceflow.simulation.MemoryEstimate;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;
import traceflow.simulation.Stop;
import traceflow.simulation.StoredRun;
import traceflow.simulation.TimeStepController;

/**
 * Run under mpirun, this prints the minimum, mean and maximum over the ranks of the peak live heap,
 * and its prediction, in MB. After the last step a thread repeatedly collects garbage and samples
 * the heap, so that the peak includes the writing of the results.
 */
public final class LiveHeap implements Observer {
  private static final int STEPS = 3;

  private final AtomicLong peak = new AtomicLong();

  public static void main(String[] args) throws IOException {
    Communicator comm =
        Launch.detect(args, System.getenv()).orElseThrow().join(System.err::println);
    Case strip = StripSystem.fromExactProfile(Integer.parseInt(args[0]), STEPS);
    double predicted = MemoryEstimate.of(comm, strip, comm.size()).liveBytes(1);
    Path folder =
        Path.of(
            comm.broadcast(
                0, comm.isRoot() ? Files.createTempDirectory("traceflow").toString() : ""));
    LiveHeap heap = new LiveHeap();
    new StoredRun(
            new RankRun(comm, strip),
            OutputLock.of(comm, folder, OutputLock.IfTaken.REFUSE, heap::warn).folder(),
            heap,
            Stop.never())
        .advance(false);
    MinMeanMax statistics = MinMeanMax.of(comm, heap.peak.get() / 1e6);
    if (comm.isRoot()) {
      System.out.println(
          statistics.min()
              + " "
              + statistics.mean()
              + " "
              + statistics.max()
              + " "
              + predicted / 1e6);
      try (Stream<Path> files = Files.walk(folder)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
    comm.close();
  }

  @Override
  public void stepped(TimeStepController stepControl, int iterations) {
    if (stepControl.steps() == STEPS) {
      Thread watch = new Thread(this::watch);
      watch.setDaemon(true);
      watch.start();
    }
  }

  private void watch() {
    while (true) {
      System.gc();
      peak.accumulateAndGet(
          ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(), Math::max);
      LockSupport.parkNanos(20_000_000);
    }
  }
}
