package traceflow.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The changes that a command line makes to a case. */
final class Overrides {
  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Overrides a key of the case, as in mesh.refine=3. An empty value removes it.")
  private List<String> overrides = new ArrayList<>();

  List<String> list() {
    return overrides;
  }
}
