package traceflow.physics;

import traceflow.api.PublicApi;

/**
 * A constant compressibility: a density or a pore volume is its reference value times 1 + c (p -
 * p_ref).
 *
 * @param coefficient c, in 1/Pa
 * @param referencePressure p_ref, in Pa
 */
@PublicApi(constructorsOnly = true)
public record Compressibility(double coefficient, double referencePressure) {
  public static final Compressibility NONE = new Compressibility(0, 0);

  public double factor(double pressure) {
    return 1 + coefficient * (pressure - referencePressure);
  }

  public boolean isNone() {
    return coefficient == 0;
  }
}
