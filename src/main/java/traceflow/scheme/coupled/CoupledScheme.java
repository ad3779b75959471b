package traceflow.scheme.coupled;

import java.util.Arrays;
import traceflow.comm.Timers;
import traceflow.discretization.Places;
import traceflow.discretization.StateArray;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.discretization.time.Attempt;
import traceflow.flow.FlowReport;
import traceflow.flow.flux.CflLimit;
import traceflow.flow.flux.FaceMobilities;
import traceflow.flow.flux.FluxBlend;
import traceflow.model.TwoPhaseModel;
import traceflow.nonlinear.Criterion;
import traceflow.nonlinear.NonlinearSolver;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.TraceScheme;
import traceflow.scheme.twophase.TwoPhaseScheme;
import traceflow.well.WellCoupling;

/**
 * The semi-implicit scheme of Solovsky and Fucik (2017). The coefficients are evaluated at a state
 * extrapolated to the step's end, so a step normally takes one linear solve, for both phases
 * together. It is solved again if an upwind direction, a well's control or a boundary's limit
 * changes, if compressibility leaves too large a volume error, or if a fixed step changes a
 * saturation too much for the linearisation.
 */
final class CoupledScheme extends TwoPhaseScheme implements TraceScheme {
  private final CoupledSettings settings = CoupledSettings.DEFAULT;
  private final HybridSystem system;
  private final StateArray flux;
  private final FaceMobilities mobilities;
  private final FluxBlend blend;
  private final PhaseEquations equations;
  private final WellCoupling wellCoupling;
  private final CflLimit cfl;
  private final Criterion directions;
  private final Criterion linearity;
  private final NonlinearSolver picard;
  private final FlowReport report;
  private final boolean hasFixedStep;

  /**
   * Whether the next solve starts from the trial pressures. With pressure limits, a wrong condition
   * or direction can close saturated soil off, and its pressures then have no digits worth keeping.
   */
  private boolean hasResult;

  /** Collective. */
  CoupledScheme(Subdomain domain, TwoPhaseModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, true, timers);
    system = solution.add(newSystem(2, numerics));
    flux = solution.add(StateArray.onFaces("fluxes", 2, system.faces().flux));
    hasFixedStep = numerics.time().step().isPresent();
    mobilities =
        new FaceMobilities(
            domain, storage, properties, forces.boundaries, system.faces(), numerics.mobility());
    blend = newBlend(FluxBlend.Rule.EACH_PHASE);
    equations =
        new PhaseEquations(
            connections, state, properties, forces, pressureLevel, system.faces(), bdf);
    wellCoupling = new WellCoupling.PerPhase(forces.wells, connections.dofs(), system);
    cfl = new CflLimit(domain, storage.mobileVolume, settings.maxCfl());
    directions =
        new Criterion(
            "saturation error per second from a reversed flux",
            comm,
            at -> equations.equationName(at % 2) + " on " + Places.face(domain, at / 2));
    linearity =
        new Criterion(
            "saturation change",
            comm,
            cell -> "the phases' balances in " + Places.cell(domain, cell));
    picard =
        new NonlinearSolver(
            "the Picard iteration",
            numerics.maxIterations(),
            monitor,
            this::iterate,
            directions,
            forces.wells.convergence,
            limits.convergence,
            linearity,
            tolerances.volumeError);
    report = newReport();
    double[] pressures = new double[2 * domain.cellCount()];
    Arrays.setAll(pressures, k -> properties.pressure(k / 2, k % 2));
    system.startFrom(pressures);
  }

  @Override
  protected void solveStep(Attempt attempt) {
    extrapolateProperties();
    limits.choose();
    hasResult = false;
    // The first solve of a run has no velocities to take its upwind directions from.
    if (picard.solve(attempt, bdf.isFirstStep() ? 2 : 1)) {
      finishStep(attempt);
      cfl.clear();
      mobilities.addToCflLimit(cfl);
      cfl.applyTo(attempt);
    }
  }

  private boolean iterate(Attempt attempt, int index) {
    if (!assembleAndSolve(attempt, index)) {
      return false;
    }
    mobilities.checkDirections(directions, tolerances.reversalLimit(), attempt.step);
    system.updateFluxes();
    wellCoupling.computeRates();
    wellCoupling.updateControls();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      state.pressure.trial[cell] = properties.pressure[cell] + pressureChange(cell);
    }
    advancePhases();
    checkConvergence(index);
    boolean keepsLimits = limits.update(flux.trial);
    hasResult = !forces.boundaries.hasLimits || (keepsLimits && directions.isSatisfied());
    return true;
  }

  /** A cell's unknowns are the changes of its saturation and of p_n. */
  private double pressureChange(int cell) {
    return system.unknowns()[2 * cell + 1];
  }

  private boolean assembleAndSolve(Attempt attempt, int index) {
    timers.enter(Timers.Stage.ASSEMBLY);
    if (hasResult) {
      if (!state.checkPressures(attempt)) {
        return false;
      }
      System.arraycopy(state.pressure.trial, 0, properties.pressure, 0, domain.cellCount());
      properties.updateViscosities(domain.cellCount());
    }
    forces.wells.updateProperties();
    updatePressureLevel(attempt);
    blend.update(index > 0);
    equations.prepare(hasResult);
    wellCoupling.prepare();
    mobilities.update(bdf.isFirstStep() && index == 0);

    return system.solve(equations, bdf.traceExtrapolation(), tolerances, attempt);
  }

  private void checkConvergence(int index) {
    if (index >= settings.directionIterations()) {
      directions.waive();
    }
    if (hasFixedStep) {
      relinearizeIfFar();
    } else {
      linearity.waive();
    }
    // The densities were linearised, which causes a volume error of its own. So may the lagged
    // mixture of crossflow.
    if (storage.isCompressible() || forces.wells.hasCrossflow()) {
      tolerances.checkVolumeError(state, flux.trial);
    } else {
      tolerances.volumeError.waive();
    }
  }

  private void extrapolateProperties() {
    double extrapolation = bdf.extrapolation();
    double[] pressure = state.pressure.accepted;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double saturation =
          state.effectiveSaturation(cell) + extrapolation * state.saturationChange(cell);

      double guess = pressure[cell] + extrapolation * state.pressureChange(cell);
      properties.set(
          cell,
          cell,
          state.chop(cell, saturation),
          storage.isPhysical(cell, guess) ? guess : pressure[cell]);
    }
  }

  /**
   * Evaluates the coefficients at the trial saturations, if any is outside the linear range.
   * Collective.
   */
  private void relinearizeIfFar() {
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      linearity.observe(
          cell,
          Math.abs(
              state.chop(cell, state.trialSaturation(cell))
                  - properties.effectiveSaturation[cell]));
    }
    if (!linearity.checkLargest(settings.linearRange())) {
      for (int cell = 0; cell < domain.cellCount(); cell++) {
        properties.setSaturation(cell, cell, state.chop(cell, state.trialSaturation(cell)));
      }
    }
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
    return system;
  }
}
