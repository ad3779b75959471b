package traceflow.cli;

import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.launch.Launch;
import traceflow.launch.Watchdog;

/** The {@code traceflow} command. */
@Command(
    name = "traceflow",
    description = "Two-phase flow in porous media, on any number of ranks.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    footer =
        "%nExample: traceflow init mcwhorter && traceflow run mcwhorter.toml%n%nExit status: 0 finished, 1 the run failed, 2 bad input or usage, 75 stopped early and can be resumed.")
public final class Main {
  private Main() {}

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"traceflow " + Objects.requireNonNullElse(version, "(unpackaged)")};
    }
  }

  public static void main(String[] args) {
    Locale.setDefault(Locale.ROOT);
    Watchdog.start();
    System.exit(execute(args, System.out, System.err));
  }

  /** Runs a command line, as one rank of a job if a launcher started this process. */
  static int execute(String[] args, PrintStream out, PrintStream err) {
    Optional<Launch> launch;
    try {
      launch = Launch.detect(args, System.getenv());
    } catch (Failure failure) {
      err.println("error: " + failure.getMessage());
      return failure.exitStatus();
    }
    Job job = new Job(launch.map(Launch::arguments).orElse(List.of(args)), launch, out, err);
    CommandLine commands =
        new CommandLine(new Main())
            .addSubcommand(new InitCommand(job))
            .addSubcommand(new ImportCommand(job))
            .addSubcommand(new RunCommand(job))
            .addSubcommand(new CheckCommand(job))
            .addSubcommand(new ReportCommand(job))
            .addSubcommand(new VerifyCommand(job))
            .addSubcommand(new SubmitCommand(job))
            .addSubcommand(new ScalingCommand(job))
            .addSubcommand(new FlashCommand(job))
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setOut(new PrintWriter(job.out(), true, StandardCharsets.UTF_8))
            .setErr(new PrintWriter(job.err(), true, StandardCharsets.UTF_8))
            .setParameterExceptionHandler(
                (error, ignored) -> job.runOnce(() -> reportUsage(error)));
    return job.finish(commands.execute(job.arguments().toArray(String[]::new)));
  }

  private static int reportUsage(ParameterException error) {
    CommandLine command = error.getCommandLine();
    command.getErr().println("error: " + error.getMessage());
    UnmatchedArgumentException.printSuggestions(error, command.getErr());
    command.getErr().println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return BadInputException.EXIT_STATUS;
  }
}
