package traceflow.cluster;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import traceflow.failure.BadInputException;
import traceflow.launch.MpiFlavor;

/**
 * The settings of a cluster. Those that are empty are detected or defaulted at submission.
 *
 * @param mpiLibrary the MPI library's path on the compute nodes
 * @param mpiPlugin the value of {@code srun --mpi=}
 * @param mpirun the command to use for mpirun, with its options
 * @param sockets the sockets of a node, each of which gets a process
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
    Optional<JobLauncher> launcher,
    Optional<MemoryRequest> memoryRequest,
    Optional<Integer> sockets,
    Optional<Path> container) {
  /** How a job asks for its memory. */
  public enum MemoryRequest {
    /** Per node. */
    NODE,
    /** Per CPU, which only Slurm supports. */
    CPU,
    NONE
  }

  /**
   * Returns the kind of memory request. The default is none if the user's directives already
   * request memory, because Slurm rejects two kinds of request in one job.
   */
  MemoryRequest chosenMemoryRequest() {
    boolean stated =
        directives.stream().anyMatch(line -> line.matches("(.*\\s)?--mem(-per-\\w+)?[= ].*"));
    return memoryRequest.orElse(stated ? MemoryRequest.NONE : MemoryRequest.NODE);
  }

  /**
   * Whether the user's own mpirun command or directives may count or place the tasks, as in {@code
   * mpiexec --ppn 64}. They are then taken to mean a task for each rank.
   */
  boolean placesTasks() {
    String option = "(.*\\s)?(-[cn]|--ntasks|--cpus-per-task|--distribution).*|.*select=.*";
    return mpirun.isPresent() || directives.stream().anyMatch(line -> line.matches(option));
  }

  /** Validates a name for a scheduler directive, in which no quoting works for both schedulers. */
  public static String checkedName(String name, String origin) {
    if (!name.matches("[\\p{L}\\p{N}_.,@:+/=-]+")) {
      throw new BadInputException(origin + " may hold only letters, digits and _ . , @ : + / = -");
    }
    return name;
  }

  /** Validates that text is a single line, so that it cannot add commands to the script. */
  public static String checkedLine(String text, String origin) {
    if (text.isBlank() || text.chars().anyMatch(Character::isISOControl)) {
      throw new BadInputException(origin + " must be one line of text");
    }
    return text;
  }
}
