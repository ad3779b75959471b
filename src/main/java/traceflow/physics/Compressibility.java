package traceflow.physics;

import traceflow.api.Internal;
import traceflow.api.PublicApi;

/**
 * A constant compressibility: a density or a pore volume is its reference value times 1 + X, with X
 * = c (p - p_ref).
 *
 * @param coefficient c, in 1/Pa
 * @param referencePressure p_ref, in Pa
 * @param isSecondOrder whether the factor is 1 + X + X^2 / 2, as in Eclipse's ROCK and PVTW
 */
@PublicApi(constructorsOnly = true)
public record Compressibility(double coefficient, double referencePressure, boolean isSecondOrder) {
  public static final Compressibility NONE = new Compressibility(0, 0);

  @Internal
  public Compressibility {}

  /**
   * A factor that is linear in the pressure.
   *
   * @param coefficient c, in 1/Pa
   * @param referencePressure p_ref, in Pa
   */
  public Compressibility(double coefficient, double referencePressure) {
    this(coefficient, referencePressure, false);
  }

  public double factor(double pressure) {
    double x = coefficient * (pressure - referencePressure);
    return isSecondOrder ? 1 + x + x * x / 2 : 1 + x;
  }

  /** The derivative of the factor, in 1/Pa. */
  public double derivative(double pressure) {
    return isSecondOrder
        ? coefficient * (1 + coefficient * (pressure - referencePressure))
        : coefficient;
  }

  /** Whether the factor is positive at a pressure, and does not fall as that rises. */
  public boolean isPhysical(double pressure) {
    return 1 + coefficient * (pressure - referencePressure) > 0;
  }

  public boolean isNone() {
    return coefficient == 0;
  }
}
