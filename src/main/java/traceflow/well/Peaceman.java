package traceflow.well;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.mesh.CellGeometry;
import traceflow.model.Well;

/**
 * Peaceman's (1983) well index, in a form for any direction, tensor and cell. Where the rock is
 * mapped to be isotropic, the bore is an ellipse of half axes a and b, and
 *
 * <pre>
 * WI = 2 pi sqrt(det K  e . K^-1 e) L / (ln(2 r_0 / (a + b)) + skin),     r_0 = 0.14 sqrt(12 tr Q C)
 * </pre>
 *
 * C is the covariance of the cell's points, and Q measures squared distances from the well's axis
 * e. A well on a cell's border has the cell's angle in place of 2 pi, and the distance of its
 * centroid for r_0.
 */
final class Peaceman {
  private Peaceman() {}

  /**
   * In m3. Axes that the mesh lacks are 1 m long, and have the mean permeability of the others.
   *
   * @param direction a unit vector
   */
  static double index(
      Well well, CellGeometry cell, double[] permeability, double[] direction, double length) {
    int d = cell.shape().dimension();
    RealMatrix k = MatrixUtils.createRealMatrix(3, 3);
    for (int at = 0; at < 9; at++) {
      double mean = (permeability[0] + permeability[4] + permeability[8]) / d;
      k.setEntry(at / 3, at % 3, at % 4 == 0 && !cell.axes().has(at / 3) ? mean : permeability[at]);
    }
    LUDecomposition factors = new LUDecomposition(k, 0);
    RealMatrix inverse = factors.getSolver().getInverse();
    RealVector axis = MatrixUtils.createRealVector(direction);
    RealVector pulled = inverse.operate(axis);
    double stretch = pulled.dotProduct(axis);
    RealMatrix q = inverse.subtract(pulled.outerProduct(pulled).scalarMultiply(1 / stretch));
    double across = Math.sqrt(factors.getDeterminant() * stretch);
    double equivalent =
        0.28
            * Math.sqrt(12 * q.multiply(covariance(cell)).getTrace() / (q.getTrace() + 2 / across));
    List<RealVector> borders = borders(well, cell);
    if (!borders.isEmpty()) {
      RealVector arm =
          MatrixUtils.createRealVector(cell.centroid())
              .subtract(MatrixUtils.createRealVector(well.from().coordinates()));
      IntStream.range(0, 3)
          .filter(missing -> !cell.axes().has(missing))
          .forEach(missing -> arm.setEntry(missing, 0));
      equivalent =
          Math.max(
              equivalent,
              2 * Math.sqrt(arm.dotProduct(q.operate(arm)) / (q.getTrace() + 2 / across)));
    }
    double resistance = Math.log(equivalent / well.radius()) + well.skin();
    if (!(resistance > 0)) {
      throw new BadInputException(
          "%s is too wide for the cell at %s, whose equivalent radius is %s m; use larger cells there, a smaller radius or a greater skin"
              .formatted(
                  well.origin(),
                  CellGeometry.describe(cell.centroid()),
                  Numbers.rounded(equivalent, 3)));
    }
    return angle(borders, k) * across * length / resistance;
  }

  /** The normals of the faces that the well runs along. */
  private static List<RealVector> borders(Well well, CellGeometry cell) {
    return IntStream.range(0, cell.faceCount())
        .filter(
            face ->
                cell.isOnPlane(face, well.from().coordinates())
                    && cell.isOnPlane(face, well.to().coordinates()))
        .mapToObj(
            face ->
                MatrixUtils.createRealVector(
                    IntStream.range(0, 3)
                        .mapToDouble(axis -> cell.areaVector(face, axis))
                        .toArray()))
        .toList();
  }

  /** The angle around the bore that the cell fills, in the mapped rock. */
  private static double angle(List<RealVector> borders, RealMatrix k) {
    if (borders.size() < 2) {
      return (2 - borders.size()) * Math.PI;
    }
    RealVector first = borders.get(0);
    // A polyhedron may have coplanar faces, so take the one that is least parallel to the first.
    RealVector second =
        Collections.min(
            borders.subList(1, borders.size()), Comparator.comparingDouble(first::cosine));
    double cosine =
        first.dotProduct(k.operate(second))
            / Math.sqrt(first.dotProduct(k.operate(first)) * second.dotProduct(k.operate(second)));
    return Math.acos(Math.max(-1, -cosine));
  }

  private static RealMatrix covariance(CellGeometry cell) {
    double[] c = new double[9];
    cell.covariance(c);
    return MatrixUtils.createRealMatrix(
        new double[][] {{c[0], c[1], c[2]}, {c[3], c[4], c[5]}, {c[6], c[7], c[8]}});
  }
}
