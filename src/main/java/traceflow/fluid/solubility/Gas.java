package traceflow.fluid.solubility;

/**
 * The correlations for one gas, pure and beside a brine, at the brine's temperature. Pressures are
 * in Pa and densities in mol/m3. A density is the pure gas's at the pressure that goes with it.
 */
interface Gas {
  /** In kg/mol. */
  double molarMass();

  HelmholtzIsotherm isotherm();

  /** The densities of the saturated vapour and liquid, or none above the critical temperature. */
  default double[] saturatedDensities() {
    return new double[0];
  }

  /** In Pa s. */
  double viscosity(double density);

  /** Its molar volume in the aqueous phase, in m3/mol. */
  double dissolvedVolume();

  /** Water's mole fraction in the gas over that in the aqueous phase. */
  double waterRatio(double pressure, double density);

  /** The moles that dissolve in a kg of water, where it makes up this fraction of the gas phase. */
  double molality(double pressure, double density, double fraction);
}
