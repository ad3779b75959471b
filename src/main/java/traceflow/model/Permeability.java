package traceflow.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.mesh.Axes;
import traceflow.mesh.CellAxes;
import traceflow.mesh.CellGeometry;

/**
 * A symmetric tensor field, in m2. It is positive definite, except that its row and column for an
 * axis may be 0.
 *
 * @param entries one for a scalar, or one for each axis, or a full matrix row by row
 * @param followsBedding whether they refer to each cell's {@link CellAxes}
 */
public record Permeability(Form form, List<Field> entries, boolean followsBedding, String origin) {
  /** How the entries fill the tensor. */
  public enum Form {
    SCALAR,
    DIAGONAL,
    FULL
  }

  /** False if no entry on the diagonal is 0 anywhere. */
  public boolean mayBeSingular() {
    int stride = form == Form.FULL ? size() + 1 : 1;
    return IntStream.range(0, size()).anyMatch(axis -> entries.get(stride * axis).mayBeZero());
  }

  private int size() {
    return form == Form.FULL ? (int) Math.round(Math.sqrt(entries.size())) : entries.size();
  }

  /**
   * Sets the entries of a 3 x 3 tensor that lie along the mesh's axes, and zeroes the rest. The
   * given entries normally refer to x, y and z. If there are too few for that, as with two values
   * for a mesh in the x-z plane, they refer to the mesh's axes in order.
   */
  public void at(double[] point, Axes axes, double[] tensor) {
    int size = size();
    if (form != Form.SCALAR && size < axes.count()) {
      throw new BadInputException(
          "%s has %d axes, but the mesh has %d; give a value for each"
              .formatted(origin, size, axes.count()));
    }
    Axes given = size < axes.coordinateCount() ? Axes.first(size) : axes;
    Arrays.fill(tensor, 0);
    for (int i = 0; i < axes.count(); i++) {
      if (form == Form.FULL) {
        for (int j = 0; j < axes.count(); j++) {
          tensor[3 * axes.get(i) + axes.get(j)] =
              entries.get(size * given.get(i) + given.get(j)).at(point, 0);
        }
      } else {
        tensor[4 * axes.get(i)] = entries.get(form == Form.SCALAR ? 0 : given.get(i)).at(point, 0);
      }
    }
    if (form == Form.FULL) {
      check(point, axes, tensor);
    }
  }

  private void check(double[] point, Axes axes, double[] tensor) {
    double[] k = new double[9];
    Arrays.setAll(k, at -> tensor[3 * axes.get(at / 3) + axes.get(at % 3)]);
    int dimension = axes.count();
    double asymmetry = Math.abs(k[1] - k[3]) + Math.abs(k[2] - k[6]) + Math.abs(k[5] - k[7]);
    double trace = k[0] + k[4] + k[8];
    for (int i = 0; i < 3; i++) {
      // An axis without permeability is left out of the test.
      k[4 * i] = k[3 * i] == 0 && k[3 * i + 1] == 0 && k[3 * i + 2] == 0 ? 1 : k[4 * i];
    }
    double minor = k[0] * k[4] - k[1] * k[3];
    double determinant =
        k[8] * minor - k[5] * (k[0] * k[7] - k[1] * k[6]) + k[2] * (k[3] * k[7] - k[4] * k[6]);
    boolean definite =
        k[0] > 0 && (dimension < 2 || minor > 0) && (dimension < 3 || determinant > 0);
    if (!definite || asymmetry > 1e-12 * trace) {
      throw new BadInputException(
          "%s is not %s at %s; check the entries off the diagonal"
              .formatted(
                  origin,
                  definite ? "symmetric" : "positive definite",
                  CellGeometry.describe(point)));
    }
  }
}
