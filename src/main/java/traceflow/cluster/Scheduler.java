package traceflow.cluster;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import traceflow.failure.BadInputException;
import traceflow.failure.EnumNames;
import traceflow.launch.Shell;

/** The batch systems. */
public enum Scheduler {
  SLURM("sbatch", "scontrol requeue \"$SLURM_JOB_ID\""),
  /** Only operators may use qrerun, so a job requeues by submitting its script again. */
  PBS("qsub", "qsub \"$0\"");

  /** The memory in MiB that Slurm reports for a node whose memory is not configured. */
  private static final long UNMANAGED = 1;

  /** Slurm counts each CPU as a socket unless told otherwise. A real node has at most this many. */
  private static final int MAX_SOCKETS = 8;

  private final String submitter;

  /** The shell command with which a job requeues itself. */
  final String requeueCommand;

  Scheduler(String submitter, String requeueCommand) {
    this.requeueCommand = requeueCommand;
    this.submitter = submitter;
  }

  String template() {
    return EnumNames.of(this) + ".template";
  }

  /**
   * Returns the memory to request for each node, in MiB. It is empty if Slurm does not manage
   * memory, since it would then reject any request.
   */
  Optional<Long> memoryRequest(long needed, Optional<String> partition) {
    long largest = this == SLURM ? slurmNodes("%m", partition).max().orElse(needed) : needed;
    if (largest < needed && largest != UNMANAGED) {
      throw new BadInputException(
          "the job needs %d MiB on a node, but the largest has %d; use more nodes, with fewer ranks on each"
              .formatted(needed, largest));
    }
    return largest == UNMANAGED ? Optional.empty() : Optional.of(needed);
  }

  /** The sockets of a node, as far as the scheduler knows them, and otherwise 1. */
  int sockets(Optional<String> partition) {
    long least = this == SLURM ? slurmNodes("%X", partition).min().orElse(1) : 1;
    return 1 <= least && least <= MAX_SOCKETS ? (int) least : 1;
  }

  /** A number that sinfo gives for each kind of node. */
  private static LongStream slurmNodes(String field, Optional<String> partition) {
    List<String> command =
        new ArrayList<>(List.of("sinfo", "--noheader", "--exact", "--format=" + field));
    partition.ifPresent(name -> command.add("--partition=" + name));
    return Shell.ask(command).stream()
        .flatMap(String::lines)
        .map(String::strip)
        .filter(line -> line.matches("\\d{1,12}"))
        .mapToLong(Long::parseLong);
  }

  /** Submits a script, and returns the scheduler's reply. */
  String submit(Path script) {
    Shell.Reply reply =
        Shell.run(List.of(submitter, script.toAbsolutePath().toString()))
            .orElseThrow(
                () ->
                    new BadInputException(
                        "there is no "
                            + submitter
                            + " on the PATH; submit from a login node, or print the script with --dry-run"));
    if (reply.status() != 0) {
      throw new BadInputException(
          submitter + " refused the job; --dry-run prints its script. It said: " + reply.text());
    }
    return reply.text();
  }
}
