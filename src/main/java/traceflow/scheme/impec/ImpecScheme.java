package traceflow.scheme.impec;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Timers;
import traceflow.discretization.Places;
import traceflow.discretization.WorstEntry;
import traceflow.discretization.dg.DgTransport;
import traceflow.discretization.dg.Reconstruction;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.discretization.hybrid.LinearTolerance;
import traceflow.discretization.time.Attempt;
import traceflow.flow.compositional.CellFlashes;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.flux.CflLimit;
import traceflow.flow.flux.ComponentFluxes;
import traceflow.flow.flux.FluxBlend;
import traceflow.flow.flux.MixtureMobilities;
import traceflow.flow.flux.MixtureWaves;
import traceflow.model.CompositionalModel;
import traceflow.nonlinear.NonlinearSolver;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.TraceScheme;
import traceflow.scheme.compositional.CompositionalScheme;

/**
 * Each step solves for the pressure implicitly, transports the components explicitly, and flashes
 * the result at the new pressure.
 */
final class ImpecScheme extends CompositionalScheme implements TraceScheme {
  private final ImpecSettings settings = ImpecSettings.DEFAULT;
  private final FluxBlend blend;
  private final ComponentFluxes phases;
  private final VolumeBalance pressure;
  private final MixtureWaves waves;
  private final DgTransport transport;
  private final CellFlashes flashes;
  private final CflLimit cfl;
  private final NonlinearSolver wellIteration;
  private final LinearTolerance tolerance;
  private final WorstEntry volumeError;
  private final Supplier<String> volumeErrorCause;
  private final double[] concentrations;

  /** Null without diffusion and dispersion. Its two arrays below are then empty. */
  private final @Nullable ExplicitDiffusion diffusion;

  private final double[] diffused;
  private final double[] diffusionRates;

  /** Collective. */
  ImpecScheme(Subdomain domain, CompositionalModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, timers);
    concentrations = new double[n];
    flashes = new CellFlashes(domain, state.trial, this::flashAtPressure);
    blend =
        new FluxBlend(
            connections,
            new MixtureMobilities(state.trial, forces.boundaries),
            FluxBlend.Rule.BOTH_PHASES);
    phases = new ComponentFluxes(connections, model, forces, state.trial);
    HybridSystem system = solution.add(numerics.newSystem(connections, 1, timers));
    pressure = new VolumeBalance(connections, state, forces, streams, phases, system);
    Reconstruction reconstruction = numerics.transport();
    transport = solution.add(new DgTransport(domain, n, state.inventory.volumes, reconstruction));
    transport.start(state.inventory.accepted);
    waves = new MixtureWaves(connections, state.trial, reconstruction, model.hasCapillarity());
    diffusion =
        model.hasDiffusion()
            ? new ExplicitDiffusion(
                connections.dofs(), model, state, forces.boundaries, reconstruction)
            : null;
    diffused = diffusion == null ? new double[0] : diffusion.inflows;
    diffusionRates = diffusion == null ? new double[0] : diffusion.waveRates;
    cfl = new CflLimit(domain, state.inventory.volumes, reconstruction.maxCfl);
    wellIteration =
        new NonlinearSolver(
            "the well control iteration",
            numerics.maxIterations(),
            monitor,
            this::solvePressure,
            forces.wells.convergence);
    tolerance =
        numerics.solver().tolerance().isPresent()
            ? LinearTolerance.of(numerics.solver().tolerance().getAsDouble())
            : defaultTolerance();
    volumeError = new WorstEntry(comm, cell -> Places.cell(domain, cell));
    volumeErrorCause = () -> "the volume error is largest in " + volumeError.describe();
  }

  private LinearTolerance defaultTolerance() {
    return new LinearTolerance() {
      @Override
      public double relative() {
        return settings.linearReduction();
      }

      @Override
      public double absolute() {
        return settings.linearResidual()
            * Math.sqrt((double) domain.mesh().globalCellCount())
            / bdf.step();
      }
    };
  }

  @Override
  protected void solveStep(Attempt attempt) {
    blend.update();
    // In the first step and after a change of the conditions, the upwind directions are unknown, so
    // the pressure is solved twice.
    if (!wellIteration.solve(attempt, bdf.isFirstStep() || attempt.followsChange ? 2 : 1)) {
      return;
    }
    splitFluxes();
    cfl.clear();
    waves.addTo(cfl, phases.velocities(), forces.wells.rates(), diffusionRates);
    cfl.applyTo(attempt);
    transport.attempt(phases, state.inventory.accepted, attempt.step);
    System.arraycopy(transport.flux(), 0, flux, 0, transport.flux().length);
    if (diffusion != null) {
      diffusion.addTo(flux);
    }
    if (advanceMoles(attempt, settings.allowedShortage()) && flashCells(attempt)) {
      addVolumeError(attempt);
      finishStep(attempt);
    }
  }

  private boolean solvePressure(Attempt attempt, int index) {
    timers.enter(Timers.Stage.ASSEMBLY);
    phases.upwind(pressure.system.faces(), index > 0);
    phases.split(pressure.system.faces().velocity);
    if (diffusion != null) {
      diffusion.update(phases.velocities());
    }
    // A shorter step corrects less of the volume error, so that it needs no larger fluxes.
    pressure.prepare(
        state.inventory.accepted,
        attempt.step,
        settings.volumeCorrection() * Math.min(1, bdf.ratio()),
        diffused);
    if (!pressure.system.solve(pressure, 0, tolerance, attempt)) {
      return false;
    }
    pressure.wellCoupling.computeRates();
    pressure.wellCoupling.updateControls();
    return true;
  }

  /**
   * Splits each face's total flux between the phases, and each perforation's between the
   * components. Collective.
   */
  private void splitFluxes() {
    phases.split(pressure.system.faces().velocity);
    streams.setFluxes(forces.wells.rates(), flux);
    phases.prepareTransport(flux, diffused);
  }

  /** Collective. */
  private boolean flashCells(Attempt attempt) {
    double[] moles = state.inventory.trial;
    System.arraycopy(moles, 0, flashes.amounts, 0, moles.length);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      flashes.pressures[cell] = state.accepted.pressure(cell) + pressure.system.unknowns()[cell];
    }
    flashes.run();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (state.trial.isNearlyPure(moles, cell * n)) {
        flashPure(cell);
      }
    }
    return flashes.check(attempt);
  }

  private void flashAtPressure(int cell) {
    state.trial.setAtPressure(cell, flashes.pressures[cell], flashes.amounts, cell * n);
  }

  /**
   * The pressure does not determine how much of a pure substance has condensed, so it is flashed at
   * its volume.
   */
  private void flashPure(int cell) {
    CellFluids fluid = state.trial;
    double[] moles = state.inventory.trial;
    double error =
        fluid.hasConverged(cell)
            ? Math.abs(pressure.volumeError(cell, moles))
            : Double.POSITIVE_INFINITY;
    if (error < settings.volumeError() && !state.accepted.isTwoPhase(cell)) {
      return;
    }
    for (int i = 0; i < n; i++) {
      concentrations[i] = moles[cell * n + i] / state.pores(cell).factor(flashes.pressures[cell]);
    }
    if (!fluid.setAtVolume(cell, concentrations, 0)
        || !(fluid.isTwoPhase(cell) || error > settings.wrongPhaseError())) {
      flashAtPressure(cell);
    }
  }

  /** Collective. */
  private void addVolumeError(Attempt attempt) {
    volumeError.clear();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      volumeError.observe(cell, Math.abs(pressure.volumeError(cell, state.inventory.trial)));
    }
    attempt.addError(volumeError.largest() / settings.volumeError(), volumeErrorCause);
  }

  @Override
  public HybridSystem system() {
    return pressure.system;
  }
}
