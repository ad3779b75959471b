package traceflow.flow.rock;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.Discretization;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.discretization.hybrid.RaviartThomas;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.discretization.hybrid.TwoPoint;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;

/** Computes the transmissibilities of one cell after another, without its no-flow faces. */
final class CellMatrix {
  /**
   * A matrix counts as diagonal if, in each row, the entries off the diagonal sum to at most this
   * fraction of the diagonal.
   */
  private static final double DIAGONAL_TOLERANCE = 1e-9;

  private final LocalDofs dofs;
  private final Rock rock;
  private final double[] gravity;
  private final boolean isTwoPoint;
  private final boolean isLumped;
  private final CellGeometry geometry;
  private final RaviartThomas element;
  private final ScalarCell allFaces;
  private final CellPermeability rockOfCell;
  private final double[] permeability;

  /** By face; empty if there are none. */
  private final double[] multipliers;

  private final double[] kTimesGravity = new double[3];
  private final double[] b;

  /** The positions among the cell's faces of those that are degrees of freedom. */
  private final int[] openFaces;

  private int openCount;
  private int firstHalfFace;

  /** Whether the cell is two-point as it stands, so that no matrix has been computed. */
  private boolean skipsMatrix;

  private boolean isDiagonal;
  private boolean isFarFromMonotone;

  /** Collective. */
  CellMatrix(
      LocalDofs dofs,
      Rock rock,
      double[] gravity,
      Discretization discretization,
      Quadrature quadrature) {
    this.dofs = dofs;
    this.rock = rock;
    this.gravity = gravity;
    isTwoPoint = discretization == Discretization.TWO_POINT;
    isLumped = quadrature == Quadrature.LUMPED;
    Mesh mesh = dofs.domain().mesh();
    geometry = new CellGeometry(mesh);
    rockOfCell = new CellPermeability(geometry);
    permeability = rockOfCell.tensor;
    multipliers = FaceMultipliers.ofFaces(dofs.domain(), rock.multipliers);
    element = new RaviartThomas(quadrature);
    allFaces = new ScalarCell(mesh.mostFaces());
    b = new double[mesh.mostFaces() * mesh.mostFaces()];
    openFaces = new int[mesh.mostFaces()];
  }

  void load(int cell) {
    rock.load(cell, geometry, rockOfCell);
    firstHalfFace = dofs.domain().mesh().firstHalfFace(cell);
    openCount = 0;
    for (int side = 0; side < geometry.faceCount(); side++) {
      if (!isNoFlow(side)) {
        openFaces[openCount++] = side;
      }
    }
    // On a K-orthogonal cell the lumped mimetic matrix is diag(t).
    skipsMatrix =
        isTwoPoint
            || (isLumped
                && !geometry.shape().isSimplex()
                && TwoPoint.isOrthogonal(geometry, permeability));
    if (!skipsMatrix) {
      computeMatrix();
    }
    isDiagonal = skipsMatrix || hasDiagonalMatrix();
  }

  private boolean isNoFlow(int side) {
    return dofs.isNoFlow(dofs.domain().face(firstHalfFace + side));
  }

  private double multiplier(int side) {
    return multipliers.length == 0 ? 1 : multipliers[dofs.domain().face(firstHalfFace + side)];
  }

  private void computeMatrix() {
    int faces = geometry.faceCount();
    boolean isSingular = RaviartThomas.isSingular(geometry, permeability);
    if (isSingular) {
      element.singularInverseMass(geometry, permeability, openCount < faces, b);
    } else {
      element.inverseMass(geometry, permeability, b, 0, faces, 1);
    }
    isFarFromMonotone = Monotonicity.isFar(b, faces);
    allFaces.setTransmissibility(b, 0, faces, 1);
    Arrays.fill(kTimesGravity, 0);
    SmallMatrices.addTimesVector(1, permeability, 0, gravity, 0, kTimesGravity, 0, 3);
    for (int side = 0; side < faces; side++) {
      allFaces.gravityFlux[side] =
          isSingular ? hydrostaticFlux(side) : geometry.flux(side, kTimesGravity, 0);
    }
    for (int side = 0; side < faces; side++) {
      double multiplier = isNoFlow(side) ? 0 : multiplier(side);
      if (multiplier != 1 && !RaviartThomas.isImpermeable(geometry, permeability, side)) {
        allFaces.applyMultiplier(side, multiplier);
      }
    }
  }

  /** The gravity flux that cancels a hydrostatic pressure's: N . K g, if b is consistent. */
  private double hydrostaticFlux(int side) {
    double flux = 0;
    for (int other = 0, faces = geometry.faceCount(); other < faces; other++) {
      flux += b[side * faces + other] * headTo(other);
    }
    return flux;
  }

  private double headTo(int side) {
    return gravity[0] * geometry.toFace(side, 0)
        + gravity[1] * geometry.toFace(side, 1)
        + gravity[2] * geometry.toFace(side, 2);
  }

  private boolean hasDiagonalMatrix() {
    for (int e = 0; e < openCount; e++) {
      double sum = 0;
      for (int f = 0; f < openCount; f++) {
        sum += f == e ? 0 : Math.abs(entry(e, f));
      }
      if (sum > DIAGONAL_TOLERANCE * entry(e, e)) {
        return false;
      }
    }
    return true;
  }

  /** Whether the flux through each open face depends on that face's trace alone. */
  boolean isDiagonal() {
    return isDiagonal;
  }

  boolean isFarFromMonotone() {
    return !skipsMatrix && isFarFromMonotone;
  }

  /** b[E,F] for the e-th and the f-th open face, unless the cell {@link #isDiagonal}; in m3. */
  double entry(int e, int f) {
    return allFaces.transmissibility(openFaces[e], openFaces[f]);
  }

  /** The flux of K g through the e-th open face. */
  double gravityFlux(int e) {
    return isDiagonal ? twoPoint(e) * head(e) : allFaces.gravityFlux[openFaces[e]];
  }

  /** The half-transmissibility of the e-th open face, in m3. */
  double twoPoint(int e) {
    if (isDiagonal && !skipsMatrix) {
      return entry(e, e);
    }
    int side = openFaces[e];
    return multiplier(side)
        * (isTwoPoint
            ? rockOfCell.halfTransmissibility(side)
            : TwoPoint.halfTransmissibility(geometry, permeability, side));
  }

  /** g . R of the e-th open face, in m2/s2. */
  double head(int e) {
    return headTo(openFaces[e]);
  }
}
