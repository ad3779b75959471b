package traceflow.discretization.dg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import traceflow.discretization.StepState;
import traceflow.failure.BadInputException;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.Mesh;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * Advances capacity dc/dt + div F(c) = source by one explicit step. DG and MUSCL use Heun's method
 * with the slope limiter after each stage, and upwinding uses forward Euler. The caller stores the
 * cell averages and updates them with {@link #flux}. This class stores the deviations of the corner
 * values from those averages.
 */
public final class DgTransport implements StepState {
  private static final String ALTERNATIVES =
      "for two-phase flow set scheme.name = \"sequential\" or \"coupled\", and for compositional flow scheme.transport = \"upwind\" or scheme.name = \"implicit\"";

  private final Reconstruction reconstruction;
  private final @Nullable LeastSquaresGradient gradient;
  private final Subdomain domain;
  private final Mesh mesh;
  private final int n;
  private final double[] capacities;
  private final Elements elements;
  private final Limiter limiter;
  private final FaceIntegrals faces;
  private final CornerUpdate corners;

  /** The accepted deviations from the cell averages, indexed by cell, corner and field. */
  private final double[] deviations;

  /** The trial state of the step that is being attempted. */
  private final double[] nextDeviations;

  private final double[] nextMeans;

  private final double[] flux;

  /**
   * Collective.
   *
   * @param n the number of fields
   * @param capacities for each cell, the amount that it holds per unit of c, such as its pore
   *     volume
   */
  public DgTransport(Subdomain domain, int n, double[] capacities, Reconstruction reconstruction) {
    this.reconstruction = reconstruction;
    this.domain = domain;
    this.n = n;
    this.capacities = capacities;
    mesh = domain.mesh();
    if (reconstruction != Reconstruction.UPWIND && mesh.hasFractures()) {
      throw new BadInputException(
              reconstruction + " transport cannot take fractures; " + ALTERNATIVES)
          .onAllRanks();
    }
    if (reconstruction != Reconstruction.UPWIND) {
      mesh.outline().requireStandardShapes(reconstruction + " transport", ALTERNATIVES);
    }
    elements = new Elements(domain);
    gradient =
        reconstruction == Reconstruction.MUSCL
            ? new LeastSquaresGradient(domain, elements, n)
            : null;
    limiter = new Limiter(domain, elements, n);
    deviations = new double[domain.cellCount() * elements.corners * n];
    nextDeviations = new double[deviations.length];
    nextMeans = new double[domain.cellCount() * n];
    flux = new double[domain.faceCount() * n];
    faces =
        new FaceIntegrals(
            domain,
            elements,
            n,
            reconstruction == Reconstruction.UPWIND,
            nextMeans,
            nextDeviations);
    corners = new CornerUpdate(domain, elements, n, nextMeans, nextDeviations);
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
    int halfFace = mesh.firstHalfFace(cell) + domain.faceInCell(cell, face);
    int count = elements.nodesOfHalfFaces[halfFace];
    System.arraycopy(means, cell * n, state, 0, n);
    for (int k = 0; k < count; k++) {
      int corner = elements.cornersOfHalfFaces[halfFace * elements.faceCorners + k];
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
      new LeastSquaresGradient(domain, elements, n).apply(means, deviations);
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
    faces.update(law);
    double[] totals = faces.totals;
    for (int k = 0; k < flux.length; k++) {
      flux[k] += fluxWeight * totals[k];
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double stepOverCapacity = step / capacities[cell];
      if (reconstruction == Reconstruction.DG) {
        corners.advance(law, cell, faces.moments, stepOverCapacity);
      }
      advanceMeans(law, cell, stepOverCapacity);
    }
  }

  private void advanceMeans(Advection law, int cell, double stepOverCapacity) {
    double[] totals = faces.totals;
    int end = mesh.firstHalfFace(cell + 1);
    // Two faces at a time. After an odd last face, the second has the sign 0.
    for (int halfFace = mesh.firstHalfFace(cell); halfFace < end; halfFace += 2) {
      int next = Math.min(halfFace + 1, end - 1);
      double sign = domain.sign(halfFace);
      double nextSign = next > halfFace ? domain.sign(next) : 0;
      int from = n * domain.face(halfFace);
      int nextFrom = n * domain.face(next);
      boolean isLast = halfFace + 2 >= end;
      for (int j = 0; j < n; j++) {
        double outflow = sign * totals[from + j] + nextSign * totals[nextFrom + j];
        nextMeans[cell * n + j] +=
            stepOverCapacity * ((isLast ? law.source(cell, j) : 0) - outflow);
      }
    }
  }
}
