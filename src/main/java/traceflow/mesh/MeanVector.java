package traceflow.mesh;

import java.util.Arrays;

/**
 * Finds a cell's mean of a vector field from the field's fluxes q through its faces. With the area
 * vectors N, and the vectors r from the cell's centroid to those of the faces, it solves
 *
 * <pre>
 * (sum of r N^T) v = sum of r q
 * </pre>
 *
 * which is exact for a constant field, even if a face is warped. In an axisymmetric mesh N's radial
 * component is taken at the cell's radius, which makes it exact for a field that falls as 1 / r.
 */
public final class MeanVector {
  private final Mesh mesh;
  private final MeshGeometry stored;
  private final double[] matrix = new double[9];
  private final double[] sums = new double[3];

  public MeanVector(Mesh mesh) {
    this.mesh = mesh;
    stored = mesh.geometry();
  }

  /** Writes the three components of v, from the outward flux through each face. */
  public void compute(int cell, double[] outward, double[] mean) {
    if (mesh.isSegment(cell)) {
      alongSegment(cell, outward, mean);
      return;
    }
    int d = stored.axes.length;
    for (int k = 0; k < 9; k++) {
      matrix[k] = k % 4 == 0 && k / 4 >= d ? 1 : 0;
    }
    Arrays.fill(sums, 0);
    for (int face = 0, half = mesh.firstHalfFace(cell);
        face < mesh.shape(cell).faceCount();
        face++, half++) {
      int at = d * stored.faceOfHalfFace[half];
      for (int i = 0; i < d; i++) {
        double r = stored.faceCentroids[at + i] - stored.cellCentroids[d * cell + i];
        sums[i] += r * outward[face];
        for (int j = 0; j < d; j++) {
          double x = j == 0 ? stored.cellCentroids[d * cell] : stored.faceCentroids[at];
          matrix[3 * i + j] +=
              r * stored.signs[half] * stored.areaVectors[at + j] * mesh.sweep().factor(x);
        }
      }
    }

    // Cramer's rule.
    Arrays.fill(mean, 0, 3, 0);
    double inverse =
        1 / (matrix[0] * cofactor(0, 0) + matrix[3] * cofactor(1, 0) + matrix[6] * cofactor(2, 0));
    for (int j = 0; j < d; j++) {
      mean[stored.axes[j]] =
          inverse
              * (sums[0] * cofactor(0, j) + sums[1] * cofactor(1, j) + sums[2] * cofactor(2, j));
    }
  }

  /** In a fracture's plane, the sum of r N^T over a segment's edges is its volume. */
  private void alongSegment(int cell, double[] outward, double[] mean) {
    Embedding embedding = mesh.embedding(cell);
    FractureSegment segment = embedding.segment().orElseThrow();
    Arrays.fill(mean, 0, 3, 0);
    for (int at = 0; at < 3 * segment.edgeCount(); at++) {
      double r = embedding.faces().get(at / 3).center()[at % 3] - segment.centroid()[at % 3];
      mean[at % 3] += mesh.axes().has(at % 3) ? r * outward[at / 3] / stored.volume(cell) : 0;
    }
  }

  private double cofactor(int i, int j) {
    int upper = 3 * ((i + 1) % 3);
    int lower = 3 * ((i + 2) % 3);
    int left = (j + 1) % 3;
    int right = (j + 2) % 3;
    return matrix[upper + left] * matrix[lower + right]
        - matrix[upper + right] * matrix[lower + left];
  }
}
