package traceflow.model;

import traceflow.physics.Fluid;

/** The hydrostatic pressure of a fluid, given its pressure at the datum. */
public record Hydrostatic(Fluid fluid, double[] gravity, double[] datum, Formula atDatum)
    implements Formula {
  @Override
  public double at(double[] point, double time) {
    double gravityPotential = 0;
    for (int axis = 0; axis < 3; axis++) {
      gravityPotential += gravity[axis] * (point[axis] - datum[axis]);
    }
    return fluid.hydrostaticPressure(atDatum.at(point, time), gravityPotential);
  }

  @Override
  public double nextChange(double after, double until) {
    return atDatum.nextChange(after, until);
  }

  @Override
  public boolean dependsOnTime() {
    return atDatum.dependsOnTime();
  }

  @Override
  public boolean dependsOnPlace() {
    return true;
  }
}
