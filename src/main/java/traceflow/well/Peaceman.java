package traceflow.well;

import java.util.Arrays;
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
import traceflow.flow.rock.CellPermeability;
import traceflow.mesh.CellAxes;
import traceflow.mesh.CellGeometry;
import traceflow.model.Trajectory;

/**
 * Peaceman's (1983) well index, generalised to any well direction e, permeability tensor K and cell
 * shape. In coordinates that make K isotropic, the wellbore's cross-section is an ellipse with
 * semi-axes a and b. For a perforated length L,
 *
 * <pre>
 * WI  = 2 pi sqrt(det(K) e . K^-1 e) L / (ln(2 r_0 / (a + b)) + skin)
 * r_0 = 0.14 sqrt(12 tr(Q C))
 * </pre>
 *
 * C is the covariance of position over the cell, and x . Q x is the squared distance from the
 * well's axis in those coordinates. For a well along a face or an edge, the angle that the cell
 * fills replaces 2 pi, and r_0 is at least the distance from the well to the cell's centroid.
 */
final class Peaceman {
  /**
   * A permeability of 0 along an axis is taken as this fraction of the others, which gives the
   * formula's limit to about five digits.
   */
  private static final double VANISHING = 1e-10;

  private Peaceman() {}

  /**
   * The well index, in m3. Along an axis that the mesh lacks, the cell has the mean permeability of
   * the other axes.
   *
   * @param direction the unit vector along the well
   */
  static double index(
      Leg leg, CellGeometry cell, double[] permeability, double[] direction, double length) {
    int d = cell.shape().dimension();
    RealMatrix k = MatrixUtils.createRealMatrix(3, 3);
    for (int at = 0; at < 9; at++) {
      double mean = (permeability[0] + permeability[4] + permeability[8]) / d;
      k.setEntry(at / 3, at % 3, at % 4 == 0 && !cell.axes().has(at / 3) ? mean : permeability[at]);
    }
    double trace = k.getTrace();
    int[] closedAxes = IntStream.range(0, 3).filter(at -> k.getEntry(at, at) == 0).toArray();
    // Flow toward a well needs two permeable directions across it.
    if (closedAxes.length > 1 || (closedAxes.length == 1 && direction[closedAxes[0]] == 0)) {
      return 0;
    }
    Arrays.stream(closedAxes).forEach(at -> k.setEntry(at, at, VANISHING * trace));
    LUDecomposition factors = new LUDecomposition(k, 0);
    RealMatrix inverse = factors.getSolver().getInverse();
    RealVector axis = MatrixUtils.createRealVector(direction);
    RealVector inverseTimesAxis = inverse.operate(axis);
    double axialResistivity = inverseTimesAxis.dotProduct(axis);
    RealMatrix q =
        inverse.subtract(
            inverseTimesAxis.outerProduct(inverseTimesAxis).scalarMultiply(1 / axialResistivity));
    double transversePermeability = Math.sqrt(factors.getDeterminant() * axialResistivity);
    double equivalentRadius =
        0.28
            * Math.sqrt(
                12
                    * q.multiply(covariance(cell)).getTrace()
                    / (q.getTrace() + 2 / transversePermeability));
    List<RealVector> adjacentFaces = adjacentFaces(leg, cell);
    if (!adjacentFaces.isEmpty()) {
      RealVector toCentroid =
          MatrixUtils.createRealVector(cell.centroid())
              .subtract(MatrixUtils.createRealVector(leg.from()));
      IntStream.range(0, 3)
          .filter(missing -> !cell.axes().has(missing))
          .forEach(missing -> toCentroid.setEntry(missing, 0));
      equivalentRadius =
          Math.max(
              equivalentRadius,
              2
                  * Math.sqrt(
                      toCentroid.dotProduct(q.operate(toCentroid))
                          / (q.getTrace() + 2 / transversePermeability)));
    }
    Trajectory path = leg.definition().trajectory();
    return angle(adjacentFaces, k)
        * transversePermeability
        * length
        / resistance(leg.definition().origin(), cell, equivalentRadius, path.radius(), path.skin());
  }

  /**
   * The same for a completion along one of a cell's axes, in Eclipse's form. With the cell's widths
   * d and permeabilities k across the well, and its length L along it,
   *
   * <pre>
   * WI  = 2 pi sqrt(k_1 k_2) L / (ln(r_0 / r_w) + skin)
   * r_0 = 0.28 sqrt(d_1^2 k_2 + d_2^2 k_1) / (sqrt(k_1) + sqrt(k_2))
   * </pre>
   *
   * The thickness is that of the net rock.
   */
  static double index(
      Trajectory.Completion completion, CellGeometry cell, CellAxes axes, CellPermeability rock) {
    if (!Double.isNaN(completion.connectionFactor())) {
      return completion.connectionFactor();
    }
    double[] widths = {axes.width(0), axes.width(1), axes.width(2) * rock.netToGross()};
    int first = (completion.axis() + 1) % 3;
    int second = (completion.axis() + 2) % 3;
    double k1 = rock.along(first);
    double k2 = rock.along(second);
    double kh =
        Double.isNaN(completion.kh())
            ? Math.sqrt(k1 * k2) * widths[completion.axis()]
            : completion.kh();
    if (kh == 0 || k1 + k2 == 0) {
      return 0;
    }
    double equivalentRadius =
        Double.isNaN(completion.equivalentRadius())
            ? 0.28
                * Math.sqrt(
                    widths[first] * widths[first] * k2 + widths[second] * widths[second] * k1)
                / (Math.sqrt(k1) + Math.sqrt(k2))
            : completion.equivalentRadius();
    return 2
        * Math.PI
        * kh
        / resistance(
            completion.origin(), cell, equivalentRadius, completion.radius(), completion.skin());
  }

  static double resistance(
      String origin, CellGeometry cell, double equivalentRadius, double radius, double skin) {
    double resistance = Math.log(equivalentRadius / radius) + skin;
    if (!(resistance > 0)) {
      throw new BadInputException(
          "%s is too wide for the cell at %s, whose equivalent radius is %s m; use larger cells there, a smaller radius or a greater skin"
              .formatted(
                  origin,
                  CellGeometry.describe(cell.centroid()),
                  Numbers.rounded(equivalentRadius, 3)));
    }
    return resistance;
  }

  /** The normals of the faces that the well runs along. */
  private static List<RealVector> adjacentFaces(Leg leg, CellGeometry cell) {
    return IntStream.range(0, cell.faceCount())
        .filter(face -> cell.isOnPlane(face, leg.from()) && cell.isOnPlane(face, leg.to()))
        .mapToObj(
            face ->
                MatrixUtils.createRealVector(
                    IntStream.range(0, 3)
                        .mapToDouble(axis -> cell.areaVector(face, axis))
                        .toArray()))
        .toList();
  }

  /** The angle around the well that the cell fills, in the coordinates that make K isotropic. */
  private static double angle(List<RealVector> adjacentFaces, RealMatrix k) {
    if (adjacentFaces.size() < 2) {
      return (2 - adjacentFaces.size()) * Math.PI;
    }
    RealVector first = adjacentFaces.get(0);
    // A polyhedron may have coplanar faces, so take the one that is least parallel to the first.
    RealVector second =
        Collections.min(
            adjacentFaces.subList(1, adjacentFaces.size()),
            Comparator.comparingDouble(first::cosine));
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
