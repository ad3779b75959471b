package traceflow.cli;

import java.nio.file.Path;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import traceflow.input.cases.CaseReference;

/** The case file and its overrides on the command line. */
final class CaseOptions {
  @Parameters(
      paramLabel = "CASE.toml",
      description = "The case file, or an Eclipse deck that ends in .DATA.")
  private Path file = Path.of("");

  @Mixin private Overrides overrides = new Overrides();

  CaseReference reference() {
    return new CaseReference(file, overrides.list());
  }
}
