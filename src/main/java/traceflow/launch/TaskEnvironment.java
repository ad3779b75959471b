package traceflow.launch;

import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The environment variables that {@code mpirun}, {@code srun} or HPE's PALS set for a task. */
record TaskEnvironment(Map<String, String> variables) {
  private static final Pattern SHELL = Pattern.compile("(ba|da|k|z|c|tc|fi)?sh");

  /** The variables that describe one task, which a job started from that task must not inherit. */
  private static final Pattern OF_ONE_TASK =
      Pattern.compile(
          "PMI_(RANK|SIZE|FD|JOBID|LOCAL_\\w+)|PMIX_(RANK|NAMESPACE|SERVER_\\w+)"
              + "|SLURM_(STEP_\\w+|PTY_\\w+|TASK_PID|PROCID)");

  static void removeFrom(Map<String, String> environment) {
    environment.keySet().removeIf(OF_ONE_TASK.asMatchPredicate());
  }

  /** Whether this process is a rank of an MPI job. A single task of {@code srun} needs no MPI. */
  boolean isRank() {
    if (has("OMPI_COMM_WORLD_SIZE") || (has("MPI_LOCALNRANKS") && has("PMI_SIZE"))) {
      return true;
    }
    return !isTypedIntoSlurmShell()
        && size().map(tasks -> tasks > 1).orElse(has("PALS_RANKID") || has("PMIX_RANK"));
  }

  /**
   * After {@code srun --pty bash} the task is the interactive shell. A command that is typed into
   * it inherits the task's variables, but no other task runs that command.
   */
  private boolean isTypedIntoSlurmShell() {
    return has("SLURM_PTY_PORT")
        && number("SLURM_TASK_PID")
            .flatMap(ProcessHandle::of)
            .map(ProcessHandle::info)
            .filter(TaskEnvironment::isInteractiveShell)
            .isPresent();
  }

  /** A shell is taken as interactive if its only arguments are options: no script or command. */
  private static boolean isInteractiveShell(ProcessHandle.Info process) {
    String name = String.valueOf(Path.of(process.command().orElse("")).getFileName());
    return SHELL.matcher(name).matches()
        && process.arguments().stream().flatMap(Stream::of).allMatch(word -> word.startsWith("-"));
  }

  /** How many tasks the launcher started; PALS and other PMIx launchers may not say. */
  Optional<Integer> size() {
    return number("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS");
  }

  boolean isInSlurmStep() {
    return has("SLURM_STEP_NUM_TASKS");
  }

  int rank() {
    return number("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PALS_RANKID", "PMIX_RANK", "SLURM_PROCID")
        .orElse(0);
  }

  /**
   * Infers the MPI from the launcher: MPICH and its derivatives use PMI, and Open MPI uses PMIx.
   */
  MpiFlavor flavor() {
    boolean pmi =
        !has("OMPI_COMM_WORLD_SIZE") && (has("PMI_SIZE") || has("PALS_RANKID") || has("PALS_APID"));
    return MpiFlavor.requested(variables).orElse(pmi ? MpiFlavor.MPICH : MpiFlavor.OPENMPI);
  }

  private boolean has(String name) {
    return variables.containsKey(name);
  }

  /** The first of these variables that holds a whole number. */
  private Optional<Integer> number(String... names) {
    return Stream.of(names)
        .map(variables::get)
        .filter(Objects::nonNull)
        .filter(text -> text.matches("\\d{1,9}"))
        .map(Integer::valueOf)
        .findFirst();
  }
}
