package traceflow.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import traceflow.failure.BadInputException;
import traceflow.input.cases.CaseReference;
import traceflow.output.folder.OutputLock;
import traceflow.output.folder.ResultFolder;

/** The options that choose the result folder and what happens to existing results. */
final class FolderOptions {
  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The result folder; by default a new one under results/.")
  private @Nullable Path out;

  @Option(
      names = "--resume",
      description =
          "Continues from the folder's newest valid checkpoint, or from the start if it has none.")
  private boolean resume;

  Path wanted(CaseReference reference) {
    if (out != null) {
      return out;
    }
    Path standard = Path.of("results", reference.name());
    Path beside = reference.file().resolveSibling(ResultFolder.SUMMARY).toAbsolutePath();
    if (resume && reference.file().endsWith(ResultFolder.CASE) && Files.exists(beside)) {
      return Objects.requireNonNull(beside.getParent());
    }
    return resume ? OutputLock.latest(standard) : standard;
  }

  OutputLock.IfTaken ifTaken(boolean overwrite) {
    if (overwrite && resume) {
      throw new BadInputException("--overwrite would delete what --resume needs; give one of them");
    }
    if (overwrite || resume) {
      return resume ? OutputLock.IfTaken.RESUME : OutputLock.IfTaken.OVERWRITE;
    }
    return out == null ? OutputLock.IfTaken.RENAME : OutputLock.IfTaken.REFUSE;
  }
}
