package traceflow.input.formula;

/**
 * A seeded Gaussian random field with mean 0 and variance 1. Its values at points with whole
 * coordinates are independent, and it is smooth between them. Cases depend on these very numbers.
 */
final class Noise {
  private Noise() {}

  static double at(double x, double y, double z, double seed) {
    double sum = 0;
    for (int corner = 0; corner < 8; corner++) {
      int i = corner & 1;
      int j = corner >> 1 & 1;
      int k = corner >> 2;
      double weight = weight(x, i) * weight(y, j) * weight(z, k);
      if (weight != 0) {
        sum +=
            weight
                * normal(
                    mix(
                        mix(mix(mix(0, seed), Math.floor(x) + i), Math.floor(y) + j),
                        Math.floor(z) + k));
      }
    }
    return sum;
  }

  /** The squares of the two weights add up to 1, which keeps the variance. */
  private static double weight(double coordinate, int side) {
    double share = coordinate - Math.floor(coordinate);
    double angle = Math.PI / 2 * share * share * (3 - 2 * share);
    return side == 0 ? Math.cos(angle) : Math.sin(angle);
  }

  /** The mixing function of SplitMix64 (Steele, Lea and Flood, 2014). */
  private static long mix(long state, double value) {
    long bits = state + Double.doubleToLongBits(value + 0.0) + 0x9e3779b97f4a7c15L;
    bits = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
    return bits ^ (bits >>> 31);
  }

  /** Box and Muller's transform of the two halves. */
  private static double normal(long bits) {
    double radius = Math.sqrt(-2 * Math.log(((double) (bits >>> 32) + 0.5) * 0x1p-32));
    return radius * Math.cos(2 * Math.PI * (double) (bits & 0xffffffffL) * 0x1p-32);
  }
}
