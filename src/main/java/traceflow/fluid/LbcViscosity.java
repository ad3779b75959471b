package traceflow.fluid;

import java.util.Arrays;
import java.util.List;

/**
 * The viscosity correlation of Lohrenz, Bray and Clark (1964), in its units of K, atm, g/mol and
 * cP.
 *
 * <pre>
 * ((mu - mu*) xi + 1e-4)^(1/4) = a quartic polynomial in the reduced density sum_i c_i V_ci
 * xi = T_c^(1/6) / (M^(1/2) p_c^(2/3))
 * </pre>
 *
 * T_c, M and p_c are molar means. The dilute-gas viscosity mu* is the mean of the components'
 * values by Stiel and Thodos, weighted by c_i sqrt(M_i).
 */
final class LbcViscosity {
  private final double[] temperatures;
  private final double[] pressures;
  private final double[] masses;
  private final double[] volumes;
  private final double[] weights;
  private final double[] weightedDilute;

  LbcViscosity(List<Component> components, double temperature) {
    temperatures = components.stream().mapToDouble(Component::criticalTemperature).toArray();
    pressures =
        components.stream()
            .mapToDouble(component -> component.criticalPressure() / 101325)
            .toArray();
    masses = components.stream().mapToDouble(component -> 1000 * component.molarMass()).toArray();
    volumes = components.stream().mapToDouble(Component::criticalVolume).toArray();
    weights = Arrays.stream(masses).map(Math::sqrt).toArray();
    weightedDilute = new double[masses.length];
    Arrays.setAll(
        weightedDilute,
        i ->
            weights[i]
                * dilute(temperature / temperatures[i])
                / xi(temperatures[i], masses[i], pressures[i]));
  }

  /** The product mu* xi of a component at a reduced temperature, by Stiel and Thodos. */
  private static double dilute(double reduced) {
    return reduced <= 1.5
        ? 34e-5 * Math.pow(reduced, 0.94)
        : 17.78e-5 * Math.pow(4.58 * reduced - 1.67, 0.625);
  }

  private static double xi(double temperature, double mass, double pressure) {
    return Math.sqrt(Math.cbrt(temperature / (pressure * pressure * pressure * pressure)) / mass);
  }

  double reducedDensity(double[] c) {
    return Mixture.dot(volumes, c);
  }

  private static double total(double[] c) {
    double total = 0;
    for (double part : c) {
      total += part;
    }
    return total;
  }

  private double xi(double[] c) {
    double total = total(c);
    return xi(
        Mixture.dot(temperatures, c) / total,
        Mixture.dot(masses, c) / total,
        Mixture.dot(pressures, c) / total);
  }

  private static double polynomial(double reduced) {
    return 0.1023
        + reduced * (0.023364 + reduced * (0.058533 + reduced * (-0.040758 + 0.0093324 * reduced)));
  }

  /** The viscosity at concentrations in mol/m3, in Pa s. */
  double of(double[] c) {
    double polynomial = polynomial(reducedDensity(c));
    return 1e-3
        * (Mixture.dot(weightedDilute, c) / Mixture.dot(weights, c)
            + (polynomial * polynomial * polynomial * polynomial - 1e-4) / xi(c));
  }

  /** Computes the derivatives of {@link #of} with respect to the concentrations. */
  void derivatives(double[] c, double[] derivatives) {
    double reduced = reducedDensity(c);
    double polynomial = polynomial(reduced);
    double xi = xi(c);
    double dense = (polynomial * polynomial * polynomial * polynomial - 1e-4) / xi;
    double densityDerivative =
        4
            * polynomial
            * polynomial
            * polynomial
            * (0.023364
                + reduced * (2 * 0.058533 + reduced * (-3 * 0.040758 + 4 * 0.0093324 * reduced)))
            / xi;
    double weight = Mixture.dot(weights, c);
    double dilute = Mixture.dot(weightedDilute, c) / weight;
    double temperature = Mixture.dot(temperatures, c);
    double mass = Mixture.dot(masses, c);
    double pressure = Mixture.dot(pressures, c);
    double total = total(c);
    for (int i = 0; i < c.length; i++) {
      double logXiDerivative =
          temperatures[i] / (6 * temperature)
              - masses[i] / (2 * mass)
              - 2 * pressures[i] / (3 * pressure)
              + 1 / total;
      derivatives[i] =
          1e-3
              * ((weightedDilute[i] - dilute * weights[i]) / weight
                  + densityDerivative * volumes[i]
                  - dense * logXiDerivative);
    }
  }
}
