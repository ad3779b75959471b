package traceflow.discretization.dg;

import java.util.stream.Stream;
import traceflow.mesh.CellShape;
import traceflow.mesh.Mesh;
import traceflow.mesh.NodalRule;
import traceflow.partition.Subdomain;

/**
 * Advances the DG equations of one cell's corners by a forward Euler stage. Their volume term is
 * the integral of (F(c) - F(average)) . grad phi. F(average) is subtracted there and in the face
 * terms, because it changes only the cell average. A uniform state thus stays uniform on any shape.
 */
final class CornerUpdate {
  private final Subdomain domain;
  private final Mesh mesh;
  private final Elements elements;
  private final int n;
  private final BasisTable[] tables =
      Stream.of(CellShape.values())
          .map(shape -> new BasisTable(NodalRule.of(shape)))
          .toArray(BasisTable[]::new);

  private final FieldRows means;
  private final FieldRows deviations;
  private final FieldRows zeros;

  /** The fields at the current cell's quadrature points. */
  private final FieldRows states;

  /** The two velocities' weights at each of those points, and then at the cell's average. */
  private final FieldRows weights;

  /** For each corner, the factor on each row of {@link #weights}. */
  private final double[] factors;

  /** The right-hand side of each corner's equation. */
  private final FieldRows rightHandSide;

  /** The flux of each velocity out of the current cell, indexed by face and velocity. */
  private final double[] outward;

  /** The arrays are the trial state of {@link DgTransport}. */
  CornerUpdate(Subdomain domain, Elements elements, int n, double[] means, double[] deviations) {
    this.domain = domain;
    this.elements = elements;
    this.n = n;
    mesh = domain.mesh();
    this.means = new FieldRows(means, n, elements.points, 0);
    this.deviations = new FieldRows(deviations, n, elements.corners, n);
    zeros = new FieldRows(new double[n], n, elements.corners, 0);
    states = FieldRows.allocate(n, elements.points);
    weights = FieldRows.allocate(n, 2 * (elements.points + 1));
    factors = new double[elements.corners * 2 * (elements.points + 1)];
    rightHandSide = FieldRows.allocate(n, elements.corners);
    outward = new double[2 * (elements.faces + 3)];
  }

  /** It must come before the cell's average is advanced. */
  void advance(Advection law, int cell, double[] moments, double stepOverCapacity) {
    BasisTable table = tables[((CellShape) mesh.shape(cell)).ordinal()];
    int points = table.points;
    int corners = table.nodes;
    deviations.select(cell * elements.corners * n, corners);
    states
        .select(0, points)
        .setProduct(means.select(cell * n, points), table.interpolation, 0, deviations);
    for (int q = 0; q < points; q++) {
      law.weights(cell, states.values, q * n, weights.values, 2 * q * n);
    }
    law.weights(cell, means.values, cell * n, weights.values, 2 * points * n);
    findFactors(law.velocities(), cell, corners * (points + 1), stepOverCapacity);
    rightHandSide
        .select(0, corners)
        .setProduct(zeros, factors, 0, weights.select(0, 2 * (points + 1)));
    subtractFaceFluxes(cell, moments, stepOverCapacity);
    deviations.setProduct(
        deviations,
        elements.deviationRates,
        cell * elements.corners * elements.corners,
        rightHandSide);
  }

  /** Sums {@link Elements#advection} over the faces, four at a time, for both velocities. */
  private void findFactors(double[] velocities, int cell, int terms, double scale) {
    int faces = mesh.faceCount(cell);
    for (int face = 0, halfFace = mesh.firstHalfFace(cell); face < faces; face++, halfFace++) {
      double signed = scale * domain.sign(halfFace);
      outward[2 * face] = signed * velocities[2 * domain.face(halfFace)];
      outward[2 * face + 1] = signed * velocities[2 * domain.face(halfFace) + 1];
    }
    double[] advection = elements.advection;
    for (int face = 0; face < faces; face += 4) {
      int first = elements.advectionAt(cell, face);
      int second = elements.advectionAt(cell, Math.min(face + 1, faces - 1));
      int third = elements.advectionAt(cell, Math.min(face + 2, faces - 1));
      int fourth = elements.advectionAt(cell, Math.min(face + 3, faces - 1));
      for (int k = 2 * faces; k < 2 * (face + 4); k++) {
        outward[k] = 0;
      }
      double u0 = outward[2 * face];
      double v0 = outward[2 * face + 1];
      double u1 = outward[2 * face + 2];
      double v1 = outward[2 * face + 3];
      double u2 = outward[2 * face + 4];
      double v2 = outward[2 * face + 5];
      double u3 = outward[2 * face + 6];
      double v3 = outward[2 * face + 7];
      for (int m = 0; m < terms; m++) {
        double a0 = advection[first + m];
        double a1 = advection[second + m];
        double a2 = advection[third + m];
        double a3 = advection[fourth + m];
        double u = a0 * u0 + a1 * u1 + (a2 * u2 + a3 * u3);
        double v = a0 * v0 + a1 * v1 + (a2 * v2 + a3 * v3);
        factors[2 * m] = face == 0 ? u : factors[2 * m] + u;
        factors[2 * m + 1] = face == 0 ? v : factors[2 * m + 1] + v;
      }
    }
  }

  private void subtractFaceFluxes(int cell, double[] moments, double scale) {
    double[] sums = rightHandSide.values;
    byte[] corners = elements.cornersOfHalfFaces;
    for (int halfFace = mesh.firstHalfFace(cell);
        halfFace < mesh.firstHalfFace(cell + 1);
        halfFace++) {
      int count = elements.nodesOfHalfFaces[halfFace];
      double signed = scale * domain.sign(halfFace);
      // Two corners at a time. An odd last corner is computed twice.
      for (int k = 0; k < count; k += 2) {
        int next = Math.min(k + 1, count - 1);
        int to = n * corners[halfFace * elements.faceCorners + k];
        int nextTo = n * corners[halfFace * elements.faceCorners + next];
        int from = n * (domain.face(halfFace) * elements.faceCorners + k);
        int nextFrom = from + n * (next - k);
        for (int j = 0; j < n; j++) {
          double one = sums[to + j] - signed * moments[from + j];
          double other = sums[nextTo + j] - signed * moments[nextFrom + j];
          sums[to + j] = one;
          sums[nextTo + j] = other;
        }
      }
    }
  }
}
