package traceflow.discretization.hybrid;

import traceflow.linalg.SmallMatrices;
import traceflow.mesh.Axes;
import traceflow.mesh.CellGeometry;

/**
 * The inverse b of the RT0 mass matrix B[E,F] = integral of omega_E . D^-1 omega_F.
 *
 * <p>On a simplex a basis function is a constant plus (x - x_K) / (d |K|), and the two parts are
 * orthogonal. So B inverts in closed form, with the area-weighted normals N:
 *
 * <pre>
 * b[E,F] = N_E . D N_F / |K| + d^2 |K| / ((d + 1)^2 s),   s = mean of (x - x_K) . D^-1 (x - x_K)
 * </pre>
 *
 * The quadrature changes only s. For a singular D the second term is its limit, zero.
 *
 * <p>All other cells, general polygons and polyhedra included, take the mimetic finite difference
 * form, which is exact for linear potentials. The rows of R are the vectors from the cell's
 * centroid to the face centroids, and t holds the two-point half-transmissibilities N . D N / N .
 * R:
 *
 * <pre>
 * b = N D G + c P^T diag(t) P,     G = (N^T R)^-1 N^T,     P = I - R G
 * </pre>
 *
 * On a box c = 1 gives b = diag(t), and c = 3 the exact RT0 matrix. Warped faces make b slightly
 * unsymmetric. The cells of an axisymmetric mesh take a {@link RingMatrix}.
 */
public final class RaviartThomas {
  /** A face is normal to an axis if it is within this angle of that, which allows for rounding. */
  private static final double ANGLE_TOLERANCE = 1e-9;

  private final Quadrature quadrature;
  private final RingMatrix ring = new RingMatrix();
  private final double[] inverse = new double[9];
  private final double[] vector = new double[3];
  private final int[] pivots = new int[3];

  /** Work arrays for G, P and c t. They grow to the largest number of faces that has occurred. */
  private double[] gradient = new double[0];

  private double[] projection = new double[0];
  private double[] twoPoint = new double[0];

  /** Whether the present cell takes the closed form of a simplex. */
  private boolean simplex;

  /** A bit for each axis that the present cell's G leaves out. */
  private int ignoredAxes;

  public RaviartThomas(Quadrature quadrature) {
    this.quadrature = quadrature;
  }

  /** The {@link FluxOperator}. */
  public void inverseMass(
      CellGeometry cell,
      double[] tensor,
      double[] out,
      int offset,
      int rowStride,
      int columnStride) {
    simplex = cell.shape().isSimplex();
    ignoredAxes = 0;
    compute(cell, tensor, out, offset, rowStride, columnStride);
  }

  /**
   * Writes b, row by row, for a tensor that is 0 along some axes. RT0 would allow a simplex no net
   * outflow, so every shape takes the mimetic form.
   *
   * <p>A gradient along such an axis drives no flux. Beside a no-flow face that could leave the
   * cell's potential undetermined, so G then leaves the axis out. The rows and columns of
   * impermeable faces are 0.
   */
  public void singularInverseMass(
      CellGeometry cell, double[] tensor, boolean hasNoFlowFace, double[] out) {
    simplex = false;
    ignoredAxes = hasNoFlowFace ? zeroAxes(cell, tensor) : 0;
    compute(cell, tensor, out, 0, cell.faceCount(), 1);
  }

  /**
   * Names the closed face of the next cells along which a well runs, in an axisymmetric mesh; or
   * none, by -1.
   */
  public void setWellFace(int face) {
    ring.wellFace = face;
  }

  /** Whether a tensor is 0 along one of the mesh's axes. */
  public static boolean isSingular(CellGeometry cell, double[] tensor) {
    return zeroAxes(cell, tensor) != 0;
  }

  private static int zeroAxes(CellGeometry cell, double[] tensor) {
    int mask = 0;
    for (int axis = 0; axis < 3; axis++) {
      mask |= cell.axes().has(axis) && tensor[4 * axis] == 0 ? 1 << axis : 0;
    }
    return mask;
  }

  /** Whether a tensor is 0 along a face's normal. */
  public static boolean isImpermeable(CellGeometry cell, double[] tensor, int face) {
    double permeableArea = 0;
    for (int axis = 0; axis < 3; axis++) {
      permeableArea += tensor[4 * axis] == 0 ? 0 : Math.abs(cell.areaVector(face, axis));
    }
    return permeableArea <= ANGLE_TOLERANCE * cell.area(face);
  }

  private void compute(
      CellGeometry cell,
      double[] tensor,
      double[] out,
      int offset,
      int rowStride,
      int columnStride) {
    int d = cell.shape().dimension();
    int count = cell.faceCount();
    if (twoPoint.length < count) {
      gradient = new double[3 * count];
      projection = new double[count * count];
      twoPoint = new double[count];
    }
    double radial = simplex ? radialPart(cell, tensor, d) : 0;
    if (cell.sweep().isAxisymmetric()) {
      // On a triangle each entry of P is about a third, so that these weights give RT0's term.
      for (int e = 0; e < count; e++) {
        twoPoint[e] = simplex && d == 2 ? 3 * radial : weight(cell, tensor, e);
      }
      ring.compute(cell, tensor, twoPoint, out, offset, rowStride, columnStride);
      return;
    }
    computeGradient(cell);
    if (!simplex) {
      computeStabilization(cell, tensor);
    }
    for (int f = 0; f < count; f++) {
      multiply(tensor, gradient, 3 * f);
      for (int e = 0; e < count; e++) {
        double sum = cell.flux(e, vector, 0) + radial;
        for (int k = 0; k < count && !simplex; k++) {
          sum += projection[k * count + e] * twoPoint[k] * projection[k * count + f];
        }
        out[offset + e * rowStride + f * columnStride] = sum;
      }
    }
  }

  private void multiply(double[] matrix, double[] x, int at) {
    for (int i = 0; i < 3; i++) {
      vector[i] = 0;
      for (int j = 0; j < 3; j++) {
        vector[i] += matrix[3 * i + j] * x[at + j];
      }
    }
  }

  /**
   * Computes G, which maps the differences between face and cell potentials to the gradient; one
   * column for each face.
   */
  private void computeGradient(CellGeometry cell) {
    int count = cell.faceCount();
    for (int k = 0; k < 3 * count; k++) {
      gradient[k] = cell.areaVector(k / 3, k % 3) / cell.volume();
    }
    if (!simplex) {
      cell.moments(inverse);
      for (int k = 0; k < 9 && ignoredAxes != 0; k++) {
        inverse[k] = isIgnored(k / 3) || isIgnored(k % 3) ? (k % 4 == 0 ? 1 : 0) : inverse[k];
      }
      SmallMatrices.invert(inverse, 0, 3, pivots);
      for (int f = 0; f < count; f++) {
        multiply(inverse, gradient, 3 * f);
        for (int i = 0; i < 3; i++) {
          gradient[3 * f + i] = isIgnored(i) ? 0 : vector[i] * cell.volume();
        }
      }
    }
  }

  private boolean isIgnored(int axis) {
    return (ignoredAxes >> axis & 1) != 0;
  }

  /** Computes the factors of the stabilisation term: the projection P, and the weights c t. */
  private void computeStabilization(CellGeometry cell, double[] tensor) {
    int count = cell.faceCount();
    for (int e = 0; e < count; e++) {
      twoPoint[e] = weight(cell, tensor, e);
      for (int f = 0; f < count; f++) {
        double entry = e == f ? 1 : 0;
        for (int i = 0; i < 3; i++) {
          entry -= cell.toFace(e, i) * gradient[3 * f + i];
        }
        projection[e * count + f] = entry;
      }
    }
  }

  private double weight(CellGeometry cell, double[] tensor, int face) {
    return (quadrature == Quadrature.EXACT ? 3 : 1)
        * TwoPoint.halfTransmissibility(cell, tensor, face);
  }

  /** The second term of b on a simplex, which is the same for all pairs of faces. */
  private double radialPart(CellGeometry cell, double[] tensor, int d) {
    Axes axes = cell.axes();
    for (int k = 0; k < d * d; k++) {
      inverse[k] = tensor[3 * axes.get(k / d) + axes.get(k % d)];
    }
    if (!SmallMatrices.invert(inverse, 0, d, pivots)) {
      return 0;
    }
    double[] center = cell.centroid();
    double atVertices = 0;
    for (int k = 0; k <= d; k++) {
      for (int i = 0; i < d; i++) {
        vector[i] = cell.corner(k, axes.get(i)) - center[axes.get(i)];
      }
      for (int i = 0; i < d; i++) {
        for (int j = 0; j < d; j++) {
          atVertices += vector[i] * inverse[d * i + j] * vector[j];
        }
      }
    }
    double s = atVertices / ((d + 1) * (quadrature == Quadrature.EXACT ? d + 2 : d));
    return d * d * cell.volume() / ((d + 1) * (d + 1) * s);
  }
}
