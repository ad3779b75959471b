package traceflow.scheme.twophase;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Timers;
import traceflow.discretization.CellField;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.discretization.time.StepError;
import traceflow.flow.StepRates;
import traceflow.mesh.CellGeometry;
import traceflow.model.Numerics;
import traceflow.model.PorousModel;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.physics.Compressibility;
import traceflow.physics.RockLaw;
import traceflow.scheme.TraceScheme;

/**
 * The frame of a scheme for two-phase flow. A scheme finds a flux for each face and phase; this
 * class moves the phases by them, judges the result and reports it.
 */
public abstract class TwoPhaseScheme implements TraceScheme {
  /** How far a phase's share may fall below its bound by rounding. */
  private static final double ROUNDING = 1e-14;

  protected final Parts parts;
  protected final Subdomain domain;
  protected final Communicator comm;
  protected final PhaseState state;
  protected final Bdf bdf;
  protected final SolverTolerances accuracy;
  protected final Timers timers;

  private final MassBalance balance;
  private final WellRecord wellRecord;
  private final StepError stepError;
  private final StepError.Unknown[] unknowns;
  private final StepRates rates;
  private final boolean hasOpening;
  private final Runnable moveConditions;

  /** The fluxes of the last accepted step, which a failed attempt must not disturb. */
  private final double[] acceptedFlux;

  /** A cell that the last move took out of its bounds, or -1. */
  private int violator;

  /** Collective. {@code order} is that of the backward differentiation formula. */
  protected TwoPhaseScheme(
      Subdomain domain, TwoPhaseModel model, Numerics numerics, int order, Timers timers) {
    this.domain = domain;
    this.timers = timers;
    comm = domain.comm();
    parts = Parts.of(domain, model, numerics.quadrature());
    state = parts.state();
    bdf = new Bdf(order);
    accuracy = new SolverTolerances(domain, parts.medium(), numerics.solver().tolerance());
    balance = new MassBalance(parts);
    wellRecord = new WellRecord(parts.wells(), model);
    stepError =
        new StepError(
            domain,
            numerics.time().tolerance(),
            numerics.scheme() != Numerics.SchemeName.SEQUENTIAL);
    unknowns = ErrorControlledVariables.of(parts, bdf);
    rates = new StepRates(bdf);
    hasOpening = comm.any(parts.boundaries().fixPressure());
    acceptedFlux = new double[2 * parts.ports().traceCount()];
    moveConditions =
        () -> {
          parts.boundaries().moveTo(rates, parts.properties());
          parts.sources().moveTo(rates);
          parts.wells().moveTo(rates);
        };
    // Finds mistakes before any output.
    Attempt first = new Attempt();
    first.begin(0, numerics.time().firstTime(), false, false);
    beginStep(first);
    checkSealed(first);
  }

  /** By trace and phase, ghosts too: the flux of the step being tried, out of the first cell. */
  protected abstract double[] flux();

  /** Shows the scheme's own state. */
  protected abstract void visitOwn(StateVisitor visitor);

  /** Makes the scheme's own part of the last attempt current. */
  protected abstract void acceptOwn();

  /** Sets the step's formula, its conditions and the accuracy to aim at. Collective. */
  protected final void beginStep(Attempt attempt) {
    bdf.begin(attempt);
    if (bdf.memory() > 0 && comm.any(memoryLeavesBounds())) {
      bdf.dropOrder();
    }
    rates.begin(attempt.startTime, attempt.endTime);
    comm.runCollectively(moveConditions);
    if (bdf.memory() > 0 && comm.any(rates.hasReversed())) {
      bdf.dropOrder();
      rates.begin(attempt.startTime, attempt.endTime);
      comm.runCollectively(moveConditions);
    }
    accuracy.begin(stepError.expected(), mustFill(attempt), bdf.implicitStep());
  }

  /**
   * Whether a step may leave no defect: it is stored, or the wells that could make it up may be
   * about to shut.
   */
  protected final boolean mustFill(Attempt attempt) {
    return attempt.endsInSnapshot
        || (attempt.precedesChange
            && !hasOpening
            && !parts.medium().isCompressible()
            && parts.wells().linkCount() > 0);
  }

  private boolean memoryLeavesBounds() {
    double memory = bdf.memory();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int phase = 0; phase < 2; phase++) {
        int at = 2 * cell + phase;
        double taken = -memory * state.lastChange[at];
        if (taken > ROUNDING / 1000
            && taken
                > parts
                    .medium()
                    .volumeFraction(cell, phase, state.shares[at], state.pressure[cell])) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Whether nothing sets the level of the pressure. The prescribed flows must then cancel, with the
   * properties as they are now. Collective.
   */
  protected final boolean checkSealed(Attempt attempt) {
    boolean isRigid =
        !hasOpening && !(parts.medium().isCompressible() && comm.any(hasCompliance()));
    double net = isRigid ? balance.netInflow() : 0;
    parts.wells().setBalanced(isRigid && net == 0);
    if (!isRigid || parts.wells().holdPressure()) {
      return false;
    }

    parts.wells().relieve(net);
    if (net != 0 && !parts.wells().holdPressure()) {
      throw balance.sealedIn(net, attempt.endTime);
    }
    return net == 0;
  }

  private boolean hasCompliance() {
    for (int at = 0; at < state.shares.length; at++) {
      int cell = at / 2;
      if (parts
              .medium()
              .storageCoefficient(
                  cell, at % 2, state.effectiveSaturation(cell), state.pressure[cell])
          > 0) {
        return true;
      }
    }
    return false;
  }

  /** Finds the change of both phases from the fluxes. The next pressures must be set. */
  protected final void movePhases() {
    LocalDofs dofs = parts.ports();
    double[] flux = flux();
    double memory = bdf.memory();
    double implicitStep = bdf.implicitStep();
    violator = -1;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double wetting = parts.sources().rate(cell, 0);
      double nonwetting = parts.sources().rate(cell, 1);
      for (int port = dofs.first(cell); port < dofs.first(cell + 1); port++) {
        wetting -= dofs.sign(port) * flux[2 * dofs.trace(port)];
        nonwetting -= dofs.sign(port) * flux[2 * dofs.trace(port) + 1];
      }
      double perVolume = implicitStep / parts.medium().mobileVolume[cell];
      state.change[2 * cell] = memory * state.lastChange[2 * cell] + perVolume * wetting;
      state.change[2 * cell + 1] = memory * state.lastChange[2 * cell + 1] + perVolume * nonwetting;
      if (!(keepsBound(cell, 0)
          && keepsBound(cell, 1)
          && parts.medium().isPhysical(cell, state.nextPressure[cell]))) {
        violator = cell;
      }
    }
  }

  private boolean keepsBound(int cell, int phase) {
    return state.nextShare(2 * cell + phase) >= state.leastShare(cell, phase) - ROUNDING;
  }

  /** Whether the last move kept the bounds. Collective. */
  protected final boolean keepsBounds() {
    return !comm.any(violator >= 0);
  }

  /** Fails the attempt if the last move left the bounds, and else gives its error. Collective. */
  protected final void judge(Attempt attempt) {
    if (!keepsBounds()) {
      attempt.failure = comm.firstNonEmpty(violator >= 0 ? describeViolation(violator) : "");
      return;
    }
    for (StepError.Unknown unknown : unknowns) {
      attempt.error = Math.max(attempt.error, stepError.of(unknown, 1, bdf.isFirstStep()));
    }
  }

  protected final String placeOf(int cell) {
    return CellGeometry.describe(new CellGeometry(domain.mesh()).load(cell).center());
  }

  private String describeViolation(int cell) {
    String place = placeOf(cell);
    return parts.medium().isPhysical(cell, state.nextPressure[cell])
        ? "more of the %s phase leaves the cell at %s than it holds"
            .formatted(TwoPhaseModel.PHASES.get(keepsBound(cell, 0) ? 1 : 0), place)
        : "the pressure at " + place + " falls so low that a density or the porosity vanishes";
  }

  @Override
  public final void accept() {
    state.accept();
    acceptOwn();
    System.arraycopy(flux(), 0, acceptedFlux, 0, acceptedFlux.length);
    balance.advance(acceptedFlux, bdf);
    wellRecord.advance(acceptedFlux, 2 * domain.faceCount(), bdf);
    bdf.accept();
  }

  @Override
  public final void visit(StateVisitor visitor) {
    state.visit(visitor);
    visitOwn(visitor);
    visitor.faces("fluxes", 2, acceptedFlux);
    balance.visit(visitor);
    wellRecord.visit(visitor.under("wells."));
    bdf.visit(visitor);
    stepError.visit(visitor);
  }

  @Override
  public final List<CellField> fields() {
    Medium medium = parts.medium();
    RockLaw.Values values = new RockLaw.Values();
    IntToDoubleFunction capillary =
        cell -> {
          medium.retention(cell).law().evaluate(state.effectiveSaturation(cell), values);
          return values.capillaryPressure;
        };
    return List.of(
        CellField.scalar(
            "saturation",
            "1",
            cell -> medium.retention(cell).saturation(state.effectiveSaturation(cell))),
        CellField.scalar("capillary_pressure", "Pa", capillary),
        CellField.scalar(
            "wetting_pressure", "Pa", cell -> state.pressure[cell] - capillary.applyAsDouble(cell)),
        CellField.scalar("nonwetting_pressure", "Pa", cell -> state.pressure[cell]),
        velocity(TwoPhaseModel.WETTING),
        velocity(TwoPhaseModel.NONWETTING));
  }

  private CellField velocity(int phase) {
    Compressibility fluid = parts.model().fluids().get(phase).compressibility();
    return CellField.flux(
            TwoPhaseModel.PHASES.get(phase) + "_velocity", "m/s", domain, acceptedFlux, phase, 2)
        .over(cell -> fluid.factor(state.pressure[cell]));
  }

  @Override
  public final int material(int cell) {
    return parts.medium().material(cell);
  }

  @Override
  public final List<String> materialNames() {
    return parts.model().materials().stream().map(PorousModel.Material::name).toList();
  }

  @Override
  public final List<String> historyColumns() {
    return Stream.concat(balance.columns().stream(), wellRecord.columns().stream()).toList();
  }

  @Override
  public final void history(double[] row, int offset) {
    wellRecord.history(row, balance.history(row, offset));
  }

  @Override
  public final Map<String, Object> summary() {
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put(MASS_ERROR, balance.error(wellRecord));
    if (!parts.model().wells().isEmpty()) {
      figures.put("wells", wellRecord.summary());
    }
    return figures;
  }

  @Override
  public final String warning() {
    return parts.medium().isCompressible() ? parts.wells().warning() : "";
  }
}
