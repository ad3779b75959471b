package traceflow.physics;

import traceflow.api.Internal;
import traceflow.api.PublicApi;

/**
 * An immiscible phase.
 *
 * @param density at reference conditions, in kg/m3
 * @param pvt how its density and its viscosity follow the pressure
 */
@PublicApi(constructorsOnly = true)
public record Fluid(double density, Pvt pvt) {
  @Internal
  public Fluid {}

  /**
   * A phase with rho = density (1 + c (p - p_ref)). An ideal gas at one temperature has c = 1 /
   * p_ref.
   *
   * @param density at the reference pressure, in kg/m3
   * @param viscosity dynamic, in Pa s
   * @param compressibility c and p_ref
   */
  public Fluid(double density, double viscosity, Compressibility compressibility) {
    this(density, new ConstantCompressibility(1, viscosity, compressibility, 0));
  }

  /** An incompressible phase. */
  public Fluid(double density, double viscosity) {
    this(density, viscosity, Compressibility.NONE);
  }

  /** In Pa s; a typical one if it depends on the pressure. */
  public double viscosity() {
    return pvt.typicalViscosity();
  }

  /** Whether its density is always the reference one, and its viscosity constant. */
  public boolean isConstant() {
    return !pvt.isCompressible() && pvt.hasConstantViscosity() && pvt.inverseFvf(0) == 1;
  }

  /**
   * The hydrostatic pressure at a second point, in Pa: the integral of dp = rho(p) d(g . x).
   *
   * @param pressure at the first point, in Pa
   * @param potentialDrop g . (x_2 - x_1), in m2/s2; positive if the second point is deeper
   */
  public double hydrostaticPressure(double pressure, double potentialDrop) {
    return pvt.hydrostaticPressure(pressure, density * potentialDrop);
  }
}
