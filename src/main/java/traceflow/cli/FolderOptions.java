package traceflow.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import traceflow.failure.BadInputException;
import traceflow.input.CaseReference;
import traceflow.output.Claim;

/** Where results go, and what becomes of those that are there. */
final class FolderOptions {
  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The result folder; by default a new one under results/.")
  private @Nullable Path out;

  @Option(names = "--overwrite", description = "Replaces the results that the folder holds.")
  private boolean overwrite;

  @Option(
      names = "--resume",
      description =
          "Goes on from the folder's newest whole checkpoint, or from the start if it has none.")
  private boolean resume;

  Path wanted(CaseReference reference) {
    Path standard = Path.of("results", reference.name());
    return out != null ? out : resume ? Claim.latest(standard) : standard;
  }

  Claim.IfTaken ifTaken() {
    if (overwrite && resume) {
      throw new BadInputException("--overwrite would delete what --resume needs; give one of them");
    }
    if (overwrite || resume) {
      return resume ? Claim.IfTaken.RESUME : Claim.IfTaken.OVERWRITE;
    }
    return out == null ? Claim.IfTaken.RENAME : Claim.IfTaken.REFUSE;
  }
}
