package traceflow.cluster;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import traceflow.failure.BadInputException;
import traceflow.launch.MpiFlavor;
import traceflow.launch.Mpirun;
import traceflow.launch.Shell;

/** What starts a job's ranks. */
public enum JobLauncher {
  SRUN,
  MPIRUN,
  /** One JVM on one node, with no MPI. */
  THREADS,
  /** Traceflow itself, as MPJ Express's ranks. */
  MPJ;

  /**
   * With the site's KillOnBadExit, srun would kill the other ranks when the first exits with 75,
   * and return the status of that kill. Ranks that outlive a failed one are ended by --wait.
   */
  private static final String SRUN_OPTIONS = " --kill-on-bad-exit=0 --wait=5";

  /** Slurm's own launcher, unless it lacks the MPI's interface; threads where there is no MPI. */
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

  /** Slurm also lists a plugin whose library is missing; a trial that starts no job finds that. */
  private static boolean slurmOffers(String plugin) {
    return Shell.ask(List.of("srun", "--mpi=list")).orElse(plugin).contains(plugin)
        && Shell.run(List.of("srun", "--mpi=" + plugin, "--test-only", "true"))
            .filter(trial -> trial.text().contains("Invalid MPI type"))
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

  /** The shell words that come before the program. */
  String prefix(Site site, MpiFlavor mpi, int ranks) {
    return switch (this) {
      case SRUN -> "srun --mpi=" + site.mpiPlugin().orElse(plugin(mpi)) + SRUN_OPTIONS;
      case MPIRUN -> mpirun(site, mpi, ranks) + (mpi == MpiFlavor.OPENMPI ? exports() : "");
      // Under Slurm, only a job step gets the signals of a plain scancel --signal.
      case THREADS ->
          site.scheduler() == Scheduler.SLURM ? "srun --mpi=none --cpus-per-task=" + ranks : "";
      case MPJ -> "";
    };
  }

  /** The options that tell {@code traceflow run} of the ranks that it must start itself. */
  List<String> runOptions(int ranks) {
    return switch (this) {
      case SRUN, MPIRUN -> List.of();
      case THREADS -> List.of("--ranks=" + ranks);
      case MPJ -> List.of("--ranks=" + ranks, "--transport=mpj");
    };
  }

  private static String mpirun(Site site, MpiFlavor mpi, int ranks) {
    if (site.mpirun().isPresent()) {
      // The MPI standard fixes only -n.
      return Shell.line(List.of(site.mpirun().get().strip().split("\\s+"))) + " -n " + ranks;
    }
    // A module brings its own mpirun, and without one Debian's may be named by its flavour.
    String name =
        Optional.of(mpi)
            .filter(flavor -> site.modules().isEmpty())
            .flatMap(flavor -> Mpirun.find(Optional.of(flavor), System.getenv()))
            .map(found -> String.valueOf(found.program().getFileName()))
            .orElse("mpirun");
    String nodes = site.scheduler() == Scheduler.PBS ? " -machinefile \"$PBS_NODEFILE\"" : "";
    return name + " -np " + ranks + nodes;
  }

  /** Open MPI warns of a variable that it should pass on and that is not set. */
  private static String exports() {
    return Mpirun.EXPORTED.stream()
        .map(name -> " \\\n  ${" + name + ":+-x " + name + "}")
        .collect(Collectors.joining());
  }
}
