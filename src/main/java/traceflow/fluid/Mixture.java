package traceflow.fluid;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * A set of components at one temperature, with the coefficients of their equation of state. It is
 * immutable, so thread ranks may use one instance. Concentrations are in mol/m3.
 */
public final class Mixture implements FluidModel {
  final int n;
  final double rt;

  /** The attraction parameters a_ij / (R T), row-major, in m3/mol. */
  final double[] attractions;

  /** The covolumes b_i, in m3/mol. */
  final double[] covolumes;

  /** The volume shifts s_i b_i, in m3/mol. */
  final double[] shifts;

  /** Wilson's vapour pressures, divided by R T. */
  final double[] vapourPressures;

  private final List<Component> components;
  private final double temperature;
  private final double[] masses;
  private final LbcViscosity viscosity;

  /**
   * Evaluates the coefficients at a temperature in K.
   *
   * @param interactions the symmetric binary interaction coefficients delta_ij in a_ij = (1 -
   *     delta_ij) sqrt(a_i a_j)
   */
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
                * (components.get(k / n).sqrtAttraction(temperature)
                    * components.get(k % n).sqrtAttraction(temperature))
                / rt);
    covolumes = each(Component::covolume);
    shifts = each(component -> component.volumeShift() * component.covolume());
    vapourPressures = each(component -> component.vapourPressure(temperature) / rt);
    masses = each(Component::molarMass);
    viscosity = new LbcViscosity(components, temperature);
  }

  private double[] each(ToDoubleFunction<Component> property) {
    return components.stream().mapToDouble(property).toArray();
  }

  public List<Component> components() {
    return components;
  }

  @Override
  public List<String> names() {
    return components.stream().map(Component::name).toList();
  }

  @Override
  public double molarMass(int i) {
    return masses[i];
  }

  @Override
  public Flash newFlash() {
    return new EosFlash(this);
  }

  @Override
  public double temperature() {
    return temperature;
  }

  /** The ratio b / v of the covolume to the unshifted molar volume. */
  @Override
  public double packingFraction(double[] concentrations) {
    return dot(covolumes, concentrations) / (1 + dot(shifts, concentrations));
  }

  @Override
  public double density(double[] concentrations) {
    return dot(masses, concentrations);
  }

  /**
   * The molar density of one phase in mol/m3, at a pressure in Pa, even if it would rather split.
   * The flag chooses the root where the equation has several.
   */
  public double molarDensity(double pressure, double[] fractions, boolean isLiquid) {
    PengRobinsonPhase phase = new PengRobinsonPhase(this);
    System.arraycopy(fractions, 0, phase.c, 0, n);
    phase.scaleToPressure(
        pressure / rt, isLiquid ? PengRobinsonPhase.Root.LIQUID : PengRobinsonPhase.Root.VAPOUR);
    return phase.total / (1 - dot(shifts, phase.c));
  }

  /** The viscosity of a phase, in Pa s. */
  public double viscosity(double[] concentrations) {
    return viscosity.of(concentrations);
  }

  /** The same, and its derivatives with respect to the concentrations. */
  public double viscosity(double[] concentrations, double[] derivatives) {
    return viscosity.of(concentrations, derivatives);
  }

  /**
   * Labels a single phase as liquid if its molar volume is below the molar mean of the critical
   * volumes.
   */
  public boolean isLiquid(double[] concentrations) {
    return viscosity.reducedDensity(concentrations) > 1;
  }

  /** Sets sums_i = sum_j a_ij x_j / (R T). */
  void multiplyAttractions(double[] x, double[] sums) {
    // Four rows at once keep the processor busy. Beyond the last row, that row is repeated.
    for (int i = 0; i < n; i += 4) {
      int second = Math.min(i + 1, n - 1);
      int third = Math.min(i + 2, n - 1);
      int fourth = Math.min(i + 3, n - 1);
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int j = 0; j < n; j++) {
        s0 += attractions[i * n + j] * x[j];
        s1 += attractions[second * n + j] * x[j];
        s2 += attractions[third * n + j] * x[j];
        s3 += attractions[fourth * n + j] * x[j];
      }
      sums[i] = s0;
      sums[second] = s1;
      sums[third] = s2;
      sums[fourth] = s3;
    }
  }

  static double dot(double[] first, double[] second) {
    double sum = 0;
    for (int i = 0; i < first.length; i++) {
      sum += first[i] * second[i];
    }
    return sum;
  }
}
