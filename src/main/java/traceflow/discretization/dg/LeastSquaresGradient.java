package traceflow.discretization.dg;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.mesh.Vectors;
import traceflow.partition.Subdomain;

/**
 * Reconstructs each cell's gradient from its neighbours' averages, by least squares. At a boundary
 * face the neighbour is the cell's own image, reflected through the face's centroid, with the same
 * average.
 */
final class LeastSquaresGradient {
  private final Subdomain domain;
  private final Mesh mesh;
  private final int n;
  private final int corners;
  private final Halo halo;

  /**
   * For each half-face and corner, the corner's deviation from the cell average per unit jump
   * across that face.
   */
  private final double[] weights;

  /** For each face and field, the second cell's average minus the first cell's. */
  private final double[] jumps;

  /** Collective. */
  LeastSquaresGradient(Subdomain domain, Elements elements, int n) {
    this.domain = domain;
    corners = elements.corners;
    this.n = n;
    mesh = domain.mesh();
    halo = domain.faces().halo(n);
    jumps = new double[n * domain.faceCount()];
    weights = new double[corners * mesh.halfFaceCount()];
    CellGeometry geometry = new CellGeometry(mesh);
    double[] centers = new double[3 * mesh.cellCount()];
    Arrays.setAll(centers, at -> elements.center(at / 3, at % 3));
    // For each face, the vector from its first cell's centroid to its second cell's.
    double[] offsets = new double[3 * domain.faceCount()];
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      for (int side = 0; side < 2; side++) {
        int cell = side == 0 ? domain.firstCell(face) : domain.lastCell(face);
        double[] middle = geometry.load(cell).faceCentroid(domain.faceInCell(cell, face));
        for (int axis = 0; axis < 3; axis++) {
          offsets[3 * face + axis] +=
              (side == 0 || cell == domain.firstCell(face) ? 1 : -1)
                  * (middle[axis] - centers[3 * cell + axis]);
        }
      }
    }
    domain.faces().halo(3).update(offsets);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      fit(geometry.load(cell), Vectors.at(centers, cell), mesh.firstHalfFace(cell), offsets);
    }
  }

  private void fit(CellGeometry cell, double[] center, int firstHalfFace, double[] offsets) {
    double[] inverse = new double[9];
    for (int k = 0; k < 9; k++) {
      inverse[k] = k % 4 == 0 && !cell.axes().has(k / 3) ? 1 : 0;
      for (int halfFace = firstHalfFace; halfFace < firstHalfFace + cell.faceCount(); halfFace++) {
        inverse[k] +=
            offsets[3 * domain.face(halfFace) + k / 3] * offsets[3 * domain.face(halfFace) + k % 3];
      }
    }
    SmallMatrices.invert(inverse, 0, 3, new int[3]);
    for (int halfFace = firstHalfFace; halfFace < firstHalfFace + cell.faceCount(); halfFace++) {
      for (int corner = 0; corner < cell.shape().vertexCount(); corner++) {
        for (int k = 0; k < 9; k++) {
          weights[halfFace * corners + corner] +=
              (cell.corner(corner, k / 3) - center[k / 3])
                  * inverse[k]
                  * offsets[3 * domain.face(halfFace) + k % 3];
        }
      }
    }
  }

  /** Sets each corner's deviation from its cell's average. Collective. */
  void apply(double[] means, double[] deviations) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      for (int j = 0; j < n; j++) {
        jumps[face * n + j] =
            means[domain.lastCell(face) * n + j] - means[domain.firstCell(face) * n + j];
      }
    }
    halo.update(jumps);
    Arrays.fill(deviations, 0);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      for (int halfFace = mesh.firstHalfFace(cell);
          halfFace < mesh.firstHalfFace(cell + 1);
          halfFace++) {
        for (int corner = 0; corner < corners; corner++) {
          SmallMatrices.addScaled(
              weights[halfFace * corners + corner],
              jumps,
              domain.face(halfFace) * n,
              deviations,
              (cell * corners + corner) * n,
              n);
        }
      }
    }
  }
}
