package traceflow.flow.immiscible;

import static traceflow.model.TwoPhaseModel.WETTING;

import java.util.stream.IntStream;
import traceflow.discretization.Places;
import traceflow.flow.immiscible.PhaseBoundaries.Limit;
import traceflow.nonlinear.Criterion;
import traceflow.partition.Subdomain;
import traceflow.physics.RockLaw;

/**
 * Switches boundary faces between a prescribed flux of the wetting phase and a limit on its
 * pressure. With the prescribed outflow q0, and the two-point outflow F(p) at a pressure p on the
 * face, the outflow is
 *
 * <pre>
 * q = max(F(max), min(q0, F(min)))
 * </pre>
 *
 * F is negative only at the maximum under a prescribed inflow, since nothing else supplies water.
 * So the minimum cannot reverse evaporation, and a seepage face, which has q0 = 0, takes nothing
 * in. No choice outlasts a step. Every method does nothing if the case has no limits.
 */
public final class PressureLimits {
  /**
   * After a solve, a face changes to a limit only if that changes its flux by more than this
   * fraction. A scheme's flux differs from F by its own tolerance, so a face near the switch could
   * otherwise change back and forth for ever.
   */
  private static final double HYSTERESIS = 0.02;

  /** Met when {@link #update} has switched no face. */
  public final Criterion convergence;

  private final PhaseBoundaries boundaries;
  private final PhaseProperties properties;
  private final PhaseState state;
  private final RockLaw.Values values = new RockLaw.Values();

  /** The faces with a limit, as indices into the boundaries' faces. */
  private final int[] limited;

  public PressureLimits(
      Subdomain domain, PhaseBoundaries boundaries, PhaseProperties properties, PhaseState state) {
    this.boundaries = boundaries;
    this.properties = properties;
    this.state = state;
    limited = IntStream.range(0, boundaries.faces.length).filter(boundaries::isLimited).toArray();
    convergence =
        new Criterion(
            "flux beyond a boundary's limit",
            domain.comm(),
            k -> "the wetting phase on " + Places.face(domain, boundaries.faces[k]));
  }

  /**
   * Chooses each face's condition from its cell's entry in the properties. Called before each
   * assembly, it makes Newton's method a semi-smooth one.
   */
  public void choose() {
    for (int k : limited) {
      boundaries.setLimit(k, limitFor(k, properties.pressure(boundaries.cell(k), WETTING), 0));
    }
  }

  /**
   * Tests each face's condition against the trial state, and switches those that disagree. A face
   * leaves a limit as soon as its flux passes the prescribed one. Collective.
   *
   * @param flux the trial fluxes, by face and phase
   * @return whether no face has switched
   */
  public boolean update(double[] flux) {
    for (int k : limited) {
      Limit old = boundaries.limit(k);
      double excess = flux[2 * boundaries.faces[k]] - boundaries.prescribedOutflow(k);
      Limit next = old;
      if (old == Limit.NONE) {
        double pressure = trialPressure(k);
        next = limitFor(k, pressure, HYSTERESIS);
        excess =
            next == old
                ? 0
                : boundaries.outflowAt(k, next, pressure) - boundaries.prescribedOutflow(k);
      } else if (old == Limit.MAX ? excess < 0 : excess > 0) {
        next = Limit.NONE;
      }
      convergence.observe(k, next == old ? 0 : Math.abs(excess));
      boundaries.setLimit(k, next);
    }
    if (boundaries.hasLimits) {
      convergence.checkLargest(0);
    } else {
      convergence.waive();
    }
    return convergence.isSatisfied();
  }

  /**
   * The trial p_w in a face's cell, with p_c linearised about the properties, as a scheme that
   * solves at those has it. Under rain the true p_c counts if it is higher, since the steep tangent
   * of dry soil would pond at the first drop.
   */
  private double trialPressure(int k) {
    int cell = boundaries.cell(k);
    double saturation = state.trialSaturation(cell);
    double capillary =
        properties.capillaryPressure[cell]
            + properties.capillaryDerivative[cell]
                * (saturation - properties.effectiveSaturation[cell]);
    if (boundaries.prescribedOutflow(k) < 0) {
      state.storage.retention(cell).law().evaluate(saturation, values);
      capillary = Math.max(capillary, values.capillaryPressure);
    }
    return state.pressure.trial[cell] - capillary;
  }

  private Limit limitFor(int k, double cellPressure, double hysteresis) {
    double prescribed = boundaries.prescribedOutflow(k);
    double margin = hysteresis * Math.abs(prescribed);
    if (boundaries.has(k, Limit.MAX)
        && boundaries.outflowAt(k, Limit.MAX, cellPressure) > prescribed + margin) {
      return Limit.MAX;
    }
    return boundaries.has(k, Limit.MIN)
            && boundaries.outflowAt(k, Limit.MIN, cellPressure) < prescribed - margin
        ? Limit.MIN
        : Limit.NONE;
  }
}
