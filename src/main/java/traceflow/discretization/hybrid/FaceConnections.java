package traceflow.discretization.hybrid;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.linalg.SmallMatrices;
import traceflow.partition.Subdomain;

/**
 * The two-point flux through each face and perforation, once its trace is eliminated. With the
 * half-transmissibilities t and the outward gravity fluxes g of its two cells,
 *
 * <pre>
 * v = v0 + T (dZ_1 - dZ_2),    T = 1 / (1 / t_1 + 1 / t_2),    v0 = T (Z_1 + g_1 / t_1 - Z_2 - g_2 / t_2)
 * </pre>
 *
 * where dZ is the change of a cell's potential Z. T is an n x n block, which is diagonal unless a
 * boundary ties one velocity to another.
 */
final class FaceConnections {
  private final LocalDofs dofs;
  private final Subdomain domain;
  private final FaceState faces;
  private final int n;
  private final int width;
  private final int[] boundaryFaces;
  private final Halo halo;

  /** By trace: T, and then v0. Until the sides are joined, a face has 1 / T and v0 / T there. */
  private final double[] terms;

  /** Collective. */
  FaceConnections(LocalDofs dofs, FaceState faces, int[] boundaryFaces) {
    this.dofs = dofs;
    this.faces = faces;
    this.boundaryFaces = boundaryFaces;
    domain = dofs.domain();
    n = faces.n;
    width = n * n + n;
    terms = new double[width * dofs.traceCount()];
    halo = domain.faces().halo(width);
  }

  private int transmissibilityAt(int trace, int i, int j) {
    return width * trace + i * n + j;
  }

  private int velocityAt(int trace, int i) {
    return width * trace + n * n + i;
  }

  /** The i-th diagonal entry of T. */
  double transmissibility(int trace, int i) {
    return terms[transmissibilityAt(trace, i, i)];
  }

  /** The i-th v0. */
  double velocity(int trace, int i) {
    return terms[velocityAt(trace, i)];
  }

  void clear() {
    Arrays.fill(terms, 0);
  }

  /**
   * Adds a cell's side to its faces, which are {@code count} degrees of freedom from {@code first}
   * on.
   */
  void addSides(TwoPointCell cell, int first, int count) {
    for (int i = 0; i < n; i++) {
      double potential = cell.value[i];
      for (int e = 0; e < count; e++) {
        int face = dofs.trace(first + e);
        double resistance = 1 / cell.halfTransmissibility(e, i);
        terms[transmissibilityAt(face, i, i)] += resistance;
        terms[velocityAt(face, i)] +=
            dofs.sign(first + e) * (potential + cell.gravityFlux[n * e + i] * resistance);
      }
    }
  }

  /** Sets a perforation that is a cell's e-th degree of freedom, and that cell's velocity to v0. */
  void setPerforation(TwoPointCell cell, int e, int perforation, WellRows wells) {
    int trace = dofs.traceOf(perforation);
    for (int i = 0; i < n; i++) {
      double t = cell.halfTransmissibility(e, i);
      cell.velocity[n * e + i] =
          t * (cell.value[i] - wells.trace(perforation, i)) + cell.gravityFlux[n * e + i];
      terms[transmissibilityAt(trace, i, i)] = t;
      terms[velocityAt(trace, i)] = cell.velocity[n * e + i];
    }
  }

  /** Computes T and v0, once all cells have added their sides. Collective. */
  void joinSides() {
    for (int face : boundaryFaces) {
      for (int i = 0; i < n; i++) {
        terms[velocityAt(face, i)] -= faces.hasFixedTrace(face, i) ? faces.fixedValue(face, i) : 0;
      }
    }
    for (int i = 0; i < n; i++) {
      for (int face = 0; face < domain.ownedFaceCount(); face++) {
        double resistance = terms[transmissibilityAt(face, i, i)];
        double transmissibility = resistance == 0 ? 0 : 1 / resistance;
        terms[transmissibilityAt(face, i, i)] = transmissibility;
        terms[velocityAt(face, i)] *= transmissibility;
      }
    }
    for (int face : boundaryFaces) {
      prescribeVelocities(face);
    }
    halo.update(terms);
  }

  private void prescribeVelocities(int face) {
    for (int i = 0, k = n * face; i < n; i++, k++) {
      if (faces.kinds[k] == FaceState.BALANCE) {
        double flux = faces.fixedValue(face, i);
        terms[transmissibilityAt(face, i, i)] = 0;
        terms[velocityAt(face, i)] = flux == 0 ? 0 : flux / faces.mobility[k];
      }
    }
    for (int i = 0; i < n; i++) {
      if (faces.kinds[n * face + i] == FaceState.RELATIVE_VELOCITY) {
        int j = (i + 1) % n;
        terms[transmissibilityAt(face, i, i)] = 0;
        terms[transmissibilityAt(face, i, j)] = transmissibility(face, j);
        terms[velocityAt(face, i)] = velocity(face, j) + faces.fixedValue(face, i);
      }
    }
  }

  /** Writes T, with its i-th row multiplied by {@code factors[i]}. */
  void scaledTransmissibility(int trace, double[] factors, double[] block) {
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        block[i * n + j] = factors[i] * terms[transmissibilityAt(trace, i, j)];
      }
    }
  }

  /** Sets the owned faces' velocities, from the dZ at each cell's column. */
  void setVelocities(double[] changes, int[] columns) {
    for (int i = 0; i < n; i++) {
      for (int face = 0; face < domain.ownedFaceCount(); face++) {
        double drop =
            changes[n * columns[domain.firstCell(face)] + i]
                - changes[n * columns[domain.lastCell(face)] + i];
        faces.velocity[n * face + i] = velocity(face, i) + transmissibility(face, i) * drop;
      }
    }
    for (int face : boundaryFaces) {
      SmallMatrices.addTimesVector(
          1,
          terms,
          width * face,
          changes,
          n * columns[domain.firstCell(face)],
          faces.velocity,
          n * face,
          n);
    }
  }
}
