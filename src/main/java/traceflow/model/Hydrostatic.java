package traceflow.model;

import traceflow.physics.Fluid;

/** The pressure in a fluid at rest, from that at one point. */
public record Hydrostatic(Fluid fluid, double[] gravity, double[] datum, Formula atDatum)
    implements Formula {
  @Override
  public double at(double[] point, double time) {
    double fall = 0;
    for (int axis = 0; axis < 3; axis++) {
      fall += gravity[axis] * (point[axis] - datum[axis]);
    }
    return fluid.hydrostaticPressure(atDatum.at(point, time), fall);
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
