package traceflow.exact;

/**
 * A saturation as a piecewise linear function of a similarity coordinate.
 *
 * @param coordinates in descending order, from the front to the inlet
 * @param ahead the saturation ahead of the front
 */
record Profile(double[] coordinates, double[] saturations, double ahead) {
  double at(double coordinate) {
    int far = 0;
    int near = coordinates.length - 1;
    if (coordinate >= coordinates[far] || coordinate <= coordinates[near]) {
      return coordinate >= coordinates[far] ? ahead : saturations[near];
    }
    while (near - far > 1) {
      int middle = (far + near) >>> 1;
      if (coordinates[middle] > coordinate) {
        far = middle;
      } else {
        near = middle;
      }
    }
    double fraction = (coordinates[far] - coordinate) / (coordinates[far] - coordinates[near]);
    return saturations[far] + fraction * (saturations[near] - saturations[far]);
  }
}
