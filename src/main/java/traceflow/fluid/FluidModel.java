package traceflow.fluid;

import java.util.List;

/**
 * The phase behaviour of a set of components at one temperature. It is immutable, so thread ranks
 * may use one instance. Concentrations are in mol/m3.
 */
public interface FluidModel {
  /** Of the components. */
  List<String> names();

  /** In K. */
  double temperature();

  /** In kg/mol. */
  double molarMass(int i);

  /** The mass density of the first n concentrations, in kg/m3. */
  double density(double[] concentrations);

  /** The fraction of the volume that the molecules alone take. The model holds only below 1. */
  double packingFraction(double[] concentrations);

  Flash newFlash();

  /** The index of water among the components, or -1 if the model has no aqueous phase. */
  default int water() {
    return -1;
  }

  /**
   * With water, phase 0 is always the aqueous one. Without it, the label of a single phase is a
   * convention, which can change at no change of state.
   */
  default boolean hasWater() {
    return water() >= 0;
  }

  /** Of phases 0 and 1. */
  default List<String> phaseNames() {
    return List.of(hasWater() ? "aqueous" : "oil", "gas");
  }

  /**
   * Roughly the molar density of the i-th component as a gas beside water, in mol/m3, by which its
   * errors are scaled. It is infinite for water itself, and in a model without water.
   */
  default double gasDensity(int i, double pressure) {
    return Double.POSITIVE_INFINITY;
  }

  /** What a message calls the states for which a flash succeeds. */
  default String rangeName() {
    return "the equation of state's range";
  }

  /** Names a correlation whose range these pressures leave, in Pa. It is empty if there is none. */
  default String rangeWarning(double lowest, double highest) {
    return "";
  }
}
