package traceflow.exact;

/**
 * A saturation that depends on one coordinate, as a broken line.
 *
 * @param places falling; beyond the first lies {@code ahead}, and before the last its saturation
 */
record Profile(double[] places, double[] saturations, double ahead) {
  double at(double place) {
    int far = 0;
    int near = places.length - 1;
    if (place >= places[far] || place <= places[near]) {
      return place >= places[far] ? ahead : saturations[near];
    }
    while (near - far > 1) {
      int middle = (far + near) >>> 1;
      if (places[middle] > place) {
        far = middle;
      } else {
        near = middle;
      }
    }
    double share = (places[far] - place) / (places[far] - places[near]);
    return saturations[far] + share * (saturations[near] - saturations[far]);
  }
}
