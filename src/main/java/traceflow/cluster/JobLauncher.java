package traceflow.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import traceflow.failure.BadInputException;
import traceflow.launch.MpiFlavor;
import traceflow.launch.Mpirun;
import traceflow.launch.Shell;

/** The program that starts a batch job's ranks. */
public enum JobLauncher {
  SRUN,
  MPIRUN,
  /** One JVM on one node, with no MPI. */
  THREADS,
  /** Traceflow starts the ranks itself, under MPJ Express. */
  MPJ;

  /**
   * If the site sets KillOnBadExit, srun would kill the other ranks when the first exits with
   * status 75 (stopped), and report that kill instead. --wait still ends ranks that outlive a
   * failed one.
   */
  private static final String SRUN_OPTIONS = " --kill-on-bad-exit=0 --wait=5";

  /**
   * Chooses the default launcher: threads on one node without MPI, srun if Slurm has the process
   * management plugin that the MPI needs, and mpirun otherwise.
   */
  static JobLauncher choose(Site site, Optional<MpiFlavor> mpi, int nodes) {
    if (site.mpirun().isPresent()) {
      return MPIRUN;
    }
    boolean noMpi = mpi.isEmpty() && site.mpiLibrary().isEmpty() && site.mpiPlugin().isEmpty();
    if (noMpi && nodes == 1 && site.modules().isEmpty() && site.container().isEmpty()) {
      return THREADS;
    }
    if (site.scheduler() != Scheduler.SLURM) {
      return MPIRUN;
    }
    boolean offered =
        site.mpiPlugin().isPresent() || slurmOffers(plugin(mpi.orElse(MpiFlavor.OPENMPI)));
    return offered ? SRUN : MPIRUN;
  }

  /**
   * Whether srun has a plugin. Slurm also lists plugins whose library is missing, so the plugin is
   * tried with --test-only, which starts no job.
   */
  private static boolean slurmOffers(String plugin) {
    return Shell.ask(List.of("srun", "--mpi=list")).orElse(plugin).contains(plugin)
        && Shell.run(List.of("srun", "--mpi=" + plugin, "--test-only", "true"))
            .filter(reply -> reply.text().contains("Invalid MPI type"))
            .isEmpty();
  }

  private static String plugin(MpiFlavor mpi) {
    return mpi == MpiFlavor.OPENMPI ? "pmix" : "pmi2";
  }

  void requireFit(Site site, int nodes) {
    if (this == THREADS && nodes > 1) {
      throw new BadInputException(
          "threads cannot span " + nodes + " nodes; choose srun, mpirun or mpj as the launcher");
    }
    if (this == SRUN && site.scheduler() != Scheduler.SLURM) {
      throw new BadInputException("srun belongs to Slurm; choose mpirun as the launcher");
    }
    if (this == MPJ && nodes > 1 && site.container().isPresent()) {
      throw new BadInputException(
          "MPJ Express cannot start containers on other nodes; choose srun or mpirun as the launcher");
    }
  }

  boolean usesNativeMpi() {
    return this == SRUN || this == MPIRUN;
  }

  /** Whether all ranks share one JVM. On one node, MPJ Express uses its multicore device. */
  boolean isOneProcess(int nodes) {
    return !usesNativeMpi() && nodes == 1;
  }

  /**
   * The number of ranks in each process. The default gives a process to each socket, so that its
   * heap is in that socket's memory, or to fewer if the ranks do not divide evenly among them.
   *
   * @param asked the value of --threads
   */
  int threads(Site site, int nodes, int ranksPerNode, Optional<Integer> asked) {
    if (asked.isPresent()) {
      if (ranksPerNode % asked.get() != 0) {
        throw new BadInputException(
            "%d ranks on a node do not fill processes of %d threads; change --threads or --ranks-per-node"
                .formatted(ranksPerNode, asked.get()));
      }
      if (this == THREADS && asked.get() != ranksPerNode) {
        throw new BadInputException(
            "several processes need MPI; load it and choose srun or mpirun as the launcher, or leave out --threads");
      }
      return asked.get();
    }
    if (this == THREADS) {
      return ranksPerNode;
    }
    if (isOneProcess(nodes) || site.placesTasks()) {
      return 1;
    }
    int processes = site.sockets().orElseGet(() -> site.scheduler().sockets(site.partition()));
    while (ranksPerNode % processes != 0) {
      processes--;
    }
    return ranksPerNode / processes;
  }

  /** The shell words that come before the program. */
  String prefix(Site site, MpiFlavor mpi, int processes, int threads) {
    // Since Slurm 22.05, srun does not take this option from the job.
    String cpus = " --cpus-per-task=" + threads;
    return switch (this) {
      case SRUN ->
          "srun --mpi="
              + site.mpiPlugin().orElse(plugin(mpi))
              + SRUN_OPTIONS
              + (threads > 1 ? cpus : "");
      case MPIRUN ->
          mpirun(site, mpi, processes, threads) + (mpi == MpiFlavor.OPENMPI ? exports() : "");
      // Under Slurm, a plain scancel --signal reaches only job steps, so run the JVM as one.
      case THREADS -> site.scheduler() == Scheduler.SLURM ? "srun --mpi=none" + cpus : "";
      case MPJ -> "";
    };
  }

  /** Returns the options that tell {@code traceflow run} which ranks to start itself. */
  List<String> runOptions(int processes, int threads) {
    List<String> options = new ArrayList<>();
    if (!usesNativeMpi()) {
      options.add("--ranks=" + processes * threads);
    }
    if (this == MPJ) {
      options.add("--transport=mpj");
    }
    if (threads > 1) {
      options.add("--threads=" + threads);
    }
    return options;
  }

  private static String mpirun(Site site, MpiFlavor mpi, int processes, int threads) {
    if (site.mpirun().isPresent()) {
      // The MPI standard specifies only the option -n.
      return Shell.line(List.of(site.mpirun().get().strip().split("\\s+"))) + " -n " + processes;
    }
    // A module provides its own mpirun. Otherwise use the one on the PATH, which Debian may name
    // mpirun.openmpi or mpirun.mpich.
    String name =
        Optional.of(mpi)
            .filter(flavor -> site.modules().isEmpty())
            .flatMap(flavor -> Mpirun.find(Optional.of(flavor), System.getenv()))
            .map(found -> String.valueOf(found.program().getFileName()))
            .orElse("mpirun");
    String nodes = site.scheduler() == Scheduler.PBS ? " -machinefile \"$PBS_NODEFILE\"" : "";
    // Open MPI may bind a process to one core. MPICH does not bind, and Intel MPI divides the node.
    String binding = threads > 1 && mpi == MpiFlavor.OPENMPI ? " --bind-to none" : "";
    return name + " -np " + processes + nodes + binding;
  }

  /** Exports each variable with -x only if it is set, because Open MPI warns about unset ones. */
  private static String exports() {
    return Mpirun.EXPORTED.stream()
        .map(name -> " \\\n  ${" + name + ":+-x " + name + "}")
        .collect(Collectors.joining());
  }
}
