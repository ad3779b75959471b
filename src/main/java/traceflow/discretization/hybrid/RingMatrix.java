package traceflow.discretization.hybrid;

import traceflow.mesh.CellGeometry;

/**
 * The mimetic matrix b of a cell of an axisymmetric mesh. It is exact for the two steady flows
 * there, whose potentials are z and ln r. For each of them, R holds the differences from the cell
 * to its faces, and C the fluxes of D times its gradient, so that b R = C is wanted:
 *
 * <pre>
 * b = sum over both of C C^T / (C . R) + P^T diag(t) P,     P = I - sum of R C^T / (C . R)
 * </pre>
 *
 * Gram-Schmidt first makes the radial pair orthogonal to the axial one. That keeps b symmetric and
 * exact for z. It stays exact for ln r unless D is tilted or the cell is a triangle on the axis.
 *
 * <p>A well's flow enters its cell as a source. That cell's potential is taken level with the
 * middle of the well's face, where the source is centred, so that ln r stays exact there too.
 */
final class RingMatrix {
  /** The closed face along which a well runs, or -1. */
  int wellFace = -1;

  /** R, C and C / (C . R): axial and then radial, each by face. */
  private double[][] differences = new double[2][0];

  private double[][] fluxes = new double[2][0];
  private double[][] gradients = new double[2][0];

  /** As a {@link FluxOperator}, with the weights t by face. */
  void compute(
      CellGeometry cell,
      double[] tensor,
      double[] weights,
      double[] out,
      int offset,
      int rowStride,
      int columnStride) {
    if (!load(cell, tensor)) {
      TwoPoint.matrix(cell, tensor, out, offset, rowStride, columnStride);
      return;
    }
    for (int at = 0, count = cell.faceCount(); at < count * count; at++) {
      out[offset + at / count * rowStride + at % count * columnStride] =
          entry(at / count, at % count, weights, count);
    }
  }

  /**
   * Prepares the cell's vectors. It returns false for a sliver so slanted that C . R has the wrong
   * sign, where no such matrix is definite.
   */
  private boolean load(CellGeometry cell, double[] tensor) {
    int count = cell.faceCount();
    if (fluxes[0].length < count) {
      differences = new double[2][count];
      fluxes = new double[2][count];
      gradients = new double[2][count];
    }
    int z = cell.axes().get(1);
    double level = wellFace < 0 ? 0 : cell.toFace(wellFace, z);
    for (int face = 0; face < count; face++) {
      boolean isOpen = face != wellFace && !cell.isOnAxis(face);
      boolean isAxial = isOpen && cell.axes().has(z);
      differences[0][face] = isAxial ? cell.toFace(face, z) - level : 0;
      fluxes[0][face] =
          isAxial
              ? cell.areaVector(face, 0) * tensor[z] + cell.areaVector(face, z) * tensor[4 * z]
              : 0;
      differences[1][face] = isOpen ? cell.ring().logToFace(face) : 0;
      fluxes[1][face] = isOpen ? cell.ring().logFlux(face, tensor) : 0;
    }
    boolean isDefinite = normalize(0, count) * tensor[4 * z] >= 0;
    double fluxPart = dot(fluxes[1], differences[0], count);
    double differencePart = dot(gradients[0], differences[1], count);
    for (int face = 0; face < count; face++) {
      fluxes[1][face] -= fluxPart * gradients[0][face];
      differences[1][face] -= differencePart * differences[0][face];
    }
    return normalize(1, count) * tensor[0] >= 0 && isDefinite;
  }

  /** Sets a gradient, and returns C . R. That is 0 along an axis where D is. */
  private double normalize(int k, int count) {
    double product = dot(fluxes[k], differences[k], count);
    for (int face = 0; face < count; face++) {
      gradients[k][face] = product == 0 ? 0 : fluxes[k][face] / product;
    }
    return product;
  }

  private double entry(int e, int f, double[] weights, int count) {
    double sum = fluxes[0][e] * gradients[0][f] + fluxes[1][e] * gradients[1][f];
    for (int k = 0; k < count; k++) {
      sum += projection(k, e) * weights[k] * projection(k, f);
    }
    return sum;
  }

  private double projection(int e, int f) {
    return (e == f ? 1 : 0)
        - differences[0][e] * gradients[0][f]
        - differences[1][e] * gradients[1][f];
  }

  private static double dot(double[] first, double[] second, int count) {
    double sum = 0;
    for (int k = 0; k < count; k++) {
      sum += first[k] * second[k];
    }
    return sum;
  }
}
