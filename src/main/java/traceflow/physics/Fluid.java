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

  /**
   * The hydrostatic pressure at a second point, in Pa. It is the exact integral of dp = rho(p) d(g
   * . x).
   *
   * @param pressure at the first point, in Pa
   * @param potentialDrop g . (x_2 - x_1), in m2/s2; positive if the second point is deeper
   */
  public double hydrostaticPressure(double pressure, double potentialDrop) {
    double incompressibleHead = density * potentialDrop;
    double exponent = compressibility.coefficient() * incompressibleHead;
    double correction = exponent == 0 ? 1 : Math.expm1(exponent) / exponent;
    return pressure + compressibility.factor(pressure) * incompressibleHead * correction;
  }
}
