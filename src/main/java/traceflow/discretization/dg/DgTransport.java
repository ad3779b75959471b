package traceflow.discretization.dg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import traceflow.comm.halo.Halo;
import traceflow.discretization.StepState;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.CellShape;
import traceflow.mesh.Mesh;
import traceflow.mesh.NodalRule;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * Advances capacity dc/dt + div F(c) = source by one explicit step. DG and MUSCL use Heun's method
 * with the slope limiter after each stage, and upwinding uses forward Euler. The caller stores the
 * cell averages and updates them with {@link #flux}. This class stores the deviations of the corner
 * values from those averages.
 */
public final class DgTransport implements StepState {
  private final Reconstruction reconstruction;
  private final @Nullable LeastSquaresGradient gradient;
  private final Subdomain domain;
  private final Mesh mesh;
  private final int n;
  private final int velocityCount;
  private final double[] capacities;
  private final Elements elements;
  private final Limiter limiter;
  private final Halo halo;

  /** The accepted deviations from the cell averages, indexed by cell, corner and field. */
  private final double[] deviations;

  /** The trial state of the step that is being attempted. */
  private final double[] nextDeviations;

  private final double[] nextMeans;

  /**
   * The integral over a face of the numerical flux times each basis function, indexed by face,
   * corner of the face and field.
   */
  private final double[] moments;

  private final double[] flux;
  private final double[] first;
  private final double[] second;
  private final double[] values;
  private final double[] atMean;
  private final double[] atPoint;

  /** The right-hand side of the current cell's DG equations, indexed by corner and field. */
  private final double[] rightHandSide;

  /** The flux of each velocity out of the current cell, indexed by face and velocity. */
  private final double[] outward;

  /**
   * Collective.
   *
   * @param n the number of fields
   * @param capacities for each cell, the amount that it holds per unit of c, such as its pore
   *     volume
   */
  public DgTransport(
      Subdomain domain,
      int n,
      int velocityCount,
      double[] capacities,
      Reconstruction reconstruction) {
    this.reconstruction = reconstruction;
    this.domain = domain;
    this.n = n;
    this.velocityCount = velocityCount;
    this.capacities = capacities;
    mesh = domain.mesh();
    if (reconstruction != Reconstruction.UPWIND) {
      mesh.outline()
          .requireStandardShapes(
              reconstruction + " transport",
              "for two-phase flow set scheme.name = \"sequential\" or \"coupled\", and for compositional flow scheme.transport = \"upwind\" or scheme.name = \"implicit\"");
    }
    elements = new Elements(domain);
    gradient =
        reconstruction == Reconstruction.MUSCL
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
    atMean = new double[n * velocityCount];
    atPoint = new double[n * velocityCount];
    rightHandSide = new double[elements.corners * n];
    outward = new double[elements.faces * velocityCount];
  }

  /**
   * The time-averaged flux of the last attempted step, out of each face's first cell. It is indexed
   * by face (ghosts included) and field.
   */
  public double[] flux() {
    return flux;
  }

  /** Sets {@code state} to the average of a cell's accepted solution over one of its faces. */
  public void faceMean(double[] means, int cell, int face, double[] state) {
    int localFace = domain.faceInCell(cell, face);
    int count = elements.faceNodeCount(cell, localFace);
    System.arraycopy(means, cell * n, state, 0, n);
    for (int k = 0; k < count; k++) {
      int corner =
          elements
              .cornersOfHalfFaces[
              (mesh.firstHalfFace(cell) + localFace) * elements.faceCorners + k];
      SmallMatrices.addScaled(
          1.0 / count, deviations, (cell * elements.corners + corner) * n, state, 0, n);
    }
  }

  /**
   * Computes a trial step from these cell averages. It takes effect only with {@link #accept}.
   * Collective.
   */
  public void attempt(Advection law, double[] means, double step) {
    Arrays.fill(flux, 0);
    System.arraycopy(means, 0, nextMeans, 0, nextMeans.length);
    reset();
    if (reconstruction == Reconstruction.UPWIND) {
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
    if (gradient != null) {
      gradient.apply(nextMeans, nextDeviations);
    }
    limiter.limit(nextMeans, nextDeviations);
  }

  /**
   * Initialises the deviations from the limited least-squares gradient of the initial averages.
   * Collective.
   */
  public void start(double[] means) {
    if (reconstruction != Reconstruction.UPWIND) {
      new LeastSquaresGradient(domain, elements.corners, n).apply(means, deviations);
      limiter.limit(means, deviations);
    }
  }

  @Override
  public void reset() {
    System.arraycopy(deviations, 0, nextDeviations, 0, deviations.length);
  }

  @Override
  public void accept() {
    System.arraycopy(nextDeviations, 0, deviations, 0, deviations.length);
  }

  @Override
  public void visit(StateVisitor state) {
    state.cells("deviations", elements.corners * n, deviations);
  }

  private static void average(double[] old, double[] next) {
    for (int k = 0; k < next.length; k++) {
      next[k] = (old[k] + next[k]) / 2;
    }
  }

  /**
   * Advances the trial state by one forward Euler stage, and adds the stage's weighted flux to
   * {@link #flux}.
   */
  private void stage(Advection law, double step, double fluxWeight) {
    Arrays.fill(moments, 0);
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      integrateFace(law, face);
    }
    halo.update(moments);
    for (int face = 0; face < domain.faceCount(); face++) {
      for (int k = 0; k < elements.faceCorners; k++) {
        SmallMatrices.addScaled(
            fluxWeight, moments, (face * elements.faceCorners + k) * n, flux, face * n, n);
      }
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (reconstruction == Reconstruction.DG) {
        Arrays.fill(rightHandSide, 0);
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

  private void advanceMeans(Advection law, int cell, double stepOverCapacity) {
    for (int j = 0; j < n; j++) {
      double netInflow = law.source(cell, j);
      for (int halfFace = mesh.firstHalfFace(cell);
          halfFace < mesh.firstHalfFace(cell + 1);
          halfFace++) {
        for (int k = 0; k < elements.faceCorners; k++) {
          netInflow -=
              domain.sign(halfFace)
                  * moments[(domain.face(halfFace) * elements.faceCorners + k) * n + j];
        }
      }
      nextMeans[cell * n + j] += stepOverCapacity * netInflow;
    }
  }

  private void integrateFace(Advection law, int face) {
    int cell = domain.firstCell(face);
    int other = domain.lastCell(face);
    int localFace = domain.faceInCell(cell, face);
    int otherHalfFace = mesh.firstHalfFace(other) + domain.faceInCell(other, face);
    NodalRule rule = NodalRule.ofFace(elements.faceNodeCount(cell, localFace));
    for (int q = 0; q < rule.count(); q++) {
      double[] phi = rule.values()[q];
      trace(cell, mesh.firstHalfFace(cell) + localFace, phi, first);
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

  /** Evaluates a cell's trial solution at the point of a face where the basis functions are phi. */
  private void trace(int cell, int halfFace, double[] phi, double[] state) {
    System.arraycopy(nextMeans, cell * n, state, 0, n);
    for (int k = 0; k < phi.length; k++) {
      int corner = elements.cornersOfHalfFaces[halfFace * elements.faceCorners + k];
      SmallMatrices.addScaled(
          phi[k], nextDeviations, (cell * elements.corners + corner) * n, state, 0, n);
    }
  }

  /**
   * Adds the volume integral of (F(c) - F(average)) . grad phi. F(average) is subtracted here and
   * in the face terms, because it changes only the cell average. A uniform state thus stays uniform
   * on any shape.
   */
  private void addInterior(Advection law, int cell) {
    NodalRule rule = NodalRule.of((CellShape) mesh.shape(cell));
    int faceCount = mesh.faceCount(cell);
    for (int q = 0; q < rule.count(); q++) {
      double[] phi = rule.values()[q];
      System.arraycopy(nextMeans, cell * n, first, 0, n);
      for (int i = 0; i < phi.length; i++) {
        SmallMatrices.addScaled(
            phi[i], nextDeviations, (cell * elements.corners + i) * n, first, 0, n);
      }
      law.weights(cell, first, atPoint);
      SmallMatrices.addScaled(-1, atMean, 0, atPoint, 0, atPoint.length);
      for (int k = 0; k < velocityCount; k++) {
        for (int i = 0; i < phi.length; i++) {
          double along = 0;
          for (int localFace = 0,
                  at = (cell * elements.points + q) * elements.faces * elements.corners + i;
              localFace < faceCount;
              localFace++, at += elements.corners) {
            along += elements.advection[at] * outward[localFace * velocityCount + k];
          }
          for (int j = 0; j < n && along != 0; j++) {
            rightHandSide[i * n + j] += along * atPoint[j * velocityCount + k];
          }
        }
      }
    }
  }

  private void findOutward(Advection law, int cell) {
    double[] velocities = law.velocities();
    for (int localFace = 0, halfFace = mesh.firstHalfFace(cell);
        localFace < mesh.faceCount(cell);
        localFace++, halfFace++) {
      for (int k = 0; k < velocityCount; k++) {
        outward[localFace * velocityCount + k] =
            domain.sign(halfFace) * velocities[domain.face(halfFace) * velocityCount + k];
      }
    }
  }

  private void addFaces(int cell) {
    for (int localFace = 0, halfFace = mesh.firstHalfFace(cell);
        localFace < mesh.faceCount(cell);
        localFace++, halfFace++) {
      int count = elements.faceNodeCount(cell, localFace);
      Arrays.fill(values, 0);
      for (int k = 0; k < velocityCount; k++) {
        double fluxPerCorner = outward[localFace * velocityCount + k] / count;
        for (int j = 0; j < n; j++) {
          values[j] += fluxPerCorner * atMean[j * velocityCount + k];
        }
      }
      double sign = domain.sign(halfFace);
      for (int k = 0; k < count; k++) {
        int corner = n * elements.cornersOfHalfFaces[halfFace * elements.faceCorners + k];
        int at = (domain.face(halfFace) * elements.faceCorners + k) * n;
        for (int j = 0; j < n; j++) {
          rightHandSide[corner + j] += values[j] - sign * moments[at + j];
        }
      }
    }
  }

  private void advanceCorners(int cell, double stepOverCapacity) {
    int count = mesh.shape(cell).vertexCount();
    int matrix = cell * elements.corners * elements.corners;
    for (int j = 0; j < n; j++) {
      double ofMean = 0;
      for (int k = 0; k < count; k++) {
        ofMean += rightHandSide[k * n + j];
      }
      for (int i = 0; i < count; i++) {
        double rate = -ofMean;
        for (int k = 0; k < count; k++) {
          rate += elements.inverseMass[matrix + i * count + k] * rightHandSide[k * n + j];
        }
        nextDeviations[(cell * elements.corners + i) * n + j] += stepOverCapacity * rate;
      }
    }
  }
}
