package traceflow.fluid;

import java.util.List;
import java.util.stream.Stream;

/** The fluids of Polivka and Mikyska (2014), Tables 1, 4, 5 and 6. */
final class Mixtures {
  static final double[] OIL = {0.0086, 0.0028, 0.4451, 0.1207, 0.0505, 0.1328, 0.1660, 0.0735};
  static final Component CO2 = new Component("CO2", 304.14, 7.375e6, 9.416e-5, 0.044, 0.239, 0);

  private static final Component PROPANE =
      new Component("C3", 369.83, 4.248e6, 2e-4, 0.0440962, 0.153, 0);

  private Mixtures() {}

  static Mixture carbonDioxide(double temperature) {
    return new Mixture(List.of(CO2), new double[1][1], temperature);
  }

  static Mixture methanePropane(double temperature) {
    return binary(
        new Component("C1", 189.743, 4.58373e6, 9.897054e-5, 0.0162077, 0.0114272, 0),
        0.0365,
        temperature);
  }

  static Mixture carbonDioxidePropane(double temperature) {
    return binary(CO2, 0.15, temperature);
  }

  private static Mixture binary(Component light, double delta, double temperature) {
    return new Mixture(
        List.of(light, PROPANE), new double[][] {{0, delta}, {delta, 0}}, temperature);
  }

  /** With the volume shifts of Mikyska and Firoozabadi (2010), Table 5. */
  static Mixture oil(double temperature) {
    double[][] rows = {
      {304.14, 7.375, 0.9416, 44, 0.239, 0.06},
      {126.21, 3.39, 0.8988, 28, 0.039, -0.2885},
      {190.56, 4.599, 0.984, 16, 0.011, -0.154},
      {327.81, 4.654, 1.6571, 34.96, 0.11783, -0.0949},
      {435.62, 3.609, 2.7522, 62.98, 0.21032, -0.0598},
      {574.42, 2.504, 4.6839, 110.21, 0.41752, 0.0466},
      {708.95, 1.502, 9.3876, 211.91, 0.66317, 0.1494},
      {891.47, 0.76, 19.298, 462.79, 1.7276, 0.495}
    };
    double[][] light = {
      {0, 0, 0.15, 0.15, 0.15, 0.15, 0.15, 0.08},
      {0, 0, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1},
      {0.15, 0.1, 0, 0.0346, 0.0392, 0.0469, 0.0635, 0.1052}
    };
    double[][] deltas = new double[8][8];
    for (int k = 0; k < 24; k++) {
      deltas[k / 8][k % 8] = light[k / 8][k % 8];
      deltas[k % 8][k / 8] = light[k / 8][k % 8];
    }
    return new Mixture(
        Stream.of(rows)
            .map(
                row ->
                    new Component(
                        "", row[0], 1e6 * row[1], 1e-4 * row[2], 1e-3 * row[3], row[4], row[5]))
            .toList(),
        deltas,
        temperature);
  }
}
