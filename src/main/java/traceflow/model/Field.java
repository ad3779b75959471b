package traceflow.model;

import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.mesh.CellGeometry;

/**
 * A quantity from a case that may vary in space and time.
 *
 * @param origin the file, line and key, for messages
 */
public record Field(Formula formula, Range range, String origin) {
  public static Field constant(double value, String origin) {
    return new Field(new Formula.Constant(value), Range.ANY, origin);
  }

  /** The value in SI units. A value outside the range is reported as an input error. */
  public double at(double[] point, double time) {
    double value = formula.at(point, time);
    if (!range.contains(value)) {
      throw error(value, point, time, range.description());
    }
    return value;
  }

  /** False if the value is known to be 0 nowhere, without evaluating it in each cell. */
  public boolean mayBeZero() {
    return formula instanceof CellValues cells
        ? cells.hasZero()
        : formula.dependsOnPlace() || formula.at(new double[4], 0) == 0;
  }

  /** An input error that gives the value, its place and time, and what it must be. */
  public BadInputException error(double value, double[] point, double time, String mustBe) {
    return new BadInputException(
        "%s is %s at %s%s; it must be %s"
            .formatted(
                origin,
                Double.isNaN(value) && formula instanceof CellValues
                    ? "not given"
                    : Numbers.brief(value),
                CellGeometry.describe(point),
                formula.dependsOnTime() ? " and t = " + Numbers.brief(time) + " s" : "",
                mustBe));
  }
}
