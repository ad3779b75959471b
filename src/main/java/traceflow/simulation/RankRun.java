package traceflow.simulation;

import com.carrotsearch.hppc.BitMixer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Machine;
import traceflow.comm.MinMeanMax;
import traceflow.comm.Timers;
import traceflow.discretization.time.Attempt;
import traceflow.failure.EnumNames;
import traceflow.failure.Failure;
import traceflow.failure.Numbers;
import traceflow.flow.rock.InactiveCells;
import traceflow.flow.rock.MeshQuality;
import traceflow.fracture.FractureNetwork;
import traceflow.input.cases.Case;
import traceflow.mesh.Mesh;
import traceflow.output.text.Summary;
import traceflow.partition.Decomposition;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.Scheme;
import traceflow.scheme.catalog.ReplaceableScheme;

/**
 * One rank's part of a run: its subdomain, its scheme and the time loop. Every rank must make the
 * same calls, since all but the accessors are collective.
 */
public final class RankRun {
  /**
   * The lengths to try for the last step of a run that ends early, as fractions of the one before.
   * A short step is solved sooner, and fails less often.
   */
  private static final double[] FINAL_STEP_FRACTIONS = {0.25, 0.05, 0.01, 0.001};

  /** This many cells give the share of flat ones to about 1%, in a few milliseconds. */
  private static final int ADVICE_SAMPLE = 1000;

  private final Case definition;
  private final Timers timers = new Timers();
  private final long startNanos = System.nanoTime();
  private final InactiveCells inactive;
  private final FractureNetwork fractures;
  private final Subdomain domain;
  private final ReplaceableScheme scheme;
  private final StepEfficiency efficiency;
  private final Probes probes;
  private final TimeStepController stepControl;
  private final List<String> schemeWarnings;
  private final Attempt attempt = new Attempt();
  private long solves;
  private long iterations;
  private boolean warnedOfFixedStep;

  /** The scheme's state checks that have given their warning. */
  private final BitSet warnedChecks = new BitSet();

  private String preconditioner = "";

  /** Reads and partitions the mesh, and checks the case against it. It writes no output. */
  public RankRun(Communicator comm, Case definition) {
    this.definition = definition;
    definition.requireFit(comm);
    MemoryEstimate.of(comm, definition, comm.size()).requireFit(comm);
    inactive = definition.inactiveCells(comm);
    fractures = new FractureNetwork(comm, definition.mesh(), definition.model());
    domain =
        Decomposition.of(
            comm,
            definition.mesh(),
            definition.refinements(),
            definition.partition(),
            definition.sweep(),
            inactive,
            fractures::embedIn);
    definition.cellData().fetch(domain.mesh());
    scheme = new ReplaceableScheme(domain, definition.model(), definition.numerics(), timers);
    schemeWarnings = scheme.caseWarnings();
    probes = new Probes(domain, scheme, definition.probes());
    stepControl =
        new TimeStepController(definition.numerics().time(), definition.model(), scheme.monitor());
    efficiency = new StepEfficiency(comm, definition, scheme, stepControl);
  }

  Probes probes() {
    return probes;
  }

  public Subdomain domain() {
    return domain;
  }

  /** The scheme that takes the next step. */
  public Scheme scheme() {
    return scheme.current();
  }

  /** A view that stays valid if the scheme is replaced. */
  ReplaceableScheme output() {
    return scheme;
  }

  Case definition() {
    return definition;
  }

  TimeStepController stepControl() {
    return stepControl;
  }

  Timers timers() {
    return timers;
  }

  /** This rank's wall time since it began to read the mesh. */
  double seconds() {
    return (System.nanoTime() - startNanos) * 1e-9;
  }

  void visit(StateVisitor state) {
    stepControl.visit(state);
    scheme.visit(state);
    efficiency.visit(state);
    solves = state.count("linear_solves", solves);
    iterations = state.count("linear_iterations", iterations);
  }

  /** Sends the observer the warnings about the case, and the notes on its mesh. */
  public void reportInputMessages(Observer observer) {
    warnings().forEach(observer::warn);
    notes().forEach(observer::note);
  }

  private Stream<String> notes() {
    return Stream.of(
            definition.notes(), definition.mesh().notes(), inactive.notes(), fractures.notes())
        .flatMap(List::stream);
  }

  private Stream<String> warnings() {
    return Stream.concat(definition.warnings().stream(), schemeWarnings.stream());
  }

  /** The quality of the mesh, from a sample of about this many cells if it has more. */
  MeshQuality quality(long most) {
    Mesh mesh = domain.mesh();
    long stride = (mesh.outline().cellCount() - 1) / most + 1;
    return MeshQuality.of(
        domain.comm(),
        mesh,
        cell ->
            domain.owns(cell)
                && !mesh.isSegment(cell)
                && BitMixer.mix64(mesh.cellId(cell)) % stride == 0,
        definition.model());
  }

  /** A line that names a cell shape that would serve better, if there is one. */
  public Optional<String> meshAdvice() {
    return quality(ADVICE_SAMPLE).advice(definition.mesh(), definition.model());
  }

  /**
   * A line that says which scheme was chosen by default and why. It is empty if the case names the
   * scheme, or if the default needs no reason.
   */
  public Optional<String> schemeChoice() {
    Numerics numerics = definition.numerics();
    return numerics.reason().isEmpty()
        ? Optional.empty()
        : Optional.of("scheme: " + numerics.scheme().name() + ", since " + numerics.reason());
  }

  /**
   * Sends a line for each attempted step and each nonlinear iteration. All ranks must call it, or
   * none.
   */
  public void monitor(Consumer<String> lines) {
    scheme.printTo(lines);
  }

  /** Steps to the end time, and stores nothing. */
  public void advance(Observer observer) {
    advanceTo(Double.POSITIVE_INFINITY, observer);
  }

  /** As {@link #advance}, but stops after the first step that reaches a time in s. */
  public void advanceTo(double time, Observer observer) {
    while (!stepControl.isFinished() && stepControl.time() < time) {
      step(observer);
    }
  }

  /** Attempts a step until one is accepted, and returns the linear iterations of all attempts. */
  int step(Observer observer) {
    int stepIterations = 0;
    boolean isAccepted;
    do {
      stepControl.planStep(attempt);
      stepIterations += tryStep();
      if (stepControl.isFixed()
          && !warnedOfFixedStep
          && (attempt.failed() || stepControl.step() > 2 * attempt.maxStep())) {
        observer.warn(fixedStepWarning());
        warnedOfFixedStep = true;
      }
      isAccepted = stepControl.acceptOrReject(attempt);
      if (isAccepted) {
        scheme.accept();
      }
      efficiency.count(attempt, isAccepted, observer);
    } while (!isAccepted);
    for (int k = 0; k < scheme.stateChecks().size(); k++) {
      String warning = warnedChecks.get(k) ? "" : scheme.stateChecks().get(k).get();
      if (!warning.isEmpty()) {
        observer.warn(warning + " (at t = " + Numbers.brief(stepControl.time()) + " s)");
        warnedChecks.set(k);
      }
    }
    if (definition.numerics().solver().choosesPreconditioner()
        && !preconditioner.equals(scheme.preconditioner())) {
      preconditioner = scheme.preconditioner();
      observer.note(
          "preconditioner: "
              + preconditioner
              + ", chosen as the faster at step "
              + stepControl.steps());
    }
    timers.enter(Timers.Stage.OUTPUT);
    observer.stepped(stepControl, stepIterations);
    return stepIterations;
  }

  /**
   * Takes the final step of a run that ends early, solved to the tighter tolerance of a snapshot.
   * Returns its linear iterations, or nothing if every attempt fails.
   */
  OptionalInt lastStep() {
    int stepIterations = 0;
    for (double fraction : FINAL_STEP_FRACTIONS) {
      stepControl.planLast(attempt, fraction);
      try {
        stepIterations += tryStep();
        if (stepControl.acceptOrReject(attempt)) {
          scheme.accept();
          return OptionalInt.of(stepIterations);
        }
      } catch (Failure failure) {
        // If all ranks saw the failure they can retry, and a shorter step may end before its cause.
        if (!failure.isOnAllRanks()) {
          throw failure;
        }
      } finally {
        timers.enter(Timers.Stage.OUTPUT);
      }
    }
    return OptionalInt.empty();
  }

  /** Attempts the planned step, and returns its linear iterations. */
  private int tryStep() {
    if (scheme.monitor().isOn()) {
      scheme
          .monitor()
          .print(
              "step %d: from t = %s s, over %s s"
                  .formatted(
                      stepControl.steps() + 1,
                      Numbers.rounded(attempt.startTime, 6),
                      Numbers.rounded(attempt.step, 3)));
    }
    scheme.attempt(attempt);
    solves += attempt.linearSolves();
    iterations += attempt.linearIterations();
    return attempt.linearIterations();
  }

  /**
   * The relative material balance error of the accepted state, or 0 if the model has no such
   * balance.
   */
  double massError() {
    return (double) scheme.summary().getOrDefault(Scheme.MASS_ERROR, 0.0);
  }

  private String fixedStepWarning() {
    String problem =
        attempt.failed()
            ? attempt.failure() + ", so such steps are taken in parts"
            : "steps over " + Numbers.rounded(attempt.maxStep(), 2) + " s may oscillate";
    return "at t = %s s with the fixed time.step, %s; without that key the step adapts"
        .formatted(Numbers.brief(stepControl.time()), problem);
  }

  /** The summary of the run so far. */
  public Summary summary(String status) {
    Communicator comm = domain.comm();
    Summary summary =
        new Summary(status)
            .put("cells", domain.mesh().outline().cellCount())
            .put("fracture_segments", domain.mesh().segmentTotals().segments())
            .put("faces", domain.faces().globalCount())
            .put("ranks", comm.size())
            .put("processes", comm.size() / comm.ranksInProcess())
            .put("threads", comm.ranksInProcess())
            .put("cores", Machine.cores(comm))
            .put("transport", EnumNames.of(comm.transport()))
            .put("exchange", EnumNames.of(definition.partition().exchange()))
            .put("scheme", scheme.numerics().scheme().name())
            .put("preconditioner", scheme.preconditioner())
            .put("time", stepControl.time())
            .put("steps", stepControl.steps())
            .put("rejected_steps", stepControl.rejectedSteps())
            .put("linear_solves", solves)
            .put("linear_iterations", iterations)
            .put("wall_seconds", comm.max(seconds()));
    efficiency.changeTime().ifPresent(time -> summary.put("implicit_from", time));
    comm.library()
        .ifPresent(mpi -> summary.put("mpi_library", mpi.path()).put("mpi_version", mpi.version()));
    List<String> notes = Stream.concat(warnings(), notes()).toList();
    if (!notes.isEmpty()) {
      summary.put("input_notes", notes);
    }
    scheme.summary().forEach(summary::put);
    Map<String, Object> stages = new LinkedHashMap<>();
    timers
        .statistics(comm)
        .forEach((stage, spread) -> stages.put(EnumNames.of(stage), spread.toMap()));
    long[] neighbors = Arrays.stream(domain.faces().neighbors()).asLongStream().toArray();
    Communicator.Traffic traffic = comm.traffic();
    return summary
        .put("timers", stages)
        .put("messages_sent", (long) comm.sum((double) traffic.messages()))
        .put("bytes_sent", (long) comm.sum((double) traffic.bytes()))
        .put("peak_memory_bytes", MinMeanMax.of(comm, Machine.peakMemory()).toMap())
        .put("faces_per_rank", MinMeanMax.of(comm, domain.ownedFaceCount()).toMap())
        .put(
            "neighbors",
            Stream.of(comm.gather(neighbors))
                .map(ranks -> LongStream.of(ranks).boxed().toList())
                .toList());
  }
}
