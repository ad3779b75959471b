package traceflow.simulation;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Machine;
import traceflow.comm.MinMeanMax;
import traceflow.comm.Reduction;
import traceflow.comm.Timers;
import traceflow.discretization.time.Attempt;
import traceflow.failure.Failure;
import traceflow.failure.Numbers;
import traceflow.input.cases.Case;
import traceflow.model.CoefficientModel;
import traceflow.model.CompositionalModel;
import traceflow.model.Model;
import traceflow.model.Numerics;
import traceflow.model.PorousModel;
import traceflow.model.TwoPhaseModel;
import traceflow.output.text.Summary;
import traceflow.partition.Decomposition;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.Scheme;
import traceflow.scheme.coefficient.CoefficientScheme;
import traceflow.scheme.compositional.ImpecScheme;
import traceflow.scheme.compositional.ImplicitScheme;
import traceflow.scheme.coupled.CoupledScheme;
import traceflow.scheme.dg.DgScheme;
import traceflow.scheme.sequential.SequentialScheme;

/** One rank's part in a run: its subdomain, its scheme and its steps. All is collective. */
public final class RankRun {
  /**
   * The lengths to try for the last step of a run that ends early, as shares of the one before. A
   * short step is solved sooner, and fails less often.
   */
  private static final double[] LAST_STEPS = {0.25, 0.05, 0.01, 0.001};

  private final Case definition;
  private final Timers timers = new Timers();
  private final long startNanos = System.nanoTime();
  private final Subdomain domain;
  private final Scheme scheme;
  private final Probes probes;
  private final TimeStepController stepControl;
  private final List<String> unusedMaterials;
  private final Attempt attempt = new Attempt();
  private long solves;
  private long iterations;
  private boolean warnedOfFixedStep;
  private boolean warnedOfStall;
  private boolean warnedOfState;
  private String preconditioner = "";

  /** Reads the mesh and checks the case against it. Touches no output. */
  public RankRun(Communicator comm, Case definition) {
    this.definition = definition;
    definition.requireFit(comm);
    MemoryEstimate.of(comm, definition, comm.size()).requireFit(comm);
    domain =
        Decomposition.of(comm, definition.mesh(), definition.refinements(), definition.partition());
    scheme = schemeOf(definition.model(), definition.numerics());
    unusedMaterials =
        definition.model() instanceof PorousModel flow
            ? unusedMaterials(flow.materials())
            : List.of();
    probes = new Probes(domain, scheme, definition.probes());
    stepControl = new TimeStepController(definition.numerics().time(), definition.model());
  }

  private Scheme schemeOf(Model model, Numerics numerics) {
    if (model instanceof CoefficientModel own) {
      return new CoefficientScheme(domain, own, numerics, timers);
    }
    return switch (numerics.scheme()) {
      case COUPLED -> new CoupledScheme(domain, (TwoPhaseModel) model, numerics, timers);
      case SEQUENTIAL -> new SequentialScheme(domain, (TwoPhaseModel) model, numerics, timers);
      case IMPEC -> new ImpecScheme(domain, (CompositionalModel) model, numerics, timers);
      case IMPLICIT -> new ImplicitScheme(domain, (CompositionalModel) model, numerics, timers);
      case DG -> new DgScheme(domain, (TwoPhaseModel) model, numerics, timers);
    };
  }

  Probes probes() {
    return probes;
  }

  public Subdomain domain() {
    return domain;
  }

  public Scheme scheme() {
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
    solves = state.count("linear_solves", solves);
    iterations = state.count("linear_iterations", iterations);
  }

  /** Tells what is doubtful in the case, and how its mesh was read. */
  public void introduce(Observer observer) {
    warnings().forEach(observer::warn);
    definition.mesh().remarks().forEach(observer::note);
  }

  private Stream<String> warnings() {
    return Stream.concat(definition.warnings().stream(), unusedMaterials.stream());
  }

  private List<String> unusedMaterials(List<PorousModel.Material> materials) {
    double[] counts = new double[materials.size()];
    IntStream.range(0, domain.cellCount()).forEach(cell -> counts[scheme.material(cell)]++);
    domain.comm().allReduce(counts, counts.length, Reduction.SUM);
    return IntStream.range(0, counts.length)
        .filter(k -> counts[k] == 0)
        .mapToObj(
            k ->
                materials.get(k).origin()
                    + " fills no cell: its where holds nowhere, or later materials cover it")
        .toList();
  }

  /** Which scheme was chosen and why; nothing if the case names it. */
  public Optional<String> schemeChoice() {
    Numerics numerics = definition.numerics();
    return numerics.reason().isEmpty()
        ? Optional.empty()
        : Optional.of("scheme: " + lowerCase(numerics.scheme()) + ", since " + numerics.reason());
  }

  /** Steps to the end time, and stores nothing. */
  public void advance(Observer observer) {
    while (!stepControl.isFinished()) {
      step(observer);
    }
  }

  /** Tries steps until one is good, and returns the linear iterations of them all. */
  int step(Observer observer) {
    int spent = 0;
    String cause = "";
    do {
      stepControl.planStep(attempt);
      spent += tryStep();
      if (stepControl.isFixed()
          && !warnedOfFixedStep
          && (attempt.failed() || stepControl.step() > 2 * attempt.maxStableStep)) {
        observer.warn(doubtAboutFixedStep());
        warnedOfFixedStep = true;
      }
      cause = attempt.failed() ? attempt.failure : cause;
    } while (!stepControl.acceptOrReject(attempt));
    scheme.accept();
    if (!warnedOfStall && stepControl.isStalling() && !cause.isEmpty()) {
      observer.warn(
          "at t = %s s the steps keep failing, and have shrunk to %s s: %s; another scheme.name may do better"
              .formatted(
                  Numbers.brief(stepControl.time()),
                  Numbers.rounded(stepControl.step(), 2),
                  cause));
      warnedOfStall = true;
    }
    if (!warnedOfState && !scheme.warning().isEmpty()) {
      observer.warn(scheme.warning() + " (at t = " + Numbers.brief(stepControl.time()) + " s)");
      warnedOfState = true;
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
    observer.stepped(stepControl, spent);
    return spent;
  }

  /**
   * Ends a run early by one more step, which is solved as exactly as a snapshot needs. Returns its
   * linear iterations, or nothing if no such step can be taken.
   */
  OptionalInt lastStep() {
    int spent = 0;
    for (double share : LAST_STEPS) {
      stepControl.planLast(attempt, share);
      try {
        spent += tryStep();
        if (stepControl.acceptOrReject(attempt)) {
          scheme.accept();
          return OptionalInt.of(spent);
        }
      } catch (Failure failure) {
        // A shorter step may end before the cause of a failure that all ranks share.
        if (!failure.isOnAllRanks()) {
          throw failure;
        }
      } finally {
        timers.enter(Timers.Stage.OUTPUT);
      }
    }
    return OptionalInt.empty();
  }

  /** Returns the linear iterations. */
  private int tryStep() {
    scheme.attempt(attempt);
    solves += attempt.solves;
    iterations += attempt.iterations;
    return attempt.iterations;
  }

  /** That of the fields as they are now; 0 if the model has no masses. */
  double massError() {
    return (double) scheme.summary().getOrDefault(Scheme.MASS_ERROR, 0.0);
  }

  private String doubtAboutFixedStep() {
    String problem =
        attempt.failed()
            ? attempt.failure + ", so such steps are taken in parts"
            : "steps over " + Numbers.rounded(attempt.maxStableStep, 2) + " s may oscillate";
    return "at t = %s s with the fixed time.step, %s; without that key the step adapts"
        .formatted(Numbers.brief(stepControl.time()), problem);
  }

  /** The figures so far. */
  public Summary summary(String status) {
    Communicator comm = domain.comm();
    Summary summary =
        new Summary(status)
            .put("cells", domain.mesh().outline().cellCount())
            .put("faces", domain.faces().globalCount())
            .put("ranks", comm.size())
            .put("cores", Machine.cores(comm))
            .put("transport", lowerCase(comm.transport()))
            .put("exchange", lowerCase(definition.partition().exchange()))
            .put("scheme", lowerCase(definition.numerics().scheme()))
            .put("preconditioner", scheme.preconditioner())
            .put("time", stepControl.time())
            .put("steps", stepControl.steps())
            .put("rejected_steps", stepControl.rejectedSteps())
            .put("linear_solves", solves)
            .put("linear_iterations", iterations)
            .put("wall_seconds", comm.max(seconds()));
    comm.library()
        .ifPresent(mpi -> summary.put("mpi_library", mpi.path()).put("mpi_version", mpi.version()));
    List<String> notes = Stream.concat(warnings(), definition.mesh().remarks().stream()).toList();
    if (!notes.isEmpty()) {
      summary.put("input_notes", notes);
    }
    scheme.summary().forEach(summary::put);
    Map<String, Object> stages = new LinkedHashMap<>();
    timers.spread(comm).forEach((stage, spread) -> stages.put(lowerCase(stage), spread.toMap()));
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

  private static String lowerCase(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
