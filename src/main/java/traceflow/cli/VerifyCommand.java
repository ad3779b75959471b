package traceflow.cli;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Spelling;
import traceflow.verify.Verification;

@Command(
    name = "verify",
    description = "Prints errors and orders of convergence against exact solutions.",
    footer = "%nExample: traceflow verify mcwhorter --levels 0-3 --set solver.method=gmres")
final class VerifyCommand implements Callable<Integer> {
  private static final Pattern LEVELS = Pattern.compile("(\\d{1,2})(?:-(\\d{1,2}))?");

  /** The names of the studies, for the help. */
  static final class Names implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Verification.all().keySet().iterator();
    }
  }

  private final Job job;

  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      completionCandidates = Names.class,
      description = "One of ${COMPLETION-CANDIDATES}; all by default.")
  private @Nullable String name;

  @Option(
      names = "--levels",
      paramLabel = "FIRST-LAST",
      description = "The refinements to run, as in 0-3.")
  private @Nullable String levels;

  @Mixin private Overrides overrides = new Overrides();
  @Mixin private RankOptions options = new RankOptions();

  VerifyCommand(Job job) {
    this.job = job;
  }

  @Override
  public Integer call() {
    return job.run(
        options,
        () -> {
          List<Verification> studies = studies();
          Optional<int[]> range = Optional.ofNullable(levels).map(VerifyCommand::range);
          return comm -> {
            studies.forEach(study -> verify(comm, study, range));
            return 0;
          };
        },
        Optional.empty());
  }

  private void verify(Communicator comm, Verification study, Optional<int[]> range) {
    String report;
    try (Progress progress = new Progress(comm, job.err())) {
      report = study.report(comm, range, overrides.list(), progress);
    }
    if (comm.isRoot()) {
      job.out().println(report);
    }
  }

  private List<Verification> studies() {
    Map<String, Verification> all = Verification.all();
    if (name == null) {
      return List.copyOf(all.values());
    }
    Verification study = all.get(name);
    if (study == null) {
      throw new BadInputException(
          "there is no study '" + name + "'; " + Spelling.suggest(name, all.keySet()));
    }
    return List.of(study);
  }

  private static int[] range(String text) {
    Matcher parts = LEVELS.matcher(text);
    if (parts.matches()) {
      int first = Integer.parseInt(parts.group(1));
      int last = parts.group(2) == null ? first : Integer.parseInt(parts.group(2));
      if (first <= last) {
        return new int[] {first, last};
      }
    }
    throw new BadInputException(
        "--levels is '" + text + "'; give one level, or a rising range such as 0-3");
  }
}
