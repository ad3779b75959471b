package traceflow.scheme.dg;

import traceflow.comm.Timers;
import traceflow.discretization.dg.DgTransport;
import traceflow.discretization.dg.Reconstruction;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.time.Attempt;
import traceflow.linalg.SolveOutcome;
import traceflow.model.Numerics;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.physics.RockLaw;
import traceflow.scheme.twophase.PhaseProperties;
import traceflow.scheme.twophase.TwoPhaseScheme;

/** In each step, the two trace systems give the velocities, and these then carry the phases. */
public final class DgScheme extends TwoPhaseScheme {
  /** The solves of one step, and those among them that inner faces may call for. */
  private static final int MAX_PASSES = 8;

  private static final int MAX_TURNS = 4;

  /**
   * A predicted p_c may always miss by what this much saturation makes, and never by this share of
   * itself.
   */
  private static final double LEAST_MISS = 2e-3;

  private static final double GREATEST_SHARE = 0.1;

  private final PhaseProperties properties;
  private final FaceVelocities flows;
  private final CapillarySystem capillary;
  private final PressureSystem pressure;
  private final PhaseAdvection advection;
  private final DgTransport transport;
  private final RockLaw.Values values = new RockLaw.Values();

  /** Collective. */
  public DgScheme(Subdomain domain, TwoPhaseModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, 1, timers);
    properties = parts.properties();
    flows = new FaceVelocities(parts);
    capillary =
        new CapillarySystem(
            parts, flows, bdf, new TraceSystem(parts.ports(), 1, numerics.solver(), timers));
    pressure =
        new PressureSystem(
            parts, flows, bdf, new TraceSystem(parts.ports(), 1, numerics.solver(), timers));
    accuracy.weigh(capillary.system.matrix().weights());
    accuracy.weigh(pressure.system.matrix().weights());
    advection = new PhaseAdvection(parts, flows);
    transport = new DgTransport(domain, 2, 2, parts.medium().mobileVolume, Reconstruction.DG);
  }

  @Override
  public void attempt(Attempt attempt) {
    timers.enter(Timers.Stage.ASSEMBLY);
    beginStep(attempt);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      properties.setSaturation(cell, cell, state.effectiveSaturation(cell));
      properties.pressure[cell] = state.pressure[cell];
    }
    flows.takeTraces(transport);
    if (!findVelocities(attempt)) {
      return;
    }
    advection.takeVelocities(pressure, capillary);
    transport.attempt(advection, state.shares, attempt.step);
    movePhases();
    double miss = takePressures();
    judge(attempt);
    attempt.error = Math.max(attempt.error, miss);
    attempt.maxStableStep = flows.stableStep();
  }

  /** The directions are those of the last solve; the first step has none, and is solved twice. */
  private boolean findVelocities(Attempt attempt) {
    boolean sealed = checkSealed(attempt);
    for (int pass = 0; pass < MAX_PASSES; pass++) {
      flows.choose(pass > 1);
      capillary.prepare();
      if (!solve(capillary.system, capillary, attempt)) {
        return false;
      }
      capillary.deliver();
      flows.choose(pass > 1);
      pressure.prepare(sealed, mustFill(attempt), capillary.system.faces());
      if (!solve(pressure.system, pressure, attempt)) {
        return false;
      }
      pressure.deliver();
      // A flow that turns between two open phases still finds one to carry it.
      boolean turned =
          pressure.passedTooMuch(1, accuracy.turnLimit())
              || (pass < MAX_TURNS && pressure.passedTooMuch(2, accuracy.turnLimit()));
      if (!turned && (pass > 0 || !bdf.isFirstStep())) {
        return true;
      }
    }
    attempt.failure = "a phase is forced against a boundary that is closed to it";
    return false;
  }

  private boolean solve(TraceSystem system, CellEquations equations, Attempt attempt) {
    SolveOutcome outcome =
        system.solve(equations, bdf.traceExtrapolation(), accuracy.relative(), accuracy.absolute());
    return attempt.count(outcome, system.iterations());
  }

  @Override
  protected double[] flux() {
    return transport.flux();
  }

  @Override
  protected void acceptOwn() {
    capillary.accept();
    pressure.system.accept();
    transport.accept();
  }

  @Override
  protected void visitOwn(StateVisitor visitor) {
    capillary.visit(visitor.under("capillary."));
    pressure.system.visit(visitor);
    flows.visit(visitor);
    transport.visit(visitor);
  }

  @Override
  public TraceSystem system() {
    return pressure.system;
  }

  /**
   * Sets the pressures that go with the moved phases. Returns by how much the predicted p_c missed
   * theirs, over what is allowed: a step that is too long to be stable misses by more than it
   * changes. Collective.
   */
  private double takePressures() {
    double share = 0;
    double miss = 0;
    double change = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double next = state.nextEffectiveSaturation(cell);
      parts.medium().retention(cell).law().evaluate(next, values);
      state.nextPressure[cell] =
          properties.pressure(cell, 0)
              + pressure.system.unknowns()[cell]
              + values.capillaryPressure;
      double error = Math.abs(capillary.predicted(cell) - values.capillaryPressure);
      if (values.capillaryDerivative < 0) {
        // The slope's term stands in where p_c vanishes.
        share =
            Math.max(
                share,
                error
                    / (Math.abs(values.capillaryPressure)
                        - RockLaw.END_ZONE * values.capillaryDerivative));
        miss = Math.max(miss, error / -values.capillaryDerivative);
        change = Math.max(change, Math.abs(next - state.effectiveSaturation(cell)));
      }
    }
    return Math.max(
        comm.max(share) / GREATEST_SHARE, comm.max(miss) / (LEAST_MISS + comm.max(change) / 2));
  }
}
