package traceflow.cluster;

import java.util.List;
import java.util.Optional;
import traceflow.comm.Launcher;
import traceflow.comm.MpiFlavor;

/** What starts a job's ranks. */
public enum Starter {
  SRUN,
  MPIRUN,
  /** One JVM on one node, with no MPI. */
  THREADS;

  /** Slurm's own launcher, unless it lacks the MPI's interface; threads where there is no MPI. */
  static Starter choose(Site site, Optional<MpiFlavor> mpi, int nodes) {
    if (mpi.isEmpty() && nodes == 1 && site.modules().isEmpty() && site.container().isEmpty()) {
      return THREADS;
    }
    if (site.scheduler() != Scheduler.SLURM) {
      return MPIRUN;
    }
    return slurmOffers(plugin(mpi.orElse(MpiFlavor.OPENMPI))) ? SRUN : MPIRUN;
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

  /** The shell words that come before the program. */
  String prefix(Site site, MpiFlavor mpi, int ranks) {
    Scheduler scheduler = site.scheduler();
    // A module brings its own.
    String mpirun = site.modules().isEmpty() ? Launcher.mpirunName(mpi, System.getenv()) : "mpirun";
    boolean open = mpi == MpiFlavor.OPENMPI;
    return switch (this) {
      // --kill-on-bad-exit would take status 75 for a failure, and replace it with that of the
      // kill.
      case SRUN -> "srun --mpi=" + plugin(mpi) + " --wait=5";
      case MPIRUN ->
          mpirun
              + " -np "
              + ranks
              + (scheduler == Scheduler.PBS ? " -machinefile \"$PBS_NODEFILE\"" : "")
              + (open
                  ? " -x PATH -x TRACEFLOW_OPTS ${JAVA_HOME:+-x JAVA_HOME} ${LD_LIBRARY_PATH:+-x LD_LIBRARY_PATH}"
                  : "");
      // Under Slurm, only a job step gets the signals of scancel.
      case THREADS -> scheduler == Scheduler.SLURM ? "srun --cpus-per-task=" + ranks : "";
    };
  }
}
