package traceflow.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import traceflow.failure.BadInputException;
import traceflow.output.folder.ResultFolder;
import traceflow.report.EclipseSummary;
import traceflow.report.Report;

@Command(
    name = "report",
    description = "Writes the offline page of a run that has ended or is still going.",
    footer = "%nExample: traceflow report results/mcwhorter")
final class ReportCommand implements Callable<Integer> {
  private final Job job;

  @Parameters(paramLabel = "DIR", description = "The result folder.")
  private Path folder = Path.of("");

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Where to write; report.html in the folder by default.")
  private @Nullable Path out;

  ReportCommand(Job job) {
    this.job = job;
  }

  @Override
  public Integer call() {
    return job.runOnce(
        () -> {
          if (!Files.exists(folder.resolve(ResultFolder.SUMMARY))) {
            throw new BadInputException(
                folder
                    + " has no "
                    + ResultFolder.SUMMARY
                    + "; name the result folder of a run that has started");
          }
          if (out != null && !out.toString().matches("(?i).*\\.html?")) {
            throw new BadInputException("--out is " + out + "; name a file that ends in .html");
          }
          Path file = out != null ? out : folder.resolve(ResultFolder.REPORT);
          Report.write(new ResultFolder(folder), file);
          if (out == null) {
            EclipseSummary.write(new ResultFolder(folder));
          }
          job.out().println(file);
          return 0;
        });
  }
}
