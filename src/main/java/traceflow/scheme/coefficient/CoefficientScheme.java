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
import traceflow.discretization.Places;
import traceflow.discretization.StateArray;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.FluxOperator;
import traceflow.discretization.hybrid.GeneralCell;
import traceflow.discretization.hybrid.LinearTolerance;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.StepError;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.model.CoefficientModel;
import traceflow.model.FormulaModel;
import traceflow.nonlinear.Criterion;
import traceflow.nonlinear.NonlinearSolver;
import traceflow.partition.Subdomain;
import traceflow.scheme.AbstractScheme;
import traceflow.scheme.Numerics;
import traceflow.scheme.TraceScheme;

/**
 * Solves a model in coefficient form by the mixed-hybrid method. The coefficients are evaluated at
 * a state extrapolated in time, so a step usually needs only one linear solve.
 */
final class CoefficientScheme extends AbstractScheme implements TraceScheme {
  private static final double DEFAULT_TOLERANCE = 1e-8;

  /**
   * An unknown without storage has converged when a solve changes it by less than this fraction of
   * its size.
   */
  private static final double STEADY_TOLERANCE = 1e-6;

  private final CoefficientModel model;
  private final int n;
  private final TraceSystem system;
  private final FaceCoefficients faceCoefficients;
  private final PointCoefficients coefficients;
  private final CellGeometry geometry;
  private final FluxOperator fluxOperator;
  private final GeneralCell local;

  private final StepError stepError;
  private final LinearTolerance tolerance;
  private final Criterion steadyChange;
  private final NonlinearSolver picard;
  private final CellEquations equations =
      new CellEquations() {
        @Override
        public CellSystem of(int cell) {
          return fill(cell);
        }

        @Override
        public String equationName(int i) {
          return "the equation of " + model.unknowns().get(i);
        }
      };

  /**
   * The solution, by cell and unknown. Its change over the last step, and the predicted state at
   * which the coefficients are evaluated, have the same layout.
   */
  private final StateArray unknowns;

  private final StateArray changes;
  private final double[] predicted;

  /**
   * Whether each unknown has a time derivative. One without it is determined by the other unknowns
   * and the boundary conditions at the same instant.
   */
  private final boolean[] evolves;

  private final StateArray flux;
  private double endOfStep;

  /** Collective. */
  CoefficientScheme(Subdomain domain, CoefficientModel model, Numerics numerics, Timers timers) {
    super(domain, numerics, timers);
    this.model = model;

    n = checkedNames(model.unknowns()).size();
    domain.comm().runCollectively(() -> model.check(domain.mesh(), numerics.time().firstTime()));
    system = solution.add(new TraceSystem(new LocalDofs(domain), n, numerics.solver(), timers));
    faceCoefficients = new FaceCoefficients(domain, model, system.faces(), numerics.mobility());
    coefficients = new PointCoefficients(model);
    geometry = new CellGeometry(domain.mesh());
    fluxOperator = numerics.discretization().operator(numerics.quadrature());
    local = new GeneralCell(n, domain.mesh().mostFaces());
    List<StepError.Variable> variables =
        IntStream.range(0, n).<StepError.Variable>mapToObj(Unknown::new).toList();
    stepError =
        solution.add(
            new StepError(
                domain,
                variables,
                numerics.time().tolerance(),
                numerics.time().maxError(),
                0,
                true));
    tolerance = LinearTolerance.of(numerics.solver().tolerance().orElse(DEFAULT_TOLERANCE));
    double[] values = new double[n * domain.cellCount()];
    predicted = new double[values.length];
    evolves = new boolean[n];
    flux = solution.add(StateArray.onFaces("fluxes", n, system.faces().flux));
    double[] z = new double[n];
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      model.initial(geometry.load(cell).centroid(), z);
      System.arraycopy(z, 0, values, n * cell, n);
    }
    system.startFrom(values);
    unknowns = solution.add(StateArray.onCells("unknowns", n, values));
    changes = solution.add(StateArray.onCells("unknowns.change", n, new double[values.length]));
    steadyChange =
        new Criterion(
            "relative change of an unknown without storage",
            comm,
            at ->
                model.unknowns().get(at % n)
                    + " in "
                    + Places.cell(domain, at / n)
                    + "; check that the boundary conditions determine it");
    picard =
        new NonlinearSolver(
            "the Picard iteration", numerics.maxIterations(), monitor, this::iterate, steadyChange);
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
  protected void beginStep(Attempt attempt) {
    endOfStep = Attempt.justBefore(attempt.endTime);
    Arrays.fill(evolves, false);
  }

  @Override
  protected void solveStep(Attempt attempt) {
    for (int k = 0; k < predicted.length; k++) {
      predicted[k] = unknowns.accepted[k] + bdf.extrapolation() * changes.accepted[k];
    }
    // The first step has no upwind directions yet, so it is solved at least twice.
    if (!picard.solve(attempt, bdf.isFirstStep() ? 2 : 1)) {
      return;
    }
    system.updateFluxes();
    for (int j = 0; j < n; j++) {
      if (comm.any(evolves[j])) {
        stepError.estimate(j, attempt, bdf.isFirstStep());
      }
    }
  }

  private boolean iterate(Attempt attempt, int index) {
    timers.enter(Timers.Stage.ASSEMBLY);
    faceCoefficients.update(endOfStep, predicted);
    if (!system.solve(equations, bdf.traceExtrapolation(), tolerance, attempt)) {
      return false;
    }
    for (int k = 0; k < predicted.length; k++) {
      unknowns.trial[k] = predicted[k] + system.unknowns()[k];
      changes.trial[k] = unknowns.trial[k] - unknowns.accepted[k];
    }
    for (int j = 0; j < n; j++) {
      if (!comm.any(evolves[j])) {
        relinearize(j);
      }
    }
    steadyChange.checkLargest(STEADY_TOLERANCE);
    return true;
  }

  /**
   * Checks the Picard convergence of unknown j, which has no storage term, and takes the solution
   * as its next prediction if it has not converged. Shortening the step would not reduce the error
   * of such a prediction. Collective.
   */
  private void relinearize(int j) {
    double size = model.scale(j);
    for (int at = j; at < predicted.length; at += n) {
      size = Math.max(size, Math.abs(predicted[at]));
    }
    size = comm.max(size);
    double largest = 0;
    for (int at = j; at < predicted.length; at += n) {
      steadyChange.observe(at, Math.abs(system.unknowns()[at]) / size);
      largest = Math.max(largest, Math.abs(system.unknowns()[at]) / size);
    }
    if (comm.any(largest > STEADY_TOLERANCE)) {
      for (int at = j; at < predicted.length; at += n) {
        predicted[at] = unknowns.trial[at];
      }
    }
  }

  private CellSystem fill(int cell) {
    System.arraycopy(predicted, n * cell, local.value, 0, n);
    coefficients.evaluateWithDerivatives(geometry.load(cell).centroid(), endOfStep, local.value);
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
            storage - geometry.volume() * coefficients.sourceDerivatives[i * n + j];
        local.source[i] += storage * (bdf.memory() - bdf.extrapolation()) * changes.accepted[at];
        if (coefficients.diffuses[i * n + j]) {
          double[] tensor = coefficients.diffusion[i * n + j];
          fluxOperator.matrix(
              geometry, tensor, local.transmissibility, i * order + j, n * order, n);
        }
      }
      for (int face = 0; face * n < order; face++) {
        local.gravityFlux[face * n + i] = geometry.flux(face, coefficients.drift, 3 * i);
      }
    }
    return local;
  }

  /** The j-th unknown, for the error estimate. */
  private final class Unknown implements StepError.Variable {
    private final int j;

    Unknown(int j) {
      this.j = j;
    }

    @Override
    public String name() {
      return model.unknowns().get(j);
    }

    @Override
    public double trial(int cell) {
      return unknowns.trial[n * cell + j];
    }

    @Override
    public double extrapolated(int cell) {
      return unknowns.accepted[n * cell + j] + bdf.ratio() * changes.accepted[n * cell + j];
    }

    @Override
    public double scale() {
      return model.scale(j);
    }
  }

  @Override
  public TraceSystem system() {
    return system;
  }

  @Override
  public List<String> caseWarnings() {
    return model instanceof FormulaModel formulas && domain.mesh().sweep().isAxisymmetric()
        ? formulas.conditions().stream()
            .filter(condition -> faceCoefficients.touchesAxis(condition.group()))
            .map(
                condition ->
                    condition.origin() + " has no effect on the axis, where a face has no area")
            .toList()
        : List.of();
  }

  @Override
  public List<CellField> fields() {
    List<CellField> fields = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      int unknown = i;
      String name = model.unknowns().get(i);
      fields.add(CellField.scalar(name, "SI", cell -> unknowns.accepted[n * cell + unknown]));
      fields.add(CellField.flux(name + "_flux", "SI", domain, flux.accepted, i, n));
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
        integral += domain.owns(cell) ? domain.volume(cell) * unknowns.accepted[n * cell + j] : 0;
      }
      row[offset + j] = domain.comm().sum(integral);
    }
  }

  @Override
  public Map<String, Object> summary() {
    return Map.of();
  }
}
