package traceflow.fluid;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Some components at one temperature, with the coefficients of their equation of state. It never
 * changes, so ranks may share it.
 */
public final class Mixture {
  final int n;
  final double rt;

  /** a_ij / (R T), row by row; b_i; and the volume that the shift takes from a mole. */
  final double[] attractions;

  final double[] covolumes;
  final double[] shifts;

  /** Wilson's, over R T. */
  final double[] vapourPressures;

  private final List<Component> components;
  private final double temperature;
  private final double[] masses;
  private final Viscosity viscosity;

  /** {@code interactions} are the symmetric delta_ij of a_ij = (1 - delta_ij) sqrt(a_i a_j). */
  public Mixture(List<Component> components, double[][] interactions, double temperature) {
    this.components = components;
    this.temperature = temperature;
    n = components.size();
    rt = Component.R * temperature;
    attractions = new double[n * n];
    Arrays.setAll(
        attractions,
        k ->
            (1 - interactions[k / n][k % n])
                * (components.get(k / n).attraction(temperature)
                    * components.get(k % n).attraction(temperature))
                / rt);
    covolumes = each(Component::covolume);
    shifts = each(component -> component.volumeShift() * component.covolume());
    vapourPressures = each(component -> component.vapourPressure(temperature) / rt);
    masses = each(Component::molarMass);
    viscosity = new Viscosity(components, temperature);
  }

  private double[] each(ToDoubleFunction<Component> property) {
    return components.stream().mapToDouble(property).toArray();
  }

  public List<Component> components() {
    return components;
  }

  /** In K. */
  public double temperature() {
    return temperature;
  }

  /**
   * The share of the volume that the molecules themselves take at these concentrations; the
   * equation holds below 1.
   */
  public double packing(double[] concentrations) {
    return dot(covolumes, concentrations) / (1 + dot(shifts, concentrations));
  }

  /** In kg/m3. */
  public double density(double[] concentrations) {
    return dot(masses, concentrations);
  }

  /** Of one phase, in Pa s. */
  public double viscosity(double[] concentrations) {
    return viscosity.of(concentrations);
  }

  /** Sets the viscosity's slopes by the concentrations. */
  public void viscosityDerivatives(double[] concentrations, double[] slopes) {
    viscosity.slopes(concentrations, slopes);
  }

  /**
   * Whether one phase is denser than at its critical point, by the molar mean of the critical
   * volumes.
   */
  public boolean isLiquid(double[] concentrations) {
    return viscosity.reducedDensity(concentrations) > 1;
  }

  static double dot(double[] first, double[] second) {
    double sum = 0;
    for (int i = 0; i < first.length; i++) {
      sum += first[i] * second[i];
    }
    return sum;
  }
}
