package traceflow.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import traceflow.comm.Communicator;
import traceflow.comm.Transport;
import traceflow.failure.EnumNames;
import traceflow.failure.Numbers;
import traceflow.launch.Launch;
import traceflow.launch.Placement;
import traceflow.simulation.DryRun;
import traceflow.simulation.MemoryEstimate;
import traceflow.simulation.RankRun;

@Command(
    name = "check",
    description =
        "Reads and checks a case and its mesh, reports the mesh's quality and the memory, and runs nothing.",
    footer =
        "%nExample: traceflow check examples/mcwhorter.toml --set mesh.refine=7 --ranks 64 --transport mpi")
final class CheckCommand implements Callable<Integer> {
  private final Job job;

  @Mixin private CaseOptions caseOptions = new CaseOptions();
  @Mixin private RankOptions options = new RankOptions();

  CheckCommand(Job job) {
    this.job = job;
  }

  @Override
  public Integer call() {
    return job.runOnce(
        () -> {
          Placement placement = options.placement(job.launch().map(Launch::placement));
          int ranksInProcess = placement.ranksPerProcess(System.getenv());
          DryRun dryRun = DryRun.of(caseOptions.reference().read(), placement.ranks());
          MemoryEstimate memory = dryRun.memory();
          job.out()
              .println(
                  caseOptions.reference().file()
                      + " is valid: "
                      + dryRun.size()
                      + on(placement.ranks(), ranksInProcess, placement.transport()));
          job.out()
              .println(
                  "memory: about "
                      + Numbers.bytes(memory.total(ranksInProcess))
                      + " in all, and a heap of "
                      + Numbers.bytes(memory.heap(ranksInProcess))
                      + " is enough for each process");
          dryRun.quality().ifPresent(quality -> quality.describe().forEach(job.out()::println));
          dryRun.notes().forEach(job.out()::println);
          memory
              .shortfall(ranksInProcess)
              .ifPresent(reason -> job.warn("on this machine, " + reason));
          return 0;
        });
  }

  static String describe(RankRun run) {
    Communicator comm = run.domain().comm();
    return DryRun.sizeOf(run.domain()) + on(comm.size(), comm.ranksInProcess(), comm.transport());
  }

  private static String on(int ranks, int ranksInProcess, Transport transport) {
    boolean isHybrid = 1 < ranksInProcess && ranksInProcess < ranks;
    return " on %d %s (%s%s)"
        .formatted(
            ranks,
            ranks == 1 ? "rank" : "ranks",
            EnumNames.of(transport),
            isHybrid
                ? ", %d processes of %d threads".formatted(ranks / ranksInProcess, ranksInProcess)
                : "");
  }
}
