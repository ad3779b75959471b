package traceflow.scheme.coupled;

import java.util.Arrays;
import traceflow.comm.Timers;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.time.Attempt;
import traceflow.linalg.SolveOutcome;
import traceflow.model.Numerics;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.twophase.PhaseProperties;
import traceflow.scheme.twophase.TwoPhaseScheme;

/** One linear solve for both phases in each step, with coefficients from an extrapolated state. */
public final class CoupledScheme extends TwoPhaseScheme {
  /** The solves of one step, and those among them that are only for flows that have turned. */
  private static final int MAX_PASSES = 40;

  private static final int MAX_TURNS = 4;

  /**
   * A fixed step cannot shrink, so it is solved again if Se ends farther than this from the guess.
   */
  private static final double LINEAR_RANGE = 0.01;

  private final PhaseProperties properties;
  private final TraceSystem system;
  private final Upwinding upwinding;
  private final PhaseEquations equations;
  private final WellLinks links;
  private final boolean fixedStep;

  /** Collective. */
  public CoupledScheme(Subdomain domain, TwoPhaseModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, numerics.time().order(), timers);
    properties = parts.properties();
    system = new TraceSystem(parts.ports(), 2, numerics.solver(), timers);
    fixedStep = numerics.time().step().isPresent();
    upwinding = new Upwinding(parts, system.faces(), numerics.mobility());
    equations = new PhaseEquations(parts, system.faces(), bdf);
    links = new WellLinks(parts, system);
    double[] pressures = new double[2 * domain.cellCount()];
    Arrays.setAll(pressures, k -> properties.pressure(k / 2, k % 2));
    system.startFrom(pressures);
  }

  @Override
  public void attempt(Attempt attempt) {
    timers.enter(Timers.Stage.ASSEMBLY);
    beginStep(attempt);
    extrapolate();

    boolean settled = false;
    for (int pass = 0; pass < MAX_PASSES && !settled; pass++) {
      timers.enter(Timers.Stage.ASSEMBLY);
      boolean blind = bdf.isFirstStep() && pass == 0;
      parts.wells().look();
      equations.prepare(checkSealed(attempt), pass > 0);
      links.prepare();
      upwinding.choose(blind);
      accuracy.weigh(system.faces().mobility, system.matrix().weights());
      SolveOutcome outcome =
          system.solve(
              equations, bdf.traceExtrapolation(), accuracy.relative(), accuracy.absolute());
      if (!attempt.count(outcome, system.iterations())) {
        return;
      }
      boolean followed = upwinding.followVelocities(accuracy.turnLimit());
      system.updateFluxes();
      boolean wellsStand = links.deliver();
      for (int cell = 0; cell < domain.cellCount(); cell++) {
        state.nextPressure[cell] = properties.pressure[cell] + system.unknowns()[2 * cell + 1];
      }
      movePhases();
      boolean moved = fixedStep && linearizeAgain();
      // The densities were linearised, which leaves a defect of its own.
      boolean fills = !parts.medium().isCompressible() || accuracy.affords(state);
      settled = !moved && !blind && wellsStand && fills && (followed || pass >= MAX_TURNS);
      if (!settled && !takeNextPressures()) {
        break;
      }
    }
    judge(attempt);
    if (!settled && !attempt.failed()) {
      attempt.failure = "the saturations do not settle";
    }
    attempt.maxStableStep = upwinding.stableStep();
  }

  /** Takes the properties at a guess of the step's end. */
  private void extrapolate() {
    double extrapolation = bdf.extrapolation();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      linearize(cell, state.effectiveSaturation(cell) + extrapolation * state.trend(cell));
      double guess = state.pressure[cell] + extrapolation * state.pressureTrend(cell);
      properties.pressure[cell] =
          parts.medium().isPhysical(cell, guess) ? guess : state.pressure[cell];
    }
  }

  /**
   * Moves the properties to the last result's pressures, if the fluids can have them. Collective.
   */
  private boolean takeNextPressures() {
    boolean possible = true;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      properties.pressure[cell] = state.nextPressure[cell];
      possible &= parts.medium().isPhysical(cell, state.nextPressure[cell]);
    }
    return !comm.any(!possible);
  }

  /** Evaluates a cell's rock law at a guess of its next state, taken at most halfway to a bound. */
  private void linearize(int cell, double guess) {
    properties.setSaturation(cell, cell, state.withinReach(cell, guess));
  }

  /** Moves the coefficients to the last result, if that lies far from them. Collective. */
  private boolean linearizeAgain() {
    double farthest = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double result = state.withinReach(cell, state.nextEffectiveSaturation(cell));
      farthest = Math.max(farthest, Math.abs(result - properties.effectiveSaturation[cell]));
    }
    if (!comm.any(farthest > LINEAR_RANGE)) {
      return false;
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      linearize(cell, state.nextEffectiveSaturation(cell));
    }
    return true;
  }

  @Override
  protected double[] flux() {
    return system.faces().flux;
  }

  @Override
  protected void acceptOwn() {
    system.accept();
  }

  @Override
  protected void visitOwn(StateVisitor visitor) {
    system.visit(visitor);
  }

  @Override
  public TraceSystem system() {
    return system;
  }
}
