package traceflow.physics;

/**
 * A phase with a constant compressibility c and viscosibility c_v, as in Eclipse's PVTW and PVCDO.
 * 1 / B grows by the factor of c, and 1 / (B mu) by that of c - c_v.
 */
public final class ConstantCompressibility implements Pvt {
  private final Compressibility density;
  private final Compressibility mobility;
  private final double inverseFvf;
  private final double viscosity;
  private final double fluidity;
  private final boolean hasConstantViscosity;

  /**
   * The formation volume factor and the viscosity, in Pa s, are those at the reference pressure.
   */
  public ConstantCompressibility(
      double fvf, double viscosity, Compressibility compressibility, double viscosibility) {
    this.viscosity = viscosity;
    inverseFvf = 1 / fvf;
    fluidity = 1 / viscosity;
    density = compressibility;
    mobility =
        new Compressibility(
            density.coefficient() - viscosibility,
            density.referencePressure(),
            density.isSecondOrder());
    hasConstantViscosity = viscosibility == 0;
  }

  @Override
  public double inverseFvf(double pressure) {
    return inverseFvf * density.factor(pressure);
  }

  @Override
  public double inverseFvfDerivative(double pressure) {
    return inverseFvf * density.derivative(pressure);
  }

  @Override
  public double fluidity(double pressure) {
    return hasConstantViscosity
        ? fluidity
        : fluidity * mobility.factor(pressure) / density.factor(pressure);
  }

  @Override
  public double fluidityDerivative(double pressure) {
    return hasConstantViscosity
        ? 0
        : (fluidity * mobility.derivative(pressure)
                - fluidity(pressure) * density.derivative(pressure))
            / density.factor(pressure);
  }

  @Override
  public double typicalViscosity() {
    return viscosity;
  }

  @Override
  public boolean isCompressible() {
    return !density.isNone();
  }

  @Override
  public boolean hasConstantViscosity() {
    return hasConstantViscosity;
  }

  @Override
  public boolean isPhysical(double pressure) {
    return density.isPhysical(pressure) && mobility.factor(pressure) > 0;
  }

  /** A density that is linear in the pressure has an exact integral. */
  @Override
  public double hydrostaticPressure(double pressure, double head) {
    if (density.isSecondOrder()) {
      return Pvt.super.hydrostaticPressure(pressure, head);
    }
    double exponent = density.coefficient() * inverseFvf * head;
    return pressure
        + inverseFvf(pressure) * head * (exponent == 0 ? 1 : Math.expm1(exponent) / exponent);
  }
}
