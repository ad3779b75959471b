package traceflow.comm;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import traceflow.failure.BadInputException;

/**
 * A rank that a launcher started: {@code mpirun}, {@code srun} or MPJ's.
 *
 * @param arguments the program's own arguments, without the launcher's
 */
public record Launch(Communicator comm, List<String> arguments) {
  private static final Set<String> MPJ_DEVICES = Set.of("smpdev", "niodev", "hybdev");
  private static final int MPJ_ARGUMENTS = 3;

  /** Joins the job, if a launcher started this process. */
  public static Optional<Launch> join(String[] args) {
    List<String> arguments = List.of(args);
    if (args.length >= MPJ_ARGUMENTS && args[0].matches("\\d+") && MPJ_DEVICES.contains(args[2])) {
      Communicator comm = new MpjCommunicator(new MpjLibrary(args));
      return Optional.of(new Launch(comm, arguments.subList(MPJ_ARGUMENTS, args.length)));
    }
    Map<String, String> environment = System.getenv();
    return announcedSize(environment)
        .map(size -> new Launch(joinMpi(environment, size), arguments));
  }

  /** How many ranks the launcher says it started. A single Slurm task needs no MPI. */
  private static Optional<String> announcedSize(Map<String, String> environment) {
    return Optional.ofNullable(environment.get("OMPI_COMM_WORLD_SIZE"))
        .or(() -> Optional.ofNullable(environment.get("PMI_SIZE")))
        .or(
            () ->
                Optional.ofNullable(environment.get("SLURM_STEP_NUM_TASKS"))
                    .filter(tasks -> !tasks.equals("1")));
  }

  private static Communicator joinMpi(Map<String, String> environment, String announced) {
    MpiFlavor flavor = MpiFlavor.ofLauncher(environment);
    Communicator comm = MpiCommunicator.join(flavor);
    if (!announced.equals(Integer.toString(comm.size()))) {
      comm.close();
      throw new BadInputException(
          ("the launcher started %s tasks, but %s sees a job of %d, so they do not match; use that"
                  + " library's own mpirun, or srun --mpi=pmix for Open MPI and --mpi=pmi2 for MPICH")
              .formatted(announced, flavor.title, comm.size()));
    }
    return comm;
  }
}
