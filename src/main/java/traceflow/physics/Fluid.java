package traceflow.physics;

import traceflow.api.PublicApi;

/**
 * A phase whose density is linear in the pressure: rho = density (1 + c (p - p_ref)). An ideal gas
 * at one temperature has c = 1 / p_ref.
 *
 * @param density at the reference pressure, in kg/m3
 * @param viscosity dynamic, in Pa s
 */
@PublicApi(constructorsOnly = true)
public record Fluid(double density, double viscosity, Compressibility compressibility) {
  /** An incompressible phase. */
  public Fluid(double density, double viscosity) {
    this(density, viscosity, Compressibility.NONE);
  }

  /** The pressure in this fluid at rest, where g . x is greater by {@code fall} (m2/s2). */
  public double hydrostaticPressure(double pressure, double fall) {
    double weight = density * fall;
    double exponent = compressibility.coefficient() * weight;
    double stretch = exponent == 0 ? 1 : Math.expm1(exponent) / exponent;
    return pressure + compressibility.factor(pressure) * weight * stretch;
  }
}
