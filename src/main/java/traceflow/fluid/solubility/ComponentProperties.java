package traceflow.fluid.solubility;

import static traceflow.fluid.solubility.ComponentTables.VOLUME;

import java.util.Arrays;

/** Each component's row of {@link ComponentTables} at one pressure, with its slopes. */
final class ComponentProperties {
  final double[][] values;
  final double[][] slopes;
  private final SolubilityFluid fluid;
  private final int[] intervals;
  private double excess = Double.NaN;

  ComponentProperties(SolubilityFluid fluid) {
    this.fluid = fluid;
    values = Arrays.stream(fluid.tables).map(t -> new double[t.columns]).toArray(double[][]::new);
    slopes = Arrays.stream(values).map(double[]::clone).toArray(double[][]::new);
    intervals = new int[values.length];
  }

  /** Below the vapour pressure, only the gas phase's columns have a meaning. */
  void moveTo(double newExcess) {
    if (newExcess == excess) {
      return;
    }
    excess = newExcess;
    double tabled = Math.max(0, excess);
    for (int i = 0; i < values.length; i++) {
      intervals[i] = fluid.tables[i].interval(tabled, intervals[i]);
      fluid.tables[i].evaluate(tabled, intervals[i], values[i], slopes[i]);
      if (excess < 0) {
        // The virial form v = a / p + b continues the volume and its slope.
        double ratio = fluid.vapourPressure / (fluid.vapourPressure + excess);
        double slope = slopes[i][VOLUME + 1];
        values[i][VOLUME + 1] += slope * excess * ratio;
        Arrays.fill(slopes[i], 0);
        slopes[i][VOLUME + 1] = slope * ratio * ratio;
      }
    }
  }
}
