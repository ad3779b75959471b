package traceflow.cluster;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import traceflow.comm.MpiFlavor;
import traceflow.failure.BadInputException;

/**
 * What a cluster asks of a job. What is left open here is found out when the job is submitted.
 *
 * @param container an Apptainer image to run in place of this installation
 */
public record Site(
    Scheduler scheduler,
    Optional<String> partition,
    Optional<String> account,
    List<String> modules,
    List<String> directives,
    Optional<MpiFlavor> mpi,
    Optional<Starter> starter,
    Optional<Path> container) {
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
