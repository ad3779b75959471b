package traceflow.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import traceflow.failure.BadInputException;
import traceflow.input.cases.FlashInput;
import traceflow.output.text.PhaseTable;

@Command(
    name = "flash",
    description = "Finds the phases of a fluid at one state.",
    footer =
        "%nExample: traceflow flash examples/compositional/fluids/methane-propane.toml --temperature 311 --pressure 69bar --fractions 0.5,0.5")
final class FlashCommand implements Callable<Integer> {
  private final Job job;

  @Parameters(paramLabel = "FLUID.toml", description = "The components.")
  private Path file = Path.of("");

  @Option(
      names = "--temperature",
      paramLabel = "T",
      required = true,
      description = "In K, or with a unit.")
  private String temperature = "";

  @Option(
      names = "--concentrations",
      paramLabel = "C",
      split = ",",
      description = "In mol/m3, in the file's order: a flash at given volume.")
  private List<String> concentrations = new ArrayList<>();

  @Option(
      names = "--pressure",
      paramLabel = "P",
      description = "In Pa, or with a unit: a flash at given pressure.")
  private @Nullable String pressure;

  @Option(
      names = "--fractions",
      paramLabel = "Z",
      split = ",",
      description = "The mole fractions that go with the pressure.")
  private List<String> fractions = new ArrayList<>();

  @Option(names = "--json", description = "Prints JSON in place of a table.")
  private boolean json;

  FlashCommand(Job job) {
    this.job = job;
  }

  @Override
  public Integer call() {
    return job.runOnce(
        () -> {
          if (concentrations.isEmpty() == (pressure == null)
              || fractions.isEmpty() != (pressure == null)) {
            throw new BadInputException(
                "give either --concentrations, or --pressure and --fractions");
          }
          FlashInput state =
              pressure == null
                  ? FlashInput.atVolume(file, temperature, concentrations)
                  : FlashInput.atPressure(file, temperature, pressure, fractions);
          state.warnings().forEach(job::warn);
          PhaseTable table = new PhaseTable(state.fluid(), state.flash());
          job.out().print(json ? table.toJson() : table.toText());
          return 0;
        });
  }
}
