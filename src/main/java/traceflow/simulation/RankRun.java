package traceflow.simulation;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Spread;
import traceflow.comm.ThreadRanks;
import traceflow.comm.Timers;
import traceflow.failure.Failure;
import traceflow.failure.Numbers;
import traceflow.failure.RunFailedException;
import traceflow.input.Case;
import traceflow.model.CoefficientModel;
import traceflow.model.TwoPhaseModel;
import traceflow.output.ResultFolder;
import traceflow.output.Summary;
import traceflow.partition.Decomposition;
import traceflow.partition.Subdomain;
import traceflow.scheme.Attempt;
import traceflow.scheme.Scheme;
import traceflow.scheme.coefficient.CoefficientScheme;
import traceflow.scheme.coupled.CoupledScheme;

/** One rank's part in a run: its subdomain, its scheme and the time loop. All is collective. */
public final class RankRun {
  private final Case definition;
  private final Timers timers = new Timers();
  private final long startNanos = System.nanoTime();
  private final Subdomain domain;
  private final Scheme scheme;
  private final Clock clock;
  private long solves;
  private long iterations;

  /** Reads the mesh and checks the case against it. Touches no output. */
  public RankRun(Communicator comm, Case definition) {
    this.definition = definition;
    domain =
        Decomposition.of(comm, definition.mesh(), definition.refinements(), definition.partition());
    scheme =
        definition.model() instanceof TwoPhaseModel twoPhase
            ? new CoupledScheme(domain, twoPhase, definition.numerics(), timers)
            : new CoefficientScheme(
                domain, (CoefficientModel) definition.model(), definition.numerics(), timers);
    clock = new Clock(definition.numerics().time());
  }

  public Subdomain domain() {
    return domain;
  }

  public Scheme scheme() {
    return scheme;
  }

  /** Steps to the end time, and stores nothing. */
  public void advance(Observer observer) {
    Attempt attempt = new Attempt();
    boolean warned = false;
    String preconditioner = "";
    long reported = iterations;
    while (!clock.isFinished()) {
      clock.plan(attempt);
      scheme.attempt(attempt);
      solves += attempt.solves;
      iterations += attempt.iterations;
      if (clock.isFixed()
          && !warned
          && (attempt.failed() || clock.step() > 2 * attempt.stableStep)) {
        observer.warn(doubtAboutFixedStep(attempt));
        warned = true;
      }
      if (clock.judge(attempt)) {
        scheme.accept();
        if (definition.numerics().solver().choosesPreconditioner()
            && !preconditioner.equals(scheme.system().preconditioner())) {
          preconditioner = scheme.system().preconditioner();
          observer.note(
              "preconditioner: "
                  + preconditioner
                  + ", chosen as the faster at step "
                  + clock.steps());
        }
        timers.enter(Timers.Stage.OUTPUT);
        observer.stepped(clock, (int) (iterations - reported));
        reported = iterations;
      }
    }
  }

  private String doubtAboutFixedStep(Attempt attempt) {
    String problem =
        attempt.failed()
            ? attempt.failure + ", so such steps are taken in parts"
            : "steps over " + Numbers.rounded(attempt.stableStep, 2) + " s may oscillate";
    return "at t = %s s with the fixed time.step, %s; without that key the step adapts"
        .formatted(Numbers.brief(clock.time()), problem);
  }

  /** Steps to the end time and stores the results; after a failure, those up to it. */
  public Summary advance(Observer observer, ResultFolder folder) {
    timers.enter(Timers.Stage.OUTPUT);
    Recorder recorder = new Recorder(folder, domain, scheme, definition.asRun(), observer);
    Summary running = summary("running");
    running.write(folder, domain.comm());
    try {
      recorder.stepped(clock, 0);
      advance(recorder);
    } catch (RuntimeException | Error problem) {
      if (problem instanceof Failure failure && failure.isOnAllRanks()) {
        keepResults(recorder, folder, failure);
      } else if (!(problem instanceof ThreadRanks.Aborted)) {
        // The other ranks cannot be asked for their figures any more.
        running
            .put("status", "failed")
            .put("error", problem.toString())
            .writeAlone(folder, domain.comm().rank(), problem);
      }
      throw problem;
    }
    Summary summary = summary("finished");
    summary.write(folder, domain.comm());
    return summary;
  }

  private void keepResults(Recorder recorder, ResultFolder folder, Failure failure) {
    try {
      summary("failed")
          .put("error", String.valueOf(failure.getMessage()))
          .write(folder, domain.comm());
      recorder.store(clock.time());
    } catch (RunFailedException alsoFailed) {
      failure.addSuppressed(alsoFailed);
    }
  }

  /** The figures so far. */
  public Summary summary(String status) {
    Communicator comm = domain.comm();
    Summary summary =
        new Summary(status)
            .put("cells", domain.mesh().outline().cellCount())
            .put("faces", domain.faces().globalCount())
            .put("ranks", comm.size())
            .put("transport", lowerCase(comm.transport()))
            .put("preconditioner", scheme.system().preconditioner())
            .put("time", clock.time())
            .put("steps", clock.steps())
            .put("rejected_steps", clock.rejectedSteps())
            .put("linear_solves", solves)
            .put("linear_iterations", iterations)
            .put("wall_seconds", comm.max((System.nanoTime() - startNanos) * 1e-9));
    scheme.summary().forEach(summary::put);
    Map<String, Object> stages = new LinkedHashMap<>();
    timers.spread(comm).forEach((stage, spread) -> stages.put(lowerCase(stage), spread.toMap()));
    long[] neighbors = Arrays.stream(domain.faces().neighbors()).asLongStream().toArray();
    return summary
        .put("timers", stages)
        .put("messages_sent", (long) comm.sum((double) comm.messagesSent()))
        .put("bytes_sent", (long) comm.sum((double) comm.bytesSent()))
        .put("faces_per_rank", Spread.of(comm, domain.ownedFaceCount()).toMap())
        .put(
            "neighbors",
            Stream.of(comm.gather(neighbors))
                .map(ranks -> LongStream.of(ranks).boxed().toList())
                .toList());
  }

  private static String lowerCase(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
