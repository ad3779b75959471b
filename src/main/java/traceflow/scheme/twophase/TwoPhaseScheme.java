package traceflow.scheme.twophase;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import traceflow.comm.Timers;
import traceflow.discretization.StateArray;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.StepError;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.FlowReport;
import traceflow.flow.MaterialBalance;
import traceflow.flow.PressureLevel;
import traceflow.flow.WellRateError;
import traceflow.flow.flux.FluxBlend;
import traceflow.flow.flux.PhaseMobilities;
import traceflow.flow.immiscible.ForcedFluxes;
import traceflow.flow.immiscible.InitialSuction;
import traceflow.flow.immiscible.LimitTotals;
import traceflow.flow.immiscible.MeanPressure;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PhaseReport;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.flow.immiscible.PressureLimits;
import traceflow.flow.rock.Rock;
import traceflow.model.TimeSettings;
import traceflow.model.TwoPhaseModel;
import traceflow.model.Well;
import traceflow.partition.Subdomain;
import traceflow.scheme.FlowScheme;
import traceflow.scheme.Numerics;

/**
 * Sets up two immiscible phases for a scheme. The scheme's task is a flux for each face and phase,
 * and the new pressures.
 */
public abstract class TwoPhaseScheme extends FlowScheme {
  protected final Connections connections;
  protected final PoreStorage storage;

  /** The state at which the coefficients are evaluated. The scheme sets its cells' entries. */
  protected final PhaseProperties properties;

  protected final PhaseState state;
  protected final DrivingForces<PhaseBoundaries> forces;
  protected final PressureLevel pressureLevel;
  protected final PressureLimits limits;
  protected final SolverTolerances tolerances;

  private final TwoPhaseModel model;
  private final boolean hasReservoirRates;
  private final MeanPressure meanPressure;
  private final Seals seals;
  private final MaterialBalance balance;
  private final LimitTotals limitTotals;
  private final ForcedFluxes forcedFluxes;
  private final StepError stepError;
  private final PressureError pressureError;
  private final WellRateError wellRateError;

  /** Collective. {@code boundsEachCell} is as for {@link StepError}. */
  protected TwoPhaseScheme(
      Subdomain domain,
      TwoPhaseModel model,
      Numerics numerics,
      boolean boundsEachCell,
      Timers timers) {
    super(domain, model, numerics, timers);
    this.model = model;
    storage = comm.computeCollectively(() -> new PoreStorage(domain, model));
    connections =
        Connections.of(domain, model, storage, numerics.discretization(), numerics.quadrature());
    properties = PhaseProperties.initial(connections, model, storage);
    state = solution.add(new PhaseState(connections.dofs(), storage, properties, bdf));
    forces =
        new DrivingForces<>(
            connections,
            model,
            new PhaseBoundaries(connections, model, properties),
            properties,
            bdf);
    solution.add(forces.wells);
    hasReservoirRates = model.wells().stream().anyMatch(Well::hasReservoirRate);
    meanPressure = new MeanPressure(domain, model, state);
    limits = new PressureLimits(domain, forces.boundaries, properties, state);
    limitTotals = new LimitTotals(comm, model, forces.boundaries, bdf);
    solution.add(limitTotals.state);
    forcedFluxes = new ForcedFluxes(comm, model, forces.boundaries, state);
    pressureLevel = new PressureLevel(connections, model, forces, state::hasStorage);
    seals = new Seals(connections, model, state);
    tolerances = new SolverTolerances(domain, storage, numerics.solver().tolerance());
    MaterialBalance.Amount fromSaturation =
        (cell, phase) ->
            storage.amount(
                cell, phase, state.effectiveSaturation(cell), state.pressure.accepted[cell]);
    balance =
        solution.add(
            new MaterialBalance(
                connections.dofs(),
                model,
                state.inventory,
                forces,
                bdf,
                fromSaturation,
                storage::residual));
    TimeSettings time = numerics.time();
    // Where each cell is bounded, the front limits the first steps anyway.
    double horizon = boundsEachCell ? 0 : Math.min(time.maxStep(), time.outputs().next(0));
    stepError =
        solution.add(
            new StepError(
                domain,
                ErrorControlledVariables.of(domain, state, bdf),
                time.tolerance(),
                time.maxError(),
                horizon,
                boundsEachCell));
    pressureError = new PressureError(domain, model, state, bdf, numerics.time());
    solution.add(pressureError.totals);
    wellRateError = new WellRateError(model, balance, numerics.time());
    Attempt first = checkFirstStep(numerics);
    limits.choose();
    updatePressureLevel(first);
  }

  /**
   * By trace and phase, ghosts too: the flux out of the first cell, in m3/s at reference
   * conditions.
   */
  protected abstract StateArray flux();

  @Override
  protected final void beginStep(Attempt attempt) {
    if (bdf.memory() > 0 && state.wouldExhaustAPhase(bdf.memory())) {
      bdf.dropOrder();
    }
    if (hasReservoirRates) {
      forces.wells.controls.setReservoirPressure(meanPressure.get(), model.fluids());
    }
    forces.moveTo(attempt);
    tolerances.begin(
        stepError.expected(),
        needsExactVolumes(attempt),
        bdf.implicitStep(),
        seals.allowedResidual());
  }

  /**
   * Whether a step may leave no volume error: its result is stored, or the wells through which the
   * next step would correct it may be about to shut.
   */
  protected final boolean needsExactVolumes(Attempt attempt) {
    return attempt.endsInSnapshot
        || (attempt.precedesChange
            && !pressureLevel.hasPressureBoundary()
            && !storage.isCompressible()
            && !model.wells().isEmpty());
  }

  /** Collective. */
  protected final void updatePressureLevel(Attempt attempt) {
    pressureLevel.update(attempt.endTime);
  }

  /** Sets the trial amounts from the trial fluxes. */
  protected final void advancePhases() {
    state.inventory.advance(flux().trial, forces.sources);
  }

  /**
   * Fails the attempt if the trial state is out of bounds, and otherwise estimates its error.
   * Collective.
   */
  protected final void finishStep(Attempt attempt) {
    if (checkBounds(attempt)) {
      balance.advance(flux().trial);
      limitTotals.advance(flux().trial);
      stepError.estimate(attempt, bdf.isFirstStep());
      pressureError.estimate(attempt);
      wellRateError.estimate(attempt);
    }
  }

  /** As {@link PhaseState#checkBounds}, and names a boundary that lacks a limit. Collective. */
  protected final boolean checkBounds(Attempt attempt) {
    if (state.checkBounds(attempt)) {
      return true;
    }
    String advice = forcedFluxes.warning();
    return attempt.fail(attempt.failure() + (advice.isEmpty() ? "" : "; " + advice));
  }

  @Override
  protected final Rock rock() {
    return storage;
  }

  @Override
  protected final DrivingForces<?> forces() {
    return forces;
  }

  @Override
  protected final MaterialBalance balance() {
    return balance;
  }

  /** As {@link Numerics#newSystem}, and {@link #weighted}. Collective. */
  protected final HybridSystem newSystem(int n, Numerics numerics) {
    return weighted(numerics.newSystem(connections, n, timers));
  }

  /** Weights a system's residuals by the volume errors that they cause, and returns it. */
  protected final <S extends HybridSystem> S weighted(S system) {
    system.weighRows(tolerances::weight, 1);
    seals.weighSides(system.faces());
    return system;
  }

  /** A blend that follows the state in the properties. Collective. */
  protected final FluxBlend newBlend(FluxBlend.Rule rule) {
    return new FluxBlend(connections, new PhaseMobilities(properties, forces.boundaries), rule);
  }

  /** Creates the report, once a subclass has its fluxes. */
  protected final FlowReport newReport() {
    return new PhaseReport(
        domain, model, state, flux().accepted, forces.wells, balance, limitTotals);
  }

  @Override
  public final List<String> caseWarnings() {
    return Stream.concat(
            super.caseWarnings().stream(), InitialSuction.warnings(domain, model, storage).stream())
        .toList();
  }

  /** In incompressible flow the pressure's level is arbitrary, so a negative BHP means nothing. */
  @Override
  public final List<Supplier<String>> stateChecks() {
    return List.of(
        storage.isCompressible() ? forces.wells.report::pressureWarning : () -> "",
        forces.wells.report::gasWarning,
        forcedFluxes::warning);
  }
}
