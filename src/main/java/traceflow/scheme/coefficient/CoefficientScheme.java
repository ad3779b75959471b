package traceflow.scheme.coefficient;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import traceflow.comm.Timers;
import traceflow.discretization.CellField;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.GeneralCell;
import traceflow.discretization.hybrid.RaviartThomas;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.discretization.time.StepError;
import traceflow.failure.BadInputException;
import traceflow.linalg.SolveOutcome;
import traceflow.mesh.CellGeometry;
import traceflow.model.CoefficientModel;
import traceflow.model.Numerics;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.TraceScheme;

/** One linear solve in each step, with the model's coefficients at an extrapolated state. */
public final class CoefficientScheme implements TraceScheme {
  private static final double DEFAULT_TOLERANCE = 1e-8;

  /** The solves of one step, and the share of its size by which a steady unknown may still move. */
  private static final int MAX_PASSES = 50;

  private static final double SETTLED = 1e-6;

  private final Subdomain domain;
  private final CoefficientModel model;
  private final int n;
  private final TraceSystem system;
  private final FaceCoefficients faceCoefficients;
  private final PointCoefficients coefficients;
  private final CellGeometry geometry;
  private final RaviartThomas element;
  private final GeneralCell local;
  private final Bdf bdf;
  private final StepError stepError;
  private final Component[] components;
  private final Timers timers;
  private final double tolerance;
  private final CellEquations equations = this::fill;

  /** By cell and unknown: the state, its last change, and the state that coefficients see. */
  private final double[] values;

  private final double[] lastChange;
  private final double[] predicted;

  /** Whether an unknown has a time derivative; one without follows the others at once. */
  private final boolean[] evolves;

  private final double[] acceptedFlux;
  private double endOfStep;

  /** Collective. */
  public CoefficientScheme(
      Subdomain domain, CoefficientModel model, Numerics numerics, Timers timers) {
    this.domain = domain;
    this.model = model;
    this.timers = timers;
    n = checkedNames(model.unknowns()).size();
    domain.comm().runCollectively(() -> model.check(domain.mesh(), numerics.time().firstTime()));
    system = new TraceSystem(new LocalDofs(domain), n, numerics.solver(), timers);
    faceCoefficients = new FaceCoefficients(domain, model, system.faces(), numerics.mobility());
    coefficients = new PointCoefficients(model);
    geometry = new CellGeometry(domain.mesh());
    element = new RaviartThomas(numerics.quadrature());
    local = new GeneralCell(n, domain.mesh().mostFaces());
    bdf = new Bdf(numerics.time().order());
    stepError = new StepError(domain, numerics.time().tolerance(), true);
    components = IntStream.range(0, n).mapToObj(Component::new).toArray(Component[]::new);
    tolerance = numerics.solver().tolerance().orElse(DEFAULT_TOLERANCE);
    values = new double[n * domain.cellCount()];
    lastChange = new double[values.length];
    predicted = new double[values.length];
    evolves = new boolean[n];
    acceptedFlux = new double[system.faces().flux.length];
    double[] z = new double[n];
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      model.initial(geometry.load(cell).center(), z);
      System.arraycopy(z, 0, values, n * cell, n);
    }
    system.startFrom(values);
  }

  private static List<String> checkedNames(List<String> names) {
    boolean valid =
        !names.isEmpty()
            && names.stream()
                .allMatch(name -> name.matches("\\w+") && !names.contains(name + "_flux"))
            && Set.copyOf(names).size() == names.size();
    if (!valid) {
      throw new BadInputException(
              "the model's unknowns are "
                  + names
                  + "; give distinct names of letters, digits and underscores")
          .onAllRanks();
    }
    return names;
  }

  @Override
  public void attempt(Attempt attempt) {
    bdf.begin(attempt);
    endOfStep = Attempt.justBefore(attempt.endTime);
    for (int k = 0; k < values.length; k++) {
      predicted[k] = values[k] + bdf.extrapolation() * lastChange[k];
    }
    // The first step has no directions of flow to go by, so it is solved twice at least.
    boolean settled = false;
    for (int pass = 0; !settled; pass++) {
      if (pass == MAX_PASSES) {
        attempt.failure =
            "the unknowns without storage do not settle; check that the boundaries determine them";
        return;
      }
      timers.enter(Timers.Stage.ASSEMBLY);
      faceCoefficients.update(endOfStep, predicted);
      SolveOutcome outcome =
          system.solve(equations, bdf.traceExtrapolation(), tolerance, Double.POSITIVE_INFINITY);
      if (!attempt.count(outcome, system.iterations())) {
        return;
      }
      settled = !moveSteadyUnknowns() && (pass > 0 || !bdf.isFirstStep());
    }
    system.updateFluxes();
    for (int j = 0; j < n; j++) {
      if (domain.comm().any(evolves[j])) {
        double error = stepError.of(components[j], model.scale(j), bdf.isFirstStep());
        attempt.error = Math.max(attempt.error, error);
      }
    }
  }

  /**
   * No shorter step brings an unknown without storage near its guess. So where it lies far from
   * that, the result becomes the guess. Collective.
   */
  private boolean moveSteadyUnknowns() {
    boolean moved = false;
    for (int j = 0; j < n; j++) {
      double change = 0;
      double size = model.scale(j);
      for (int at = j; at < values.length; at += n) {
        change = Math.max(change, Math.abs(system.unknowns()[at]));
        size = Math.max(size, Math.abs(predicted[at]));
      }
      if (!domain.comm().any(evolves[j])
          && domain.comm().max(change) > SETTLED * domain.comm().max(size)) {
        moved = true;
        for (int at = j; at < values.length; at += n) {
          predicted[at] = next(at);
        }
      }
    }
    return moved;
  }

  private CellSystem fill(int cell) {
    System.arraycopy(predicted, n * cell, local.value, 0, n);
    coefficients.evaluateWithSlopes(geometry.load(cell).center(), endOfStep, local.value);
    int order = n * geometry.faceCount();
    Arrays.fill(local.transmissibility, 0, order * order, 0);
    for (int i = 0; i < n; i++) {
      local.source[i] = geometry.volume() * coefficients.source[i];
      for (int j = 0; j < n; j++) {
        int at = n * cell + j;
        double storage = geometry.volume() * coefficients.storage[i * n + j] / bdf.implicitStep();
        evolves[j] |= storage != 0;
        local.derivative[i * n + j] = i == j ? 1 : 0;
        local.storage[i * n + j] =
            storage - geometry.volume() * coefficients.sourceSlopes[i * n + j];
        local.source[i] += storage * (bdf.memory() - bdf.extrapolation()) * lastChange[at];
        if (coefficients.diffuses[i * n + j]) {
          double[] tensor = coefficients.diffusion[i * n + j];
          element.inverseMass(
              geometry, tensor, local.transmissibility, i * order + j, n * order, n);
        }
      }
      for (int face = 0; face * n < order; face++) {
        local.gravityFlux[face * n + i] = geometry.flux(face, coefficients.drift, 3 * i);
      }
    }
    return local;
  }

  private double next(int at) {
    return predicted[at] + system.unknowns()[at];
  }

  /** The j-th unknown. */
  private final class Component implements StepError.Unknown {
    private final int j;

    Component(int j) {
      this.j = j;
    }

    @Override
    public double next(int cell) {
      return CoefficientScheme.this.next(n * cell + j);
    }

    @Override
    public double extrapolated(int cell) {
      return values[n * cell + j] + bdf.ratio() * lastChange[n * cell + j];
    }
  }

  @Override
  public void accept() {
    for (int k = 0; k < values.length; k++) {
      lastChange[k] = next(k) - values[k];
      values[k] = next(k);
    }
    System.arraycopy(system.faces().flux, 0, acceptedFlux, 0, acceptedFlux.length);
    system.accept();
    bdf.accept();
  }

  @Override
  public void visit(StateVisitor state) {
    state.cells("unknowns", n, values);
    state.cells("unknowns.change", n, lastChange);
    system.visit(state);
    state.faces("fluxes", n, acceptedFlux);
    bdf.visit(state);
    stepError.visit(state);
  }

  @Override
  public TraceSystem system() {
    return system;
  }

  @Override
  public List<CellField> fields() {
    List<CellField> fields = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      int unknown = i;
      String name = model.unknowns().get(i);
      fields.add(CellField.scalar(name, "SI", cell -> values[n * cell + unknown]));
      fields.add(CellField.flux(name + "_flux", "SI", domain, acceptedFlux, i, n));
    }
    return fields;
  }

  @Override
  public int material(int cell) {
    return domain.mesh().region(cell);
  }

  @Override
  public List<String> materialNames() {
    return domain.mesh().outline().regions().sets().stream()
        .map(names -> String.join(", ", new TreeSet<>(names)))
        .toList();
  }

  @Override
  public List<String> historyColumns() {
    return model.unknowns().stream().map(name -> "integral:" + name).toList();
  }

  @Override
  public void history(double[] row, int offset) {
    for (int j = 0; j < n; j++) {
      double integral = 0;
      for (int cell = 0; cell < domain.cellCount(); cell++) {
        integral += domain.owns(cell) ? domain.volume(cell) * values[n * cell + j] : 0;
      }
      row[offset + j] = domain.comm().sum(integral);
    }
  }

  @Override
  public Map<String, Object> summary() {
    return Map.of();
  }
}
