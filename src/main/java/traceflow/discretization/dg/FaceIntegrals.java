package traceflow.discretization.dg;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.mesh.Mesh;
import traceflow.mesh.NodalRule;
import traceflow.partition.Subdomain;

/** Integrates the numerical flux of the trial state over each face. */
final class FaceIntegrals {
  /**
   * The integral over a face of the numerical flux times each basis function, indexed by face
   * (ghosts included), corner of the face and field.
   */
  final double[] moments;

  /** Their sum over each face's corners, which is the flux out of its first cell. */
  final double[] totals;

  private final Subdomain domain;
  private final Elements elements;
  private final int n;
  private final boolean isConstant;
  private final Halo halo;

  /** For faces of one to four corners. */
  private final BasisTable[] tables =
      IntStream.rangeClosed(1, 4)
          .mapToObj(corners -> new BasisTable(NodalRule.ofFace(corners)))
          .toArray(BasisTable[]::new);

  /** Each owned face as a half-face of its first cell and of its last. */
  private final int[] halfFaces;

  /**
   * By owned face and quadrature point: its radius over the face's. It is empty unless the edges of
   * a 2D mesh are revolved.
   */
  private final double[] relativeRadii;

  private final FieldRows means;
  private final FieldRows deviations;
  private final FieldRows faceMoments;
  private final FieldRows zeros;

  /** At the current face's quadrature points: the fields on its two sides, and their fluxes. */
  private final FieldRows first;

  private final FieldRows second;
  private final FieldRows fluxes;

  /**
   * Collective. The arrays are the trial state of {@link DgTransport}.
   *
   * @param isConstant whether the fields are constant in each cell, so that one point is enough
   */
  FaceIntegrals(
      Subdomain domain,
      Elements elements,
      int n,
      boolean isConstant,
      double[] means,
      double[] deviations) {
    this.domain = domain;
    this.elements = elements;
    this.n = n;
    this.isConstant = isConstant;
    int most = elements.faceCorners;
    halo = domain.faces().halo(most * n);
    moments = new double[domain.faceCount() * most * n];
    totals = new double[domain.faceCount() * n];
    halfFaces = new int[2 * domain.ownedFaceCount()];
    Arrays.setAll(
        halfFaces,
        k -> {
          int cell = k % 2 == 0 ? domain.firstCell(k / 2) : domain.lastCell(k / 2);
          return domain.mesh().firstHalfFace(cell) + domain.faceInCell(cell, k / 2);
        });
    Mesh mesh = domain.mesh();
    boolean isRevolved = mesh.sweep().isAxisymmetric() && most == 2 && !isConstant;
    relativeRadii = new double[isRevolved ? halfFaces.length : 0];
    Arrays.setAll(relativeRadii, k -> relativeRadius(k / 2, k % 2));
    this.means = new FieldRows(means, n, most, 0);
    this.deviations = new FieldRows(deviations, n, most, n);
    faceMoments = new FieldRows(moments, n, most, n);
    zeros = new FieldRows(new double[n], n, most, 0);
    first = FieldRows.allocate(n, most);
    second = FieldRows.allocate(n, most);
    fluxes = FieldRows.allocate(n, most);
  }

  private double relativeRadius(int face, int point) {
    double sum = 0;
    double atPoint = 0;
    for (int k = 0; k < 2; k++) {
      int corner = elements.cornersOfHalfFaces[2 * halfFaces[2 * face] + k];
      double radius =
          domain.mesh().coordinate(domain.mesh().vertex(domain.firstCell(face), corner), 0);
      sum += radius;
      atPoint += tables[1].interpolation[2 * point + k] * radius;
    }
    return sum > 0 ? 2 * atPoint / sum : 1;
  }

  /** Collective. */
  void update(Advection law) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      integrate(law, face);
    }
    halo.update(moments);
    for (int face = 0; face < domain.faceCount(); face++) {
      sumCorners(face);
    }
  }

  private void integrate(Advection law, int face) {
    BasisTable table = tables[isConstant ? 0 : elements.nodesOfHalfFaces[halfFaces[2 * face]] - 1];
    for (int side = 0; side < 2; side++) {
      if (law.readsSide(face, side)) {
        interpolate(
            table,
            side == 0 ? domain.firstCell(face) : domain.lastCell(face),
            halfFaces[2 * face + side],
            side == 0 ? first : second);
      }
    }
    for (int q = 0; q < table.points; q++) {
      law.faceFlux(face, first.values, second.values, fluxes.values, q * n);
    }
    for (int at = 0; relativeRadii.length > 0 && at < 2 * n; at++) {
      fluxes.values[at] *= relativeRadii[2 * face + at / n];
    }
    faceMoments
        .select(face * elements.faceCorners * n, table.nodes)
        .setProduct(zeros, table.integration, 0, fluxes.select(0, table.points));
  }

  private void interpolate(BasisTable table, int cell, int halfFace, FieldRows states) {
    deviations.select(
        cell * elements.corners * n,
        table.nodes,
        elements.cornersOfHalfFaces,
        halfFace * elements.faceCorners);
    states
        .select(0, table.points)
        .setProduct(means.select(cell * n, table.points), table.interpolation, 0, deviations);
  }

  /** The moments beyond a face's last corner are never written, and so are 0. */
  private void sumCorners(int face) {
    int most = elements.faceCorners;
    for (int j = 0, at = face * most * n; j < n; j++, at++) {
      totals[face * n + j] =
          moments[at]
              + (most > 1 ? moments[at + n] : 0)
              + (most > 2 ? moments[at + 2 * n] : 0)
              + (most > 3 ? moments[at + 3 * n] : 0);
    }
  }
}
