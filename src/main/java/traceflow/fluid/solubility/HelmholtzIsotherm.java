package traceflow.fluid.solubility;

import java.util.Arrays;
import java.util.List;

/**
 * A pure substance's reference equation of state at one temperature. With delta = rho / rho_c and
 * tau = T_c / T, its residual Helmholtz energy over R T is a sum of terms n delta^d tau^t, each
 * times exp(-delta^l) if l is not 0, or times exp(-eta (delta - 1)^2 - beta (tau - gamma)^2).
 * Densities are in mol/m3.
 */
final class HelmholtzIsotherm {
  /** The gas constant to which the equations were fitted. */
  private static final double R = 8.31451;

  /** The factor that does not depend on the density, and then d, l and eta. */
  private final List<double[]> terms;

  /** The n, a, b, B and C of Span and Wagner's non-analytic terms. */
  private final List<double[]> criticalTerms;

  private final double tau;

  private final double criticalDensity;
  private final double rt;

  /**
   * Reads terms that commas separate, each as "n d t l", "n d t eta beta gamma" or "n a b B C".
   *
   * @param temperature in K, as the critical one
   */
  HelmholtzIsotherm(
      String table, double criticalTemperature, double criticalDensity, double temperature) {
    this.criticalDensity = criticalDensity;
    rt = R * temperature;
    tau = criticalTemperature / temperature;
    List<double[]> rows =
        Arrays.stream(table.split(",", -1))
            .map(row -> Arrays.stream(row.strip().split(" ", -1)))
            .map(words -> words.mapToDouble(Double::parseDouble).toArray())
            .toList();
    terms =
        rows.stream().filter(row -> row.length != 5).map(row -> atTemperature(row, tau)).toList();
    criticalTerms = rows.stream().filter(row -> row.length == 5).toList();
  }

  private static double[] atTemperature(double[] term, double tau) {
    double factor = term[0] * Math.pow(tau, term[2]);
    if (term.length == 4) {
      return new double[] {factor, term[1], term[3], 0};
    }
    double bell = Math.exp(-term[4] * Math.pow(tau - term[5], 2));
    return new double[] {factor * bell, term[1], 0, term[3]};
  }

  /** The residual energy a, times a weight, plus delta da/ddelta. */
  private double residual(double density, double weight) {
    double delta = density / criticalDensity;
    double sum = 0;
    for (double[] term : terms) {
      double decay = term[2] == 0 ? 0 : power(delta, term[2]);
      double bell = term[3] * (delta - 1);
      sum +=
          term[0]
              * power(delta, term[1])
              * Math.exp(-decay - bell * (delta - 1))
              * (weight + term[1] - term[2] * decay - 2 * bell * delta);
    }
    for (double[] term : criticalTerms) {
      sum += criticalTerm(term, delta, weight);
    }
    return sum;
  }

  /**
   * The term n Delta^b delta exp(-C s - 275 (tau - 1)^2), where s = (delta - 1)^2, Delta = theta^2
   * + B s^a and theta = 1 - tau + 0.7 s^(5/3).
   */
  private double criticalTerm(double[] term, double delta, double weight) {
    double s = (delta - 1) * (delta - 1);
    double root = Math.cbrt(s * s);
    double theta = 1 - tau + 0.7 * s * root;
    double bent = term[3] * Math.pow(s, term[1] - 1);
    double distance = theta * theta + bent * s;
    double logSlope = term[2] * (7 * theta * root / 3 + term[1] * bent) / distance - term[4];
    return term[0]
        * Math.pow(distance, term[2])
        * delta
        * Math.exp(-term[4] * s - 275 * (tau - 1) * (tau - 1))
        * (weight + 1 + 2 * delta * (delta - 1) * logSlope);
  }

  private static double power(double base, double wholeExponent) {
    double power = 1;
    for (int k = 0; k < wholeExponent; k++) {
      power *= base;
    }
    return power;
  }

  /** In Pa. */
  double pressure(double density) {
    return density * rt * (1 + residual(density, 0));
  }

  /** In Pa. */
  double fugacity(double density) {
    return density * rt * Math.exp(residual(density, 1));
  }

  /** The density at a pressure of a few bar at most. */
  double diluteDensity(double pressure) {
    double density = pressure / rt;
    for (int k = 0; k < 10; k++) {
      density *= pressure / pressure(density);
    }
    return density;
  }
}
