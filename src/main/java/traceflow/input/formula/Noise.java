package traceflow.input.formula;

/**
 * A seeded Gaussian random field with mean 0 and variance 1. The values at integer lattice points
 * are independent, and are interpolated smoothly in between. Users' cases define rock properties
 * with it, so its values must never change.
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

  /**
   * The interpolation weight of the lower (side 0) or upper (side 1) lattice point along one axis.
   * The weights are a cosine and a sine, so their squares sum to 1 and the variance stays 1.
   */
  private static double weight(double coordinate, int side) {
    double fraction = coordinate - Math.floor(coordinate);
    double angle = Math.PI / 2 * fraction * fraction * (3 - 2 * fraction);
    return side == 0 ? Math.cos(angle) : Math.sin(angle);
  }

  /** The mixing function of SplitMix64 (Steele, Lea and Flood, 2014). */
  private static long mix(long state, double value) {
    long bits = state + Double.doubleToLongBits(value + 0.0) + 0x9e3779b97f4a7c15L;
    bits = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
    return bits ^ (bits >>> 31);
  }

  /** A standard normal variate, by the Box-Muller transform of the upper and lower 32 bits. */
  private static double normal(long bits) {
    double radius = Math.sqrt(-2 * Math.log(((double) (bits >>> 32) + 0.5) * 0x1p-32));
    return radius * Math.cos(2 * Math.PI * (double) (bits & 0xffffffffL) * 0x1p-32);
  }
}
