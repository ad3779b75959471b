package traceflow.flow.compositional;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.model.Field;
import traceflow.model.Point;
import traceflow.model.PorousModel;

/**
 * A fluid as a case states it at a point, in a cell or outside a boundary face.
 *
 * @param given the field that its pressure comes from, for messages
 * @param saturation that of phase 0 if the fractions give two phases, which are then mixed in this
 *     proportion; or NaN
 */
record StatedFluid(
    Field given, double[] point, double time, double[] fractions, double saturation) {
  /**
   * A hydrostatic pressure is integrated in pieces over which g z changes by this, in m2/s2: about
   * 10 m.
   */
  private static final double HYDROSTATIC_PIECE = 100;

  /** The relative error of the stated pressure, which is near rounding. */
  private static final double TOLERANCE = 1e-14;

  private static final int MAX_ITERATIONS = 200;

  /**
   * The pressure at the point in a column of this fluid at rest, by the midpoint rule. It
   * overwrites the entry.
   */
  double hydrostaticPressure(
      CellFluids fluid, int entry, PorousModel.Gravity gravity, Optional<Point> datum) {
    double head =
        datum
            .map(
                from ->
                    IntStream.range(0, 3)
                        .mapToDouble(
                            axis ->
                                gravity.vector()[axis] * (point[axis] - from.coordinates()[axis]))
                        .sum())
            .orElse(0.0);
    int pieces = (int) Math.ceil(Math.abs(head) / HYDROSTATIC_PIECE);
    double pressure = given.at(point, 0);
    for (int piece = 0; piece < pieces; piece++) {
      double middle = pressure + head / pieces / 2 * density(fluid, entry, pressure);
      pressure += head / pieces * density(fluid, entry, middle);
    }
    return pressure;
  }

  /** In kg/m3. The rock carries the weight of a phase that cannot move. */
  private double density(CellFluids fluid, int entry, double pressure) {
    set(fluid, entry, pressure);
    double mass = 0;
    double volume = 0;
    for (int phase = 0; phase < 2; phase++) {
      double mobile = fluid.mobility(entry, phase) > 0 ? fluid.saturation(entry, phase) : 0;
      mass += mobile * fluid.density(entry, phase);
      volume += mobile;
    }
    return mass / volume;
  }

  /**
   * Sets an entry so that it has this {@link CellFluids#statedPressure}. The flash is at a pressure
   * that is higher by p_c, which depends on the flash's result, so it is found by bisection with
   * fixed-point steps where they stay within the bracket.
   */
  void set(CellFluids fluid, int entry, double stated) {
    double low = 0;
    double high = Double.POSITIVE_INFINITY;
    double pressure = stated;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      flash(fluid, entry, pressure);
      double excess = pressure - stated - (fluid.pressure(entry) - fluid.statedPressure(entry));
      if (Math.min(Math.abs(excess), high - low) <= TOLERANCE * pressure) {
        return;
      }
      low = excess < 0 ? pressure : low;
      high = excess < 0 ? high : pressure;
      double next = pressure - excess;
      boolean isBracketed = low > 0 && high < Double.POSITIVE_INFINITY;
      boolean bisects = (isBracketed && iteration % 2 == 1) || next <= low || next >= high;
      pressure = bisects ? (low + high) / 2 : next;
    }
  }

  private void flash(CellFluids fluid, int entry, double pressure) {
    boolean hasConverged = fluid.setAtPressure(entry, pressure, fractions, 0);
    if (hasConverged && !Double.isNaN(saturation) && fluid.isTwoPhase(entry)) {
      double[] mixed = new double[fractions.length];
      Arrays.setAll(
          mixed,
          i ->
              saturation * fluid.molarDensity(entry, 0) * fluid.fraction(entry, 0, i)
                  + (1 - saturation) * fluid.molarDensity(entry, 1) * fluid.fraction(entry, 1, i));
      hasConverged = fluid.setAtPressure(entry, pressure, mixed, 0);
    }
    if (!hasConverged) {
      throw given.error(
          pressure, point, time, "within " + fluid.rangeName() + ", which ends at 10 GPa");
    }
  }
}
