package traceflow.scheme.sequential;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.comm.Timers;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.discretization.StateArray;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.discretization.hybrid.LinearTolerance;
import traceflow.discretization.time.Attempt;
import traceflow.flow.FlowReport;
import traceflow.flow.flux.CapillaryGravityFlux;
import traceflow.flow.flux.FluxBlend;
import traceflow.model.TwoPhaseModel;
import traceflow.nonlinear.AitkenRelaxation;
import traceflow.nonlinear.Criterion;
import traceflow.nonlinear.NonlinearSolver;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.TraceScheme;
import traceflow.scheme.twophase.SolverTolerances;
import traceflow.scheme.twophase.TwoPhaseScheme;

/**
 * The sequential fully implicit scheme of Lee and others (2021). Each outer iteration solves for
 * the pressure at fixed saturations, and then for the saturations at fixed total fluxes. The step
 * is backward Euler or BDF2, and has no CFL limit.
 */
final class SequentialScheme extends TwoPhaseScheme implements TraceScheme {
  private final SequentialSettings settings;
  private final CapillaryGravityFlux capillaryGravity;
  private final PressureEquation pressure;
  private final TotalFluxes totals;

  /**
   * Damps the total fluxes between outer iterations. Without it they oscillate where a light,
   * mobile phase overrides a heavy one. A weighted mean of two solutions still satisfies each
   * cell's volume balance.
   */
  private final AitkenRelaxation relaxation;

  private final TransportEquations equations;
  private final ImplicitTransport transport;
  private final StateArray flux;
  private final Criterion saturationChange;
  private final Criterion fluxChange;
  private final BarrierCheck barriers;
  private final NonlinearSolver outer;
  private final FlowReport report;

  private final LinearTolerance firstTolerance;
  private final double transportLimit;

  /**
   * In m3: the saturation change in the last iteration, that in the whole step, and the mobile pore
   * volume.
   */
  private final double[] sums = new double[3];

  /** Once the saturations have converged, further iterations only reduce the volume error. */
  private boolean hasConvergedSaturations;

  /** Whether the conditions have changed since the solve that gave the upwind directions. */
  private boolean hasOldDirections;

  private boolean restartsRelaxation;
  private int transportSolves;

  /** Collective. */
  SequentialScheme(Subdomain domain, TwoPhaseModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, false, timers);
    settings =
        numerics.time().step().isPresent()
            ? SequentialSettings.FIXED_STEPS
            : SequentialSettings.DEFAULT;
    LocalDofs dofs = connections.dofs();
    capillaryGravity =
        new CapillaryGravityFlux(
            connections,
            model,
            properties,
            forces.boundaries,
            newBlend(FluxBlend.Rule.BOTH_PHASES),
            numerics.solver(),
            timers);
    HybridSystem system = solution.add(newSystem(1, numerics));

    pressure =
        new PressureEquation(
            connections, state, properties, forces, pressureLevel, capillaryGravity, system);
    solution.add(pressure.compression.sources);
    solution.add(StateArray.onFaces("capillary_gravity_fluxes", 1, capillaryGravity.values));
    flux = solution.add(StateArray.onFaces("fluxes", 2, new double[2 * dofs.traceCount()]));

    totals = new TotalFluxes(dofs);
    relaxation = new AitkenRelaxation(comm, totals);
    equations = new TransportEquations(dofs, state, properties, forces, totals);
    transport = new ImplicitTransport(equations, settings.transport(), numerics.solver(), monitor);
    transportLimit = numerics.solver().tolerance().orElse(1);
    firstTolerance = tolerances.atMost(settings.firstReduction());
    saturationChange =
        new Criterion(
            "mean saturation change",
            comm,
            cell -> "the transport equation of " + Places.cell(domain, cell));
    fluxChange = new Criterion("relative change of the total fluxes", comm, none -> "");
    barriers = new BarrierCheck(domain, model, state);
    outer =
        new NonlinearSolver(
            "the pressure-transport iteration",
            numerics.maxIterations(),
            monitor,
            this::iterate,
            saturationChange,
            fluxChange,
            barriers.criterion,
            forces.wells.convergence,
            limits.convergence,
            tolerances.volumeError);
    report = newReport();
  }

  @Override
  protected void solveStep(Attempt attempt) {
    guessSaturations();
    hasConvergedSaturations = false;
    restartsRelaxation = true;
    transportSolves = 0;

    limits.choose();
    pressure.guessAirInflow();
    // After a change of the conditions, the first iteration only finds the upwind directions.
    hasOldDirections = bdf.isFirstStep() || attempt.followsChange || forces.boundaries.hasLimits;
    if (outer.solve(attempt, hasOldDirections ? 2 : 1)) {
      finishStep(attempt);
      if (transportSolves > settings.easyIterations()) {
        attempt.limitStep(attempt.step, () -> "the pressure-transport iteration converges slowly");
      }
    }
  }

  private boolean iterate(Attempt attempt, int index) {
    setTolerances(attempt, index);
    if (!hasConvergedSaturations && !updateMobilities(attempt, index)) {
      return false;
    }
    if (!solvePressure(attempt)) {
      return false;
    }
    pressure.computeTotalFluxes(totals, !hasConvergedSaturations);
    boolean areWellsUnchanged = pressure.wellCoupling.updateControls(updatesWells());
    if (!((hasConvergedSaturations && areWellsUnchanged)
        ? correctVolumes(attempt)
        : solveTransport(attempt))) {
      return false;
    }
    hasOldDirections = !limits.update(flux.trial);
    if (hasOldDirections) {
      hasConvergedSaturations = false;
      restartsRelaxation = true;
    }
    hasConvergedSaturations &=
        barriers.check(
            pressure.system.faces().velocity, capillaryGravity.values, flux.trial, attempt.step);
    if (hasConvergedSaturations) {
      tolerances.setTarget(needsExactVolumes(attempt));
      tolerances.checkVolumeError(state, flux.trial);
    } else if (relaxation.isDamping()) {
      pressure.compression.excludeRelaxation(relaxation, flux.trial, totals);
    }
    return true;
  }

  /**
   * Moves the phases by the new total fluxes, with the converged mobilities. If that leaves the
   * saturations' bounds, it solves the cells concerned again. The pressure equation keeps its
   * mobilities, since new ones would undo the correction.
   */
  private boolean correctVolumes(Attempt attempt) {
    relaxation.repeat();
    equations.begin(bdf.implicitStep());
    movePhases();
    if (!state.isWithinBounds()) {
      if (!transport.solve(attempt, Double.POSITIVE_INFINITY)) {
        return false;
      }
      updateSaturations();
      movePhases();
    }
    saturationChange.waive();
    fluxChange.waive();
    hasConvergedSaturations = state.isWithinBounds();
    return true;
  }

  private void movePhases() {
    equations.computeFluxes(flux.trial, forces.wells.rates());
    forces.wells.correctPhaseRates();
    double[] rates = forces.wells.rates();
    System.arraycopy(rates, 0, flux.trial, flux.trial.length - rates.length, rates.length);
    advancePhases();
    pressure.compression.update(flux.trial, totals, updatesWells());
  }

  /**
   * Extrapolates the saturations by at most half the last step's change. Full extrapolation would
   * amplify that step's solver error, but BDF2 needs it, or the splitting error is of first order.
   */
  private void guessSaturations() {
    double multiple = Math.max(bdf.extrapolation(), Math.min(1, bdf.ratio()) / 2);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      properties.set(
          cell,
          cell,
          state.chop(
              cell, state.effectiveSaturation(cell) + multiple * state.saturationChange(cell)),
          state.pressure.accepted[cell]);
    }
  }

  private void setTolerances(Attempt attempt, int index) {
    if (bdf.isFirstStep()) {
      // The first step has no earlier error estimate, so estimate the error from its own change.
      tolerances.expectError(
          index == 0
              ? SolverTolerances.NOISE_LEVEL
              : settings.firstStepError() * sums[1] / sums[2]);
    }
    tolerances.setTarget(needsExactVolumes(attempt) && hasConvergedSaturations);
    if (hasConvergedSaturations && storage.isCompressible()) {
      tolerances.limitReduction(settings.correctionReduction());
    }
  }

  private boolean updateMobilities(Attempt attempt, int index) {
    timers.enter(Timers.Stage.ASSEMBLY);
    if (index > 0) {
      properties.updateViscosities(domain.cellCount());
    }
    if (!capillaryGravity.update(index > 0, attempt)) {
      return false;
    }
    pressure.updateMobilities();
    return true;
  }

  /** New mobilities in the wells would disturb the correction of the volume error. */
  private boolean updatesWells() {
    return !hasConvergedSaturations || settings.correctsWells();
  }

  private boolean solvePressure(Attempt attempt) {
    if (updatesWells()) {
      forces.wells.updateProperties();
    }
    updatePressureLevel(attempt);
    pressure.prepare(bdf.implicitStep());
    HybridSystem system = pressure.system;
    boolean isFirstSolve = bdf.isFirstStep() && outer.iterations() == 1;
    if (!system.solveAgain(pressure, isFirstSolve ? firstTolerance : tolerances, attempt)) {
      return false;
    }
    if (!storage.isCompressible()) {
      pressureLevel.requireBounded(system.unknowns(), attempt.endTime);
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      properties.pressure[cell] += system.unknowns()[cell];
      state.pressure.trial[cell] = properties.pressure[cell];
    }
    return state.checkPressures(attempt);
  }

  private double transportTolerance() {
    double residual =
        Math.min(transportLimit, settings.transport().relativeResidual() * tolerances.stepError());
    return Math.max(settings.transport().leastResidual(), residual);
  }

  private boolean solveTransport(Attempt attempt) {
    // The total fluxes of a perforation that has reversed are of another kind than before.
    if (restartsRelaxation || forces.wells.hasReversedCrossflow()) {
      relaxation.restart();
      transport.reorder();
      fluxChange.waive();
    } else {
      fluxChange.check(relaxation.relax(), settings.fluxTolerance());
    }
    equations.begin(bdf.implicitStep());
    transportSolves++;
    if (!transport.solve(attempt, transportTolerance())) {
      return false;
    }
    updateSaturations();
    hasConvergedSaturations =
        saturationChange.isSatisfied()
            && fluxChange.isSatisfied()
            && forces.wells.convergence.isSatisfied()
            && !hasOldDirections;
    // Restart the relaxation if the wells' equations have changed, which makes the old fluxes
    // irrelevant, or if the saturations have hardly changed, so that there is nothing to damp.
    restartsRelaxation =
        forces.wells.hasChangedEquations() || sums[0] <= settings.negligibleChange() * sums[2];
    movePhases();
    return true;
  }

  /**
   * Evaluates the properties at the transport's result, and tests how far they have moved.
   * Collective.
   */
  private void updateSaturations() {
    Arrays.fill(sums, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double next = equations.saturations[equations.graph.node(cell)];
      double volume = domain.owns(cell) ? storage.mobileVolume[cell] : 0;
      double change = Math.abs(next - properties.effectiveSaturation[cell]);
      sums[0] += volume * change;
      sums[1] += volume * Math.abs(next - state.effectiveSaturation(cell));
      sums[2] += volume;
      if (change != 0) {
        saturationChange.observe(cell, change);
        properties.setSaturation(cell, cell, next);
      }
    }
    comm.allReduce(sums, sums.length, Reduction.SUM);
    saturationChange.check(
        sums[0] / sums[2],
        settings.saturationTolerance() * sums[1] / sums[2] + settings.negligibleChange());
  }

  @Override
  protected StateArray flux() {
    return flux;
  }

  @Override
  protected FlowReport report() {
    return report;
  }

  @Override
  public HybridSystem system() {
    return pressure.system;
  }
}
