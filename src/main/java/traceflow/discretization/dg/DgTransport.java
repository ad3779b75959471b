package traceflow.discretization.dg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import traceflow.comm.halo.Halo;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.Mesh;
import traceflow.mesh.NodalRule;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * Steps capacity dc/dt + div F(c) = source by Heun's method, with the limiter after each stage. The
 * caller keeps the cells' means, and moves them by {@link #flux}; this keeps how the corners
 * deviate from them.
 */
public final class DgTransport {
  private final Reconstruction slopes;
  private final @Nullable LeastSquaresGradient reconstruction;
  private final Subdomain domain;
  private final Mesh mesh;
  private final int n;
  private final int carriers;
  private final double[] capacities;
  private final Elements elements;
  private final Limiter limiter;
  private final Halo halo;

  /** By cell, corner and field. */
  private final double[] deviations;

  private final double[] nextDeviations;
  private final double[] nextMeans;

  /** By face, its corner and field: the integral of the flux times the corner's function. */
  private final double[] moments;

  private final double[] flux;
  private final double[] first;
  private final double[] second;
  private final double[] values;
  private final double[] atMean;
  private final double[] atPoint;

  /** By corner and field. */
  private final double[] gains;

  /** By side and velocity: the flux out of the cell at hand. */
  private final double[] outward;

  /**
   * Collective.
   *
   * @param carriers the count of velocities
   * @param capacities by cell: what a mean of 1 amounts to
   */
  public DgTransport(
      Subdomain domain, int n, int carriers, double[] capacities, Reconstruction slopes) {
    this.slopes = slopes;
    this.domain = domain;
    this.n = n;
    this.carriers = carriers;
    this.capacities = capacities;
    mesh = domain.mesh();
    elements = new Elements(domain);
    reconstruction =
        slopes == Reconstruction.MUSCL
            ? new LeastSquaresGradient(domain, elements.corners, n)
            : null;
    limiter = new Limiter(domain, elements, n);
    halo = domain.faces().halo(elements.faceCorners * n);
    deviations = new double[domain.cellCount() * elements.corners * n];
    nextDeviations = new double[deviations.length];
    nextMeans = new double[domain.cellCount() * n];
    moments = new double[domain.faceCount() * elements.faceCorners * n];
    flux = new double[domain.faceCount() * n];
    first = new double[n];
    second = new double[n];
    values = new double[n];
    atMean = new double[n * carriers];
    atPoint = new double[n * carriers];
    gains = new double[elements.corners * n];
    outward = new double[elements.sides * carriers];
  }

  /** By face and field, ghosts too: the mean flux of the last step tried, out of the first cell. */
  public double[] flux() {
    return flux;
  }

  /** Sets the present state's mean over one side of a face. */
  public void faceMean(double[] means, int cell, int face, double[] state) {
    int side = domain.faceInCell(cell, face);
    int count = mesh.shape(cell).faceVertexCount(side);
    System.arraycopy(means, cell * n, state, 0, n);
    for (int k = 0; k < count; k++) {
      int corner =
          elements.cornersOfHalfFaces[(mesh.firstHalfFace(cell) + side) * elements.faceCorners + k];
      SmallMatrices.addScaled(
          1.0 / count, deviations, (cell * elements.corners + corner) * n, state, 0, n);
    }
  }

  /** Computes a step from these means, and keeps it aside. Collective. */
  public void attempt(Advection law, double[] means, double step) {
    Arrays.fill(flux, 0);
    System.arraycopy(means, 0, nextMeans, 0, nextMeans.length);
    System.arraycopy(deviations, 0, nextDeviations, 0, deviations.length);
    if (slopes == Reconstruction.UPWIND) {
      stage(law, step, 1);
      return;
    }
    stage(law, step, 0.5);
    limit();
    stage(law, step, 0.5);
    average(means, nextMeans);
    average(deviations, nextDeviations);
    limit();
  }

  private void limit() {
    if (reconstruction != null) {
      reconstruction.apply(nextMeans, nextDeviations);
    }
    limiter.limit(nextMeans, nextDeviations);
  }

  /** Gives the first state the slopes that fit its means, in place of none. Collective. */
  public void start(double[] means) {
    if (slopes != Reconstruction.UPWIND) {
      new LeastSquaresGradient(domain, elements.corners, n).apply(means, deviations);
      limiter.limit(means, deviations);
    }
  }

  public void accept() {
    System.arraycopy(nextDeviations, 0, deviations, 0, deviations.length);
  }

  public void visit(StateVisitor state) {
    state.cells("deviations", elements.corners * n, deviations);
  }

  private static void average(double[] old, double[] next) {
    for (int k = 0; k < next.length; k++) {
      next[k] = (old[k] + next[k]) / 2;
    }
  }

  /** One Euler step of the next state, in place. */
  private void stage(Advection law, double step, double shareOfFlux) {
    Arrays.fill(moments, 0);
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      integrateFace(law, face);
    }
    halo.update(moments);
    for (int face = 0; face < domain.faceCount(); face++) {
      for (int k = 0; k < elements.faceCorners; k++) {
        SmallMatrices.addScaled(
            shareOfFlux, moments, (face * elements.faceCorners + k) * n, flux, face * n, n);
      }
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (slopes == Reconstruction.DG) {
        Arrays.fill(gains, 0);
        System.arraycopy(nextMeans, cell * n, values, 0, n);
        law.weights(cell, values, atMean);
        findOutward(law, cell);
        addInterior(law, cell);
        addFaces(cell);
        advanceCorners(cell, step / capacities[cell]);
      }
      advanceMeans(law, cell, step / capacities[cell]);
    }
  }

  private void advanceMeans(Advection law, int cell, double perCapacity) {
    for (int j = 0; j < n; j++) {
      double gain = law.source(cell, j);
      for (int halfFace = mesh.firstHalfFace(cell);
          halfFace < mesh.firstHalfFace(cell + 1);
          halfFace++) {
        for (int k = 0; k < elements.faceCorners; k++) {
          gain -=
              domain.sign(halfFace)
                  * moments[(domain.face(halfFace) * elements.faceCorners + k) * n + j];
        }
      }
      nextMeans[cell * n + j] += perCapacity * gain;
    }
  }

  private void integrateFace(Advection law, int face) {
    int cell = domain.firstCell(face);
    int other = domain.lastCell(face);
    int side = domain.faceInCell(cell, face);
    int otherHalfFace = mesh.firstHalfFace(other) + domain.faceInCell(other, face);
    NodalRule rule = NodalRule.ofFace(mesh.shape(cell).faceVertexCount(side));
    for (int q = 0; q < rule.count(); q++) {
      double[] phi = rule.values()[q];
      trace(cell, mesh.firstHalfFace(cell) + side, phi, first);
      trace(other, otherHalfFace, phi, second);
      law.faceFlux(face, first, second, values);
      for (int k = 0; k < phi.length; k++) {
        SmallMatrices.addScaled(
            rule.weights()[q] * phi[k],
            values,
            0,
            moments,
            (face * elements.faceCorners + k) * n,
            n);
      }
    }
  }

  private void trace(int cell, int halfFace, double[] phi, double[] state) {
    System.arraycopy(nextMeans, cell * n, state, 0, n);
    for (int k = 0; k < phi.length; k++) {
      int corner = elements.cornersOfHalfFaces[halfFace * elements.faceCorners + k];
      SmallMatrices.addScaled(
          phi[k], nextDeviations, (cell * elements.corners + corner) * n, state, 0, n);
    }
  }

  /**
   * Adds the integral of (F(c) - F(mean)) . grad phi. The flux of the mean state is left out here
   * and on the faces: it moves only the mean, so a uniform state stays uniform on any shape.
   */
  private void addInterior(Advection law, int cell) {
    NodalRule rule = NodalRule.of(mesh.shape(cell));
    int sides = mesh.faceCount(cell);
    for (int q = 0; q < rule.count(); q++) {
      double[] phi = rule.values()[q];
      System.arraycopy(nextMeans, cell * n, first, 0, n);
      for (int i = 0; i < phi.length; i++) {
        SmallMatrices.addScaled(
            phi[i], nextDeviations, (cell * elements.corners + i) * n, first, 0, n);
      }
      law.weights(cell, first, atPoint);
      SmallMatrices.addScaled(-1, atMean, 0, atPoint, 0, atPoint.length);
      for (int k = 0; k < carriers; k++) {
        for (int i = 0; i < phi.length; i++) {
          double along = 0;
          for (int side = 0,
                  at = (cell * elements.points + q) * elements.sides * elements.corners + i;
              side < sides;
              side++, at += elements.corners) {
            along += elements.advection[at] * outward[side * carriers + k];
          }
          for (int j = 0; j < n && along != 0; j++) {
            gains[i * n + j] += along * atPoint[j * carriers + k];
          }
        }
      }
    }
  }

  private void findOutward(Advection law, int cell) {
    double[] velocities = law.velocities();
    for (int side = 0, halfFace = mesh.firstHalfFace(cell);
        side < mesh.faceCount(cell);
        side++, halfFace++) {
      for (int k = 0; k < carriers; k++) {
        outward[side * carriers + k] =
            domain.sign(halfFace) * velocities[domain.face(halfFace) * carriers + k];
      }
    }
  }

  private void addFaces(int cell) {
    for (int side = 0, halfFace = mesh.firstHalfFace(cell);
        side < mesh.faceCount(cell);
        side++, halfFace++) {
      int count = mesh.shape(cell).faceVertexCount(side);
      Arrays.fill(values, 0);
      for (int k = 0; k < carriers; k++) {
        double share = outward[side * carriers + k] / count;
        for (int j = 0; j < n; j++) {
          values[j] += share * atMean[j * carriers + k];
        }
      }
      double sign = domain.sign(halfFace);
      for (int k = 0; k < count; k++) {
        int corner = n * elements.cornersOfHalfFaces[halfFace * elements.faceCorners + k];
        int at = (domain.face(halfFace) * elements.faceCorners + k) * n;
        for (int j = 0; j < n; j++) {
          gains[corner + j] += values[j] - sign * moments[at + j];
        }
      }
    }
  }

  private void advanceCorners(int cell, double perCapacity) {
    int count = mesh.shape(cell).vertexCount();
    int matrix = cell * elements.corners * elements.corners;
    for (int j = 0; j < n; j++) {
      double ofMean = 0;
      for (int k = 0; k < count; k++) {
        ofMean += gains[k * n + j];
      }
      for (int i = 0; i < count; i++) {
        double rate = -ofMean;
        for (int k = 0; k < count; k++) {
          rate += elements.inverseMass[matrix + i * count + k] * gains[k * n + j];
        }
        nextDeviations[(cell * elements.corners + i) * n + j] += perCapacity * rate;
      }
    }
  }
}
