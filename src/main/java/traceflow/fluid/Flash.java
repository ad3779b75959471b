package traceflow.fluid;

/**
 * The isothermal flash: it finds the equilibrium of a mixture in one or two phases, at a given
 * pressure (PT) or volume (VT). It allocates nothing, and each thread needs its own instance. The
 * arrays that it returns are overwritten by the next flash.
 *
 * <p>Of two phases, phase 0 is water or else the denser. A single phase has the index 0 here,
 * whatever it is.
 */
public interface Flash {
  /** The highest pressure that a flash accepts, in Pa. */
  double MAX_PRESSURE = 1e10;

  /**
   * The smallest mole fraction. An absent component is raised to it, so that its chemical potential
   * and partial molar volume are finite.
   */
  double MIN_MOLE_FRACTION = 1e-40;

  /**
   * For each state that it flashes repeatedly, such as a cell, the caller keeps this many numbers
   * of warm-start data, initially zero.
   */
  int warmStartLength();

  /**
   * The VT flash, at overall concentrations in mol/m3. The warm-start data begin at {@code
   * memory[at]}.
   *
   * @return false if the state is outside the model's range, or no equilibrium is found
   */
  boolean atVolume(double[] c, double[] memory, int at);

  /**
   * The PT flash, at a pressure in Pa. Only the proportions of the moles matter. Otherwise as
   * {@link #atVolume}.
   */
  boolean atPressure(double pressure, double[] moles, double[] memory, int at);

  int phaseCount();

  /** Whether the fluid, taken as one phase, is labelled as the liquid or the aqueous one. */
  boolean isLiquid();

  /** In Pa. */
  double pressure();

  /** The volume fraction of a phase. */
  double saturation(int phase);

  /** Of a phase, in mol/m3. */
  double[] concentrations(int phase);

  /** The overall concentrations, in mol/m3. */
  double[] overall();

  /** The mass density of a phase, in kg/m3. */
  double density(int phase);

  /** In Pa s. */
  double viscosity(int phase);

  /**
   * Computes dp/dc_i for the overall concentrations, with the phases in equilibrium, and returns
   * the bulk modulus K = sum_i c_i dp/dc_i in Pa. The total compressibility is 1 / K, and the
   * partial molar volumes are (dp/dc_i) / K. For a pure substance in two phases, dp/dc and K are
   * zero.
   */
  double pressureDerivatives(double[] derivatives);

  /**
   * Computes derivatives with respect to each overall concentration j, after {@link
   * #pressureDerivatives}. {@code derivatives[j][phase]} gets those of the phase's n
   * concentrations, then of its saturation, and then of its viscosity.
   */
  void phaseDerivatives(double[][][] derivatives);
}
