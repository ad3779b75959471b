package traceflow.physics;

/** A phase's formation volume factor B and viscosity mu, as functions of the pressure in Pa. */
public sealed interface Pvt permits ConstantCompressibility, PvtTable {
  /** The hydrostatic pressure is integrated in steps of about this size, in Pa at B = 1. */
  double HYDROSTATIC_STEP = 2e5;

  /** 1 / B: the density over that at reference conditions. */
  double inverseFvf(double pressure);

  double inverseFvfDerivative(double pressure);

  /** 1 / mu, in 1 / (Pa s). */
  double fluidity(double pressure);

  double fluidityDerivative(double pressure);

  /** The viscosity at the reference pressure, or in the middle of a table; in Pa s. */
  double typicalViscosity();

  boolean isCompressible();

  boolean hasConstantViscosity();

  /** Whether the density and the viscosity are positive. */
  boolean isPhysical(double pressure);

  /**
   * Integrates dp = head / B from a pressure, by the classical Runge-Kutta method.
   *
   * @param head what the pressure would rise by at the reference density, in Pa
   */
  default double hydrostaticPressure(double pressure, double head) {
    int steps =
        (int) Math.min(1000, Math.ceil(Math.abs(head * inverseFvf(pressure)) / HYDROSTATIC_STEP));
    double p = pressure;
    for (int step = 0; step < steps; step++) {
      double h = head / steps;
      double first = inverseFvf(p);
      double second = inverseFvf(p + h * first / 2);
      double third = inverseFvf(p + h * second / 2);
      p += h * (first + 2 * second + 2 * third + inverseFvf(p + h * third)) / 6;
    }
    return p;
  }
}
