package traceflow.exact;

import java.util.Arrays;
import traceflow.failure.RunFailedException;
import traceflow.physics.Fluid;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;

/**
 * Counter-current imbibition into a half-line, by McWhorter and Sunada (1990). The inlet holds the
 * saturation S_0 and takes in water at the rate A / sqrt(t).
 *
 * <p>The fraction F(S) of that inflow that passes the point with saturation S solves
 *
 * <pre>
 * F(S) = 1 - I(S) / I(S_i),     I(S) = integral from S to S_0 of (v - S) D(v) / F(v) dv
 * </pre>
 *
 * with the capillary diffusivity D = -K (lambda_w lambda_n / lambda_t) dp_c/dS. Then A^2 = phi
 * I(S_i) / 2 and x(S, t) = 2 A F'(S) sqrt(t) / phi. The equation is solved by fixed-point
 * iteration.
 */
public final class McWhorterSunada {
  private static final int INTERVALS = 20_000;
  private static final int MAX_ITERATIONS = 500;
  private static final double TOLERANCE = 1e-13;

  /** The nodes crowd toward S_i as this power, because x(S) grows like -log(S - S_i) there. */
  private static final int GRADING = 4;

  /**
   * The medium, the fluids and the two saturations.
   *
   * @param permeability in m2
   */
  public record Problem(
      double porosity,
      double permeability,
      Retention retention,
      Fluid wetting,
      Fluid nonwetting,
      double initialSaturation,
      double inletSaturation) {
    public Problem {
      if (!(inletSaturation > initialSaturation)) {
        throw new IllegalArgumentException("the inlet must be wetter than the initial state");
      }
    }

    /** D(S), in m2/s. */
    double diffusivity(double saturation) {
      RockLaw.Values values = retention.law().at(retention.effective(saturation));
      double w = values.wettingPermeability / wetting.viscosity();
      double n = values.nonwettingPermeability / nonwetting.viscosity();
      return -permeability * w * n / (w + n) * values.capillarySlope / retention.mobileRange();
    }
  }

  private final Problem problem;

  /** S - S_i at the nodes. */
  private final double[] rise = new double[INTERVALS + 1];

  /** x / sqrt(t) at the nodes, falling to 0 at the inlet. */
  private final double[] reach = new double[INTERVALS + 1];

  private final double inflowCoefficient;

  public McWhorterSunada(Problem problem) {
    this.problem = problem;
    double range = problem.inletSaturation() - problem.initialSaturation();
    Arrays.setAll(rise, k -> range * Math.pow((double) k / INTERVALS, GRADING));
    // D dS over each interval, by the midpoint rule, which never meets F(S_i) = 0.
    double[] weight = new double[INTERVALS];
    Arrays.setAll(
        weight,
        k ->
            problem.diffusivity(problem.initialSaturation() + middle(k)) * (rise[k + 1] - rise[k]));
    double[] fraction = new double[INTERVALS + 1];
    Arrays.setAll(fraction, k -> rise[k] / range);

    double integral = Double.NaN;
    double change = 1;
    for (int iteration = 0; !(change < TOLERANCE); iteration++) {
      if (iteration == MAX_ITERATIONS) {
        throw new RunFailedException("the McWhorter-Sunada integral equation did not converge");
      }
      double previous = integral;
      integral = iterate(weight, fraction);
      change = Math.abs(integral - previous) / integral;
    }
    inflowCoefficient = Math.sqrt(problem.porosity() * integral / 2);
    double scale = 2 * inflowCoefficient / (problem.porosity() * integral);
    Arrays.setAll(reach, k -> reach[k] * scale);
  }

  private double middle(int interval) {
    return (rise[interval] + rise[interval + 1]) / 2;
  }

  /** Renews F from F' = (integral from S to S_0 of D / F) / I(S_i), and returns I(S_i). */
  private double iterate(double[] weight, double[] fraction) {
    for (int k = INTERVALS - 1; k >= 0; k--) {
      reach[k] = reach[k + 1] + weight[k] * 2 / (fraction[k] + fraction[k + 1]);
    }
    for (int k = 0; k < INTERVALS; k++) {
      fraction[k + 1] = fraction[k] + (reach[k] + reach[k + 1]) / 2 * (rise[k + 1] - rise[k]);
    }
    double integral = fraction[INTERVALS];
    for (int k = 0; k <= INTERVALS; k++) {
      fraction[k] /= integral;
    }
    return integral;
  }

  /** A, in m / sqrt(s). */
  public double inflowCoefficient() {
    return inflowCoefficient;
  }

  /** The water that has entered by the time t, in m3 per m2 of inlet. */
  public double inflow(double t) {
    return 2 * inflowCoefficient * Math.sqrt(t);
  }

  /** The wetting saturation at a distance (m) from the inlet, at the time t (s). */
  public double saturation(double distance, double t) {
    double target = distance / Math.sqrt(t);
    if (target >= reach[0]) {
      return problem.initialSaturation();
    }
    int far = 0;
    int near = INTERVALS;
    while (near - far > 1) {
      int middle = (far + near) >>> 1;
      if (reach[middle] > target) {
        far = middle;
      } else {
        near = middle;
      }
    }
    double share = (reach[far] - target) / (reach[far] - reach[near]);
    return problem.initialSaturation() + rise[far] + share * (rise[near] - rise[far]);
  }

  /** The capillary pressure in Pa. */
  public double capillaryPressure(double distance, double t) {
    Retention retention = problem.retention();
    return retention.law().at(retention.effective(saturation(distance, t))).capillaryPressure;
  }
}
