package traceflow.scheme.dg;

import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import traceflow.comm.Timers;
import traceflow.discretization.Places;
import traceflow.discretization.StateArray;
import traceflow.discretization.StateGroup;
import traceflow.discretization.WorstEntry;
import traceflow.discretization.dg.DgTransport;
import traceflow.discretization.dg.Reconstruction;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.time.Attempt;
import traceflow.flow.FlowReport;
import traceflow.flow.flux.CflLimit;
import traceflow.flow.flux.FluxBlend;
import traceflow.model.TwoPhaseModel;
import traceflow.nonlinear.Criterion;
import traceflow.nonlinear.NonlinearSolver;
import traceflow.partition.Subdomain;
import traceflow.physics.RockLaw;
import traceflow.scheme.Numerics;
import traceflow.scheme.TraceScheme;
import traceflow.scheme.twophase.TwoPhaseScheme;

/**
 * The MHFE-DG scheme of Fucik and Mikyska (2011). One trace system gives the capillary velocity and
 * a second the total velocity. An explicit discontinuous Galerkin step then transports the phases.
 */
final class DgScheme extends TwoPhaseScheme implements TraceScheme {
  private final DgSettings settings = DgSettings.DEFAULT;
  private final FluxBlend blend;
  private final FaceVelocities velocities;
  private final CapillarySystem capillary;
  private final PressureSystem pressure;
  private final PhaseAdvection advection;
  private final DgTransport transport;
  private final StateArray flux;
  private final CflLimit cfl;
  private final Criterion boundaryDirections;
  private final Criterion innerDirections;
  private final NonlinearSolver upwindIteration;
  private final FlowReport report;
  private final double[] initialSaturations;
  private final RockLaw.Values values = new RockLaw.Values();

  /** The error of the predicted p_c: relative to p_c, and as a saturation. */
  private final WorstEntry relativeError;

  private final WorstEntry saturationError;
  private final Supplier<String> relativeCause;
  private final Supplier<String> saturationCause;

  /** Collective. */
  DgScheme(Subdomain domain, TwoPhaseModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, true, timers);
    blend = newBlend(FluxBlend.Rule.BOTH_PHASES);
    velocities = new FaceVelocities(domain, model, storage, properties, forces.boundaries);
    capillary =
        new CapillarySystem(
            connections,
            state,
            properties,
            forces.boundaries,
            velocities,
            bdf,
            // Its potential, p_c, need not change with its unknown, so the cells are condensed.
            weighted(new TraceSystem(connections.dofs(), 1, numerics.solver(), timers)));
    pressure =
        new PressureSystem(
            connections,
            state,
            properties,
            forces,
            pressureLevel,
            velocities,
            newSystem(1, numerics));
    advection = new PhaseAdvection(domain, model, storage, forces.sources, velocities);
    transport = new DgTransport(domain, 2, storage.mobileVolume, Reconstruction.DG);
    flux = StateArray.onFaces("fluxes", 2, transport.flux());
    solution.add(new StateGroup(capillary.system, capillary.outflow).under("capillary."));
    solution.add(new StateGroup(pressure.system, velocities.state, transport, flux));
    cfl = new CflLimit(domain, storage.mobileVolume, Reconstruction.DG.maxCfl);
    IntFunction<String> face = at -> "the pressure equation on " + Places.face(domain, at);
    boundaryDirections =
        new Criterion(
            "saturation error per second where a phase is forced against a boundary that is closed to it",
            comm,
            face);
    innerDirections = new Criterion("saturation error per second from a reversed flux", comm, face);
    upwindIteration =
        new NonlinearSolver(
            "the upwind iteration",
            numerics.maxIterations(),
            monitor,
            this::solveVelocities,
            boundaryDirections,
            innerDirections);
    relativeError = new WorstEntry(comm, cell -> Places.cell(domain, cell));
    saturationError = new WorstEntry(comm, cell -> Places.cell(domain, cell));
    relativeCause =
        () -> "the predicted capillary pressure is too far off in " + relativeError.describe();
    saturationCause =
        () -> "the predicted capillary pressure is too far off in " + saturationError.describe();
    initialSaturations =
        IntStream.range(0, domain.cellCount()).mapToDouble(state::effectiveSaturation).toArray();
    report = newReport();
  }

  @Override
  protected void solveStep(Attempt attempt) {
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      properties.setSaturation(cell, cell, state.effectiveSaturation(cell));
      properties.pressure[cell] = state.pressure.accepted[cell];
    }
    blend.update();
    velocities.evaluateSides(transport, state.inventory.accepted);
    updatePressureLevel(attempt);
    // The upwind directions come from the last solve. The first step has none, so it is solved
    // twice.
    if (!upwindIteration.solve(attempt, bdf.isFirstStep() ? 2 : 1)) {
      return;
    }
    advection.updateVelocities(pressure, capillary);
    transport.attempt(advection, state.inventory.accepted, attempt.step);
    advancePhases();
    updatePressures(attempt);
    finishStep(attempt);
    cfl.clear();
    velocities.addToCflLimit(cfl);
    cfl.applyTo(attempt);
  }

  private boolean solveVelocities(Attempt attempt, int index) {
    // From the third iteration on, boundary faces may only close, which prevents cycling.
    boolean onlyClosing = index > 1;
    velocities.updateUpwinding(onlyClosing);
    capillary.prepare();
    if (!capillary.system.solve(capillary, bdf.traceExtrapolation(), tolerances, attempt)) {
      return false;
    }
    capillary.updateVelocities();
    velocities.updateUpwinding(onlyClosing);
    pressure.prepare(correctionTime(attempt), capillary.system.faces());
    if (!pressure.system.solve(pressure, bdf.traceExtrapolation(), tolerances, attempt)) {
      return false;
    }
    pressure.updateVelocities();
    // Faces that are open to one phase must always converge; those open to both only at first.
    pressure.checkDirections(1, boundaryDirections, tolerances.reversalLimit());
    if (index < settings.directionIterations()) {
      pressure.checkDirections(2, innerDirections, tolerances.reversalLimit());
    } else {
      innerDirections.waive();
    }
    return true;
  }

  /**
   * The time over which the volume error is corrected, in s. Correcting a long step's error within
   * a much shorter step takes large fluxes, so the time is at least half the last step, unless this
   * step needs exact volumes.
   */
  private double correctionTime(Attempt attempt) {
    return Math.max(
        bdf.implicitStep(),
        needsExactVolumes(attempt) || bdf.isFirstStep() ? 0 : bdf.lastStep() / 2);
  }

  /**
   * Sets p_n for the new saturations, and adds the error of the predicted p_c to the attempt. In a
   * step that is too long to be stable, that error exceeds the change of the saturation.
   * Collective.
   */
  private void updatePressures(Attempt attempt) {
    relativeError.clear();
    saturationError.clear();
    double change = 0;
    double sinceStart = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double next = state.trialSaturation(cell);
      storage.retention(cell).law().evaluate(next, values);
      state.pressure.trial[cell] =
          properties.pressure(cell, 0)
              + pressure.system.unknowns()[cell]
              + values.capillaryPressure;
      double error =
          Math.abs(capillary.predictedCapillaryPressure(cell) - values.capillaryPressure);
      if (values.capillaryDerivative < 0) {
        // The derivative's term keeps the denominator positive where p_c vanishes.
        relativeError.observe(
            cell,
            error
                / (Math.abs(values.capillaryPressure)
                    - RockLaw.REGULARIZATION_WIDTH * values.capillaryDerivative));
        saturationError.observe(cell, error / -values.capillaryDerivative);
        change = Math.max(change, Math.abs(next - state.effectiveSaturation(cell)));
        sinceStart = Math.max(sinceStart, Math.abs(next - initialSaturations[cell]));
      }
    }
    attempt.addError(relativeError.largest() / settings.capillaryTolerance(), relativeCause);
    attempt.addError(
        saturationError.largest()
            / (settings.allowedError(comm.max(sinceStart)) + comm.max(change) / 2),
        saturationCause);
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
