package traceflow.cluster;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import traceflow.failure.BadInputException;
import traceflow.launch.MpiFlavor;

/**
 * What a cluster asks of a job. What is left open here is found out when the job is submitted.
 *
 * @param mpiLibrary the MPI library's path on the compute nodes
 * @param mpiPlugin what follows {@code srun --mpi=}
 * @param mpirun the command to use for mpirun, with its options
 * @param container an Apptainer image to run in place of this installation
 */
public record Site(
    Scheduler scheduler,
    Optional<String> partition,
    Optional<String> account,
    List<String> modules,
    List<String> directives,
    Optional<MpiFlavor> mpi,
    Optional<Path> mpiLibrary,
    Optional<String> mpiPlugin,
    Optional<String> mpirun,
    Optional<JobLauncher> starter,
    Optional<MemoryRequest> memoryRequest,
    Optional<Path> container) {
  /** How a job asks for its memory. */
  public enum MemoryRequest {
    /** For each node. */
    NODE,
    /** For each CPU, under Slurm. */
    CPU,
    NONE
  }

  /** Slurm refuses a second kind of request, so by default one among the directives is the only. */
  MemoryRequest chosenMemoryRequest() {
    boolean stated =
        directives.stream().anyMatch(line -> line.matches("(.*\\s)?--mem(-per-\\w+)?[= ].*"));
    return memoryRequest.orElse(stated ? MemoryRequest.NONE : MemoryRequest.NODE);
  }

  /** A name that can stand in a directive, where no quoting is safe under both schedulers. */
  public static String checkedName(String name, String origin) {
    if (!name.matches("[\\p{L}\\p{N}_.,@:+/=-]+")) {
      throw new BadInputException(origin + " may hold only letters, digits and _ . , @ : + / = -");
    }
    return name;
  }

  /** Text that cannot end its line of the script. */
  public static String checkedLine(String text, String origin) {
    if (text.isBlank() || text.chars().anyMatch(Character::isISOControl)) {
      throw new BadInputException(origin + " must be one line of text");
    }
    return text;
  }
}
