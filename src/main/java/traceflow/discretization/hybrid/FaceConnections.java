package traceflow.discretization.hybrid;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.partition.Subdomain;

/**
 * The two-point flux through each face and perforation, once its trace is eliminated. With the
 * half-transmissibilities t of its two cells, and their outward velocities at the guess,
 *
 * <pre>
 * v = v0 + T (dZ_1 - dZ_2),    T = t_1 t_2 / (t_1 + t_2),    v0 = (t_2 v_1 - t_1 v_2) / (t_1 + t_2)
 * </pre>
 *
 * where dZ is the change of a cell's potential. T is an n x n block, which is diagonal unless a
 * boundary ties one velocity to another.
 */
final class FaceConnections {
  private final LocalDofs dofs;
  private final Subdomain domain;
  private final FaceState faces;
  private final int n;
  private final int owned;

  /** By trace: T, and then v0. Until the sides are joined, a face has t_2 and v_2 there. */
  private final double[] terms;

  private final int width;

  /** By owned face and equation: t_1 and v_1. */
  private final double[] firstSides;

  private final int[] boundaryFaces;
  private final Halo termHalo;
  private final Halo traceHalo;

  /** Collective. */
  FaceConnections(LocalDofs dofs, FaceState faces) {
    this.dofs = dofs;
    this.faces = faces;
    domain = dofs.domain();
    n = faces.n;
    owned = domain.ownedFaceCount();
    width = n * n + n;
    terms = new double[width * dofs.traceCount()];
    firstSides = new double[2 * n * owned];
    boundaryFaces =
        Arrays.stream(domain.boundaryFaces()).filter(face -> !dofs.isNoFlow(face)).toArray();
    termHalo = domain.faces().halo(width);
    traceHalo = domain.faces().halo(n);
  }

  private int transmissibilityAt(int trace, int i, int j) {
    return width * trace + i * n + j;
  }

  private int velocityAt(int trace, int i) {
    return width * trace + n * n + i;
  }

  /** Takes t and v from a solved cell, whose e-th degree of freedom is on this trace. */
  void setSide(int trace, int sign, TwoPointCell cell, int e) {
    boolean isFirst = sign > 0 && trace < owned;
    for (int i = 0; i < n; i++) {
      if (isFirst) {
        firstSides[2 * (n * trace + i)] = cell.halfTransmissibility(e, i);
        firstSides[2 * (n * trace + i) + 1] = cell.velocity[n * e + i];
      } else {
        terms[transmissibilityAt(trace, i, i)] = cell.halfTransmissibility(e, i);
        terms[velocityAt(trace, i)] = cell.velocity[n * e + i];
      }
    }
  }

  /** Computes T and v0, once all cells have set their sides. Collective. */
  void joinSides() {
    for (int i = 0; i < n; i++) {
      for (int face = 0; face < owned; face++) {
        if (domain.secondCell(face) != Subdomain.OUTSIDE) {
          double first = firstSides[2 * (n * face + i)];
          double second = terms[transmissibilityAt(face, i, i)];
          double inverse = 1 / (first + second);
          terms[transmissibilityAt(face, i, i)] = first * (second * inverse);
          terms[velocityAt(face, i)] =
              (second * firstSides[2 * (n * face + i) + 1] - first * terms[velocityAt(face, i)])
                  * inverse;
        }
      }
    }
    for (int face : boundaryFaces) {
      imposeConditions(face);
    }
    termHalo.update(terms);
  }

  private void imposeConditions(int face) {
    Arrays.fill(terms, width * face, width * face + width, 0);
    for (int i = 0, k = n * face; i < n; i++, k++) {
      if (faces.kinds[k] == FaceState.FIXED_TRACE) {
        terms[transmissibilityAt(face, i, i)] = firstSides[2 * k];
        terms[velocityAt(face, i)] = firstSides[2 * k + 1];
      } else if (faces.kinds[k] == FaceState.BALANCE && faces.fixedValue(face, i) != 0) {
        terms[velocityAt(face, i)] = faces.fixedValue(face, i) / faces.mobility[k];
      }
    }
    for (int i = 0; i < n; i++) {
      if (faces.kinds[n * face + i] == FaceState.RELATIVE_VELOCITY) {
        int j = (i + 1) % n;
        terms[transmissibilityAt(face, i, j)] = terms[transmissibilityAt(face, j, j)];
        terms[velocityAt(face, i)] = terms[velocityAt(face, j)] + faces.fixedValue(face, i);
      }
    }
  }

  /** The i-th v0. */
  double velocity(int trace, int i) {
    return terms[velocityAt(trace, i)];
  }

  /** Writes T, with its i-th row multiplied by {@code factors[at + i]}. */
  void scaledTransmissibility(int trace, double[] factors, int at, double[] block) {
    if (n == 1) {
      block[0] = factors[at] * terms[2 * trace];
      return;
    }
    for (int k = 0; k < n * n; k++) {
      block[k] = factors[at + k / n] * terms[width * trace + k];
    }
  }

  /**
   * Sets the faces' velocities and the corrections of their traces. Collective.
   *
   * @param changes dZ, at each cell's column
   */
  void recoverFaces(double[] changes, int[] columns) {
    for (int i = 0; i < n; i++) {
      for (int face = 0; face < owned; face++) {
        int second = domain.secondCell(face);
        if (second != Subdomain.OUTSIDE) {
          double change = changes[n * columns[domain.firstCell(face)] + i];
          double drop = change - changes[n * columns[second] + i];
          setVelocity(
              n * face + i,
              velocity(face, i) + terms[transmissibilityAt(face, i, i)] * drop,
              change);
        }
      }
    }
    for (int face : boundaryFaces) {
      int at = n * columns[domain.firstCell(face)];
      for (int i = 0; i < n; i++) {
        double v = velocity(face, i);
        for (int j = 0; j < n; j++) {
          v += terms[transmissibilityAt(face, i, j)] * changes[at + j];
        }
        setVelocity(n * face + i, v, changes[at + i]);
        faces.correction[n * face + i] *= faces.hasFixedTrace(face, i) ? 0 : 1;
      }
    }
    traceHalo.update(faces.correction);
  }

  /** The trace follows from v = v_1 + t_1 (dZ_1 - correction). */
  private void setVelocity(int k, double v, double firstChange) {
    faces.velocity[k] = v;
    faces.correction[k] = firstChange + (firstSides[2 * k + 1] - v) / firstSides[2 * k];
  }

  /** Writes a perforation's velocities, from its cell's dZ and the correction of its BHP. */
  void recoverPerforation(int trace, double[] changes, int from, double[] velocities, int to) {
    for (int i = 0; i < n; i++) {
      velocities[to + i] =
          velocity(trace, i)
              + terms[transmissibilityAt(trace, i, i)]
                  * (changes[from + i] - faces.correction[n * trace + i]);
    }
  }
}
