package traceflow.flow.rock;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.Discretization;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.discretization.hybrid.RaviartThomas;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.discretization.hybrid.TwoPoint;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Embedding;
import traceflow.mesh.FractureSegment;
import traceflow.mesh.Mesh;
import traceflow.mesh.Vectors;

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

  /** By face, from {@link EmbeddedTransmissibilities}. */
  private final double[] embedded;

  private final double[] kTimesGravity = new double[3];
  private final double[] b;
  private final double[] gravityFluxes;

  /** The positions among the cell's faces of those that are degrees of freedom. */
  private final int[] openFaces;

  private int openCount;
  private int firstHalfFace;
  private Embedding embedding = Embedding.NONE;

  /**
   * The number of the shape's faces, or of the segment's edges. The embedded connections follow.
   */
  private int ownCount;

  /** The number of faces in the matrix. Any others are two-point. */
  private int coupledCount;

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
    embedded = EmbeddedTransmissibilities.ofFaces(dofs.domain(), rock);
    element = new RaviartThomas(quadrature);
    allFaces = new ScalarCell(mesh.mostFaces());
    b = new double[mesh.mostFaces() * mesh.mostFaces()];
    gravityFluxes = new double[mesh.mostFaces()];
    openFaces = new int[mesh.mostFaces()];
  }

  void load(int cell) {
    rock.load(cell, geometry, rockOfCell);
    firstHalfFace = dofs.domain().mesh().firstHalfFace(cell);
    embedding = geometry.embedding();
    boolean isSegment = embedding.segment().isPresent();
    ownCount = isSegment ? embedding.segment().orElseThrow().edgeCount() : geometry.faceCount();
    coupledCount = ownCount;
    openCount = 0;
    for (int side = 0; side < dofs.domain().mesh().faceCount(cell); side++) {
      if (!isNoFlow(side)) {
        openFaces[openCount++] = side;
      }
    }
    // On a K-orthogonal cell the lumped mimetic matrix is diag(t).
    skipsMatrix =
        isTwoPoint
            || (isLumped
                && !isSegment
                && !geometry.shape().isSimplex()
                && TwoPoint.isOrthogonal(geometry, permeability));
    if (!skipsMatrix) {
      element.setWellFace(wellFace(cell));
      computeMatrix();
    }
    isDiagonal = skipsMatrix || hasDiagonalMatrix();
  }

  /** In an axisymmetric mesh, the closed face along which a well runs; or else -1. */
  private int wellFace(int cell) {
    boolean hasWell = geometry.sweep().isAxisymmetric() && dofs.count(cell) > dofs.faceCount(cell);
    for (int side = 0; side < ownCount && hasWell; side++) {
      if (isNoFlow(side) && geometry.ring().isInnermost(side)) {
        return side;
      }
    }
    return -1;
  }

  private boolean isNoFlow(int side) {
    return dofs.isNoFlow(dofs.domain().face(firstHalfFace + side));
  }

  private double multiplier(int side) {
    return embedding.openFraction(side)
        * (multipliers.length == 0 ? 1 : multipliers[dofs.domain().face(firstHalfFace + side)]);
  }

  /**
   * The factor on a face's half-transmissibility t, with the fractures across its way in series.
   */
  private double multiplier(int side, double t) {
    return multiplier(side) / (1 + embedding.resistance(side) * multiplier(side) * t);
  }

  private void computeMatrix() {
    int faces = ownCount;
    Optional<FractureSegment> segment = embedding.segment();
    boolean isSingular = segment.isPresent() || RaviartThomas.isSingular(geometry, permeability);
    if (segment.isPresent()) {
      for (int at = 0; at < faces * faces; at++) {
        b[at] = segment.get().permeability() * segment.get().edgeMatrix()[at];
      }
    } else if (isSingular) {
      element.singularInverseMass(
          geometry, permeability, IntStream.range(0, faces).anyMatch(this::isNoFlow), b);
    } else {
      element.inverseMass(geometry, permeability, b, 0, faces, 1);
    }
    isFarFromMonotone = Monotonicity.isFar(b, faces);
    Arrays.fill(kTimesGravity, 0);
    SmallMatrices.addTimesVector(1, permeability, 0, gravity, 0, kTimesGravity, 0, 3);
    for (int side = 0; side < faces; side++) {
      gravityFluxes[side] =
          isSingular || geometry.sweep().isAxisymmetric()
              ? hydrostaticFlux(side)
              : geometry.flux(side, kTimesGravity, 0);
    }
    if (segment.isEmpty() && !embedding.faces().isEmpty()) {
      addConnections();
    }
    allFaces.setTransmissibility(b, 0, coupledCount, 1);
    System.arraycopy(gravityFluxes, 0, allFaces.gravityFlux, 0, coupledCount);
    for (int side = 0; side < faces; side++) {
      double multiplier =
          isNoFlow(side) ? 0 : multiplier(side, allFaces.transmissibility(side, side));
      if (multiplier != 1 && !RaviartThomas.isImpermeable(geometry, permeability, side)) {
        allFaces.applyMultiplier(side, multiplier);
      }
    }
  }

  /**
   * Extends the matrix by the connections to fracture segments. Each takes the cell's pressure at
   * its own place along the fracture, by the cell's gradient, so that a linear pressure along the
   * fracture drives nothing through it.
   */
  private void addConnections() {
    int n = ownCount + embedding.faces().size();
    double[] own = Arrays.copyOf(b, ownCount * ownCount);
    for (int at = 0; at < n * n; at++) {
      b[at] = Math.max(at / n, at % n) < ownCount ? own[at / n * ownCount + at % n] : 0;
    }
    Arrays.fill(gravityFluxes, ownCount, n, 0);
    coupledCount = n;
    for (int side = ownCount; side < n; side++) {
      double[] normal = embedding.faces().get(side - ownCount).normal();
      double[] toCenter = Vectors.minus(geometry.faceCentroid(side), geometry.centroid());
      double[] offset = Vectors.plus(toCenter, -Vectors.dot(toCenter, normal), normal);
      double[] weights = new double[n];
      Arrays.setAll(
          weights,
          face -> face < ownCount ? -geometry.flux(face, offset, 0) / geometry.volume() : 0);
      weights[side] = 1;
      double t = isNoFlow(side) ? 0 : embedded[dofs.domain().face(firstHalfFace + side)];
      double head = IntStream.range(0, n).mapToDouble(face -> weights[face] * headTo(face)).sum();
      for (int at = 0; at < n * n; at++) {
        b[at] += t * weights[at / n] * weights[at % n];
        gravityFluxes[at / n] += at % n == 0 ? t * weights[at / n] * head : 0;
      }
    }
  }

  /** The gravity flux that cancels a hydrostatic pressure's: N . K g, if b is consistent. */
  private double hydrostaticFlux(int side) {
    double flux = 0;
    for (int other = 0, faces = ownCount; other < faces; other++) {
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
    return Math.max(openFaces[e], openFaces[f]) < coupledCount
        ? allFaces.transmissibility(openFaces[e], openFaces[f])
        : e == f ? twoPoint(e) : 0;
  }

  /** The flux of K g through the e-th open face. */
  double gravityFlux(int e) {
    return isDiagonal || openFaces[e] >= coupledCount
        ? twoPoint(e) * head(e)
        : allFaces.gravityFlux[openFaces[e]];
  }

  /** The half-transmissibility of the e-th open face, in m3. */
  double twoPoint(int e) {
    int side = openFaces[e];
    if (side >= ownCount) {
      return embedded[dofs.domain().face(firstHalfFace + side)];
    }
    if (isDiagonal && !skipsMatrix) {
      return entry(e, e);
    }
    double t =
        isTwoPoint || embedding.segment().isPresent()
            ? rockOfCell.halfTransmissibility(side)
            : TwoPoint.halfTransmissibility(geometry, permeability, side);
    return multiplier(side, t) * t;
  }

  /** g . R of the e-th open face, in m2/s2. */
  double head(int e) {
    return headTo(openFaces[e]);
  }
}
