package traceflow.flow.flux;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.EmbeddedFace;
import traceflow.partition.Subdomain;

/**
 * The geometry that a diffusive flux needs: each half-face's normal and distance, and least-squares
 * gradients from the differences across a cell's faces. Vectors have three entries.
 */
final class FaceStencil {
  /** Added to the diagonal of the normal equations, for the directions that a cell lacks. */
  private static final double REGULARIZATION = 1e-10;

  /** The least distance to a face's plane, relative to that to its centre, in a concave cell. */
  private static final double LEAST_COSINE = 0.1;

  /** By degree of freedom: the unit normal out of the cell. */
  final double[] normals;

  /** By degree of freedom: the face's area over its distance from the cell's centroid, in m. */
  final double[] shapeFactors;

  /**
   * By face, ghosts included: the vector from the first centroid to the second, or to the boundary
   * face. It is 0 for a connection to a fracture, which has no direction.
   */
  final double[] spans;

  /** By degree of freedom: the vector from the centroid to the face, or 0 as above. */
  private final double[] offsets;

  private final LocalDofs dofs;
  private final double[] matrix = new double[9];
  private final int[] pivots = new int[3];

  /** Collective. */
  FaceStencil(LocalDofs dofs) {
    this.dofs = dofs;
    Subdomain domain = dofs.domain();
    shapeFactors = new double[dofs.first(domain.cellCount())];
    normals = new double[3 * shapeFactors.length];
    offsets = new double[normals.length];
    spans = new double[3 * domain.faceCount()];
    CellGeometry geometry = new CellGeometry(domain.mesh());
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      geometry.load(cell);
      for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
        load(geometry, domain.faceInCell(cell, dofs.trace(dof)), dof);
        SmallMatrices.addScaled(dofs.sign(dof), offsets, 3 * dof, spans, 3 * dofs.trace(dof), 3);
      }
    }
    domain.faces().halo(3).update(spans);
  }

  private void load(CellGeometry geometry, int face, int dof) {
    if (face >= geometry.faceCount()) {
      EmbeddedFace embedded = geometry.embedding().faces().get(face - geometry.faceCount());
      System.arraycopy(embedded.normal(), 0, normals, 3 * dof, 3);
      shapeFactors[dof] = embedded.area() / embedded.distance();
      return;
    }
    double area = geometry.area(face);
    for (int axis = 0; axis < 3; axis++) {
      normals[3 * dof + axis] = geometry.areaVector(face, axis) / area;
      offsets[3 * dof + axis] = geometry.toFace(face, axis);
    }
    double least = LEAST_COSINE * Math.sqrt(dot(offsets, dof, offsets, dof));
    shapeFactors[dof] = area / Math.max(least, geometry.normalDistance(face) / area);
  }

  /** Of the j-th vector of one array and the k-th of another. */
  static double dot(double[] first, int j, double[] second, int k) {
    return first[3 * j] * second[3 * k]
        + first[3 * j + 1] * second[3 * k + 1]
        + first[3 * j + 2] * second[3 * k + 2];
  }

  /**
   * Adds to the k-th vector the cell's mean flux density of one of two phases.
   *
   * @param fluxes by face and phase, out of the first cell
   */
  void addMeanFlux(int cell, double[] fluxes, int phase, double[] vectors, int k) {
    for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
      double outflow = dofs.sign(dof) * fluxes[2 * dofs.trace(dof) + phase];
      SmallMatrices.addScaled(
          outflow / dofs.domain().volume(cell), offsets, 3 * dof, vectors, 3 * k, 3);
    }
  }

  /**
   * Sets n gradients in a cell, as vectors k and on.
   *
   * @param differences {@code width} values by face. From {@code at} on they are the face's weight,
   *     and then n differences from its first side to its second
   */
  void gradients(
      int cell, double[] differences, int width, int at, int n, double[] vectors, int k) {
    for (int entry = 0; entry < 9; entry++) {
      matrix[entry] = entry % 4 == 0 ? REGULARIZATION : 0;
    }
    Arrays.fill(vectors, 3 * k, 3 * (k + n), 0);
    for (int pass = 0; pass < 2; pass++) {
      for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
        int face = dofs.trace(dof);
        double squared = dot(spans, face, spans, face);
        double weight = squared > 0 ? differences[width * face + at] / squared : 0;
        for (int row = 0; row < 3 && weight > 0; row++) {
          if (pass == 0) {
            SmallMatrices.addScaled(
                weight * spans[3 * face + row], spans, 3 * face, matrix, 3 * row, 3);
          } else {
            double factor = weight * dot(matrix, row, spans, face);
            for (int i = 0; i < n; i++) {
              vectors[3 * (k + i) + row] += factor * differences[width * face + at + 1 + i];
            }
          }
        }
      }
      if (pass == 0) {
        SmallMatrices.invert(matrix, 0, 3, pivots);
      }
    }
  }
}
