package traceflow.fluid;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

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

  private static double polynomial(double reduced) {
    return 0.1023
        + reduced * (0.023364 + reduced * (0.058533 + reduced * (-0.040758 + 0.0093324 * reduced)));
  }

  /** The viscosity at concentrations in mol/m3, in Pa s. */
  double of(double[] c) {
    return of(c, null);
  }

  /** The same, and its derivatives with respect to the concentrations if they are asked for. */
  double of(double[] c, double @Nullable [] derivatives) {
    double total = 0;
    double reduced = 0;
    double temperature = 0;
    double mass = 0;
    double pressure = 0;
    double weight = 0;
    double dilute = 0;
    for (int i = 0; i < c.length; i++) {
      total += c[i];
      reduced += volumes[i] * c[i];
      temperature += temperatures[i] * c[i];
      mass += masses[i] * c[i];
      pressure += pressures[i] * c[i];
      weight += weights[i] * c[i];
      dilute += weightedDilute[i] * c[i];
    }
    dilute /= weight;
    double polynomial = polynomial(reduced);
    double cube = polynomial * polynomial * polynomial;
    double xi = xi(temperature / total, mass / total, pressure / total);
    double dense = (cube * polynomial - 1e-4) / xi;
    if (derivatives != null) {
      double byDensity =
          4
              * cube
              * (0.023364
                  + reduced * (2 * 0.058533 + reduced * (-3 * 0.040758 + 4 * 0.0093324 * reduced)))
              / xi;
      for (int i = 0; i < c.length; i++) {
        double logXiDerivative =
            temperatures[i] / (6 * temperature)
                - masses[i] / (2 * mass)
                - 2 * pressures[i] / (3 * pressure)
                + 1 / total;
        derivatives[i] =
            1e-3
                * ((weightedDilute[i] - dilute * weights[i]) / weight
                    + byDensity * volumes[i]
                    - dense * logXiDerivative);
      }
    }
    return 1e-3 * (dilute + dense);
  }
}
