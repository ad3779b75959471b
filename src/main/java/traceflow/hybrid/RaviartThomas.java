package traceflow.hybrid;

import traceflow.linalg.SmallMatrices;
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
 */
public final class RaviartThomas {
  private final Quadrature quadrature;
  private final double[] inverse = new double[9];
  private final double[] vector = new double[3];
  private final int[] pivots = new int[3];

  public RaviartThomas(Quadrature quadrature) {
    this.quadrature = quadrature;
  }

  /**
   * Writes b[E,F] to {@code out[offset + E * rowStride + F * columnStride]}.
   *
   * @param tensor D, 3 x 3 and symmetric; only the mesh's dimensions are read
   */
  public void inverseMass(
      CellGeometry cell,
      double[] tensor,
      double[] out,
      int offset,
      int rowStride,
      int columnStride) {
    int d = cell.shape().dimension();
    double radial = radialPart(cell, tensor, d);
    for (int f = 0; f <= d; f++) {
      for (int i = 0; i < 3; i++) {
        vector[i] = 0;
        for (int j = 0; j < d; j++) {
          vector[i] += tensor[3 * i + j] * cell.normal(f, j);
        }
      }
      for (int e = 0; e <= d; e++) {
        out[offset + e * rowStride + f * columnStride] =
            cell.flux(e, vector, 0) / cell.volume() + radial;
      }
    }
  }

  private double radialPart(CellGeometry cell, double[] tensor, int d) {
    for (int i = 0; i < d; i++) {
      System.arraycopy(tensor, 3 * i, inverse, d * i, d);
    }
    if (!SmallMatrices.invert(inverse, 0, d, pivots)) {
      return 0;
    }
    double[] center = cell.center();
    double atVertices = 0;
    for (int k = 0; k <= d; k++) {
      for (int i = 0; i < d; i++) {
        for (int j = 0; j < d; j++) {
          atVertices +=
              (cell.corner(k, i) - center[i])
                  * inverse[d * i + j]
                  * (cell.corner(k, j) - center[j]);
        }
      }
    }
    double s = atVertices / ((d + 1) * (quadrature == Quadrature.EXACT ? d + 2 : d));
    return d * d * cell.volume() / ((d + 1) * (d + 1) * s);
  }
}
