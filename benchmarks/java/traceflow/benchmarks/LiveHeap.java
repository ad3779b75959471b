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
 * Under mpirun, prints the least, mean and greatest live heap of the ranks, and its prediction, in
 * MB. A thread collects the garbage again and again, so it also meets the files being written.
 */
public final class LiveHeap implements Observer {
  private static final int STEPS = 3;

  private final AtomicLong most = new AtomicLong();

  public static void main(String[] args) throws IOException {
    Communicator comm =
        Launch.detect(args, System.getenv()).orElseThrow().join(System.err::println);
    Case strip = StripSystem.midway(Integer.parseInt(args[0]), STEPS);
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
    MinMeanMax spread = MinMeanMax.of(comm, heap.most.get() / 1e6);
    if (comm.isRoot()) {
      System.out.println(
          spread.min() + " " + spread.mean() + " " + spread.max() + " " + predicted / 1e6);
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
      most.accumulateAndGet(
          ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(), Math::max);
      LockSupport.parkNanos(20_000_000);
    }
  }
}
