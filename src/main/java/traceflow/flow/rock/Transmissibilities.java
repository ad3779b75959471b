package traceflow.flow.rock;

import java.util.Arrays;
import java.util.BitSet;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.PairCell;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.discretization.hybrid.RaviartThomas;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.mesh.CellGeometry;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;

/**
 * Each cell's transmissibility matrix b, in m3, and its gravity fluxes. The flux per unit mobility
 * out of a cell through its face E is
 *
 * <pre>
 * v[E] = sum over F of b[E,F] (p - trace[F]) + rho gravityFlux[E]
 * </pre>
 *
 * No-flow faces are eliminated from b. A perforation adds a diagonal entry, its well index.
 *
 * <p>The consistent b is exact for a linear pressure, but is not monotone on a flat or skewed cell.
 * Each cell therefore also has two-point half-transmissibilities t, and each phase flows by
 *
 * <pre>
 * theta b + (1 - theta) diag(t),      t[E] = N . K N / N . R
 * </pre>
 *
 * N is the face's area vector, and R leads from the cell's centroid to the face's. The weight theta
 * is 1 until it is set.
 */
public final class Transmissibilities {
  /**
   * A cell is K-orthogonal if, in each row of b, the entries off the diagonal sum to at most this
   * fraction of the diagonal.
   */
  private static final double ORTHOGONALITY_TOLERANCE = 1e-9;

  private final LocalDofs dofs;
  private final double[] matrices;
  private final int[] starts;

  /** By degree of freedom: the outward flux of K g through its face. Empty without gravity. */
  private final double[] gravityFlux;

  /** By degree of freedom: t, and g . R in m2/s2. The second is empty without gravity. */
  private final double[] twoPoint;

  private final double[] heads;

  private final BitSet orthogonalCells = new BitSet();
  private final BitSet cellsFarFromMonotone = new BitSet();

  private final float[] eigenvalueBounds;

  /** By cell and phase: theta. */
  private final float[] weights;

  public Transmissibilities(
      LocalDofs dofs,
      Rock rock,
      PorousModel.Gravity gravity,
      Quadrature quadrature,
      double[] wellIndices) {
    this.dofs = dofs;
    Subdomain domain = dofs.domain();
    starts = new int[domain.cellCount() + 1];
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      starts[cell + 1] = Math.addExact(starts[cell], dofs.count(cell) * dofs.count(cell));
    }
    matrices = new double[starts[domain.cellCount()]];
    gravityFlux = new double[gravity.isNone() ? 0 : dofs.first(domain.cellCount())];
    twoPoint = new double[dofs.first(domain.cellCount())];
    heads = new double[gravityFlux.length];
    weights = new float[2 * domain.cellCount()];
    Arrays.fill(weights, 1);
    eigenvalueBounds = new float[domain.cellCount()];
    CellGeometry geometry = new CellGeometry(domain.mesh());
    RaviartThomas element = new RaviartThomas(quadrature);
    int mostFaces = domain.mesh().mostFaces();
    ScalarCell allFaces = new ScalarCell(mostFaces);
    double[] k = new double[9];
    double[] kTimesGravity = new double[3];
    double[] b = new double[mostFaces * mostFaces];
    int[] openFaces = new int[mostFaces];
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      rock.permeability(cell, geometry.load(cell), k);
      int faces = geometry.faceCount();
      boolean isSingular = RaviartThomas.isSingular(geometry, k);
      if (isSingular) {
        element.singularInverseMass(geometry, k, dofs.faceCount(cell) < faces, b);
      } else {
        element.inverseMass(geometry, k, b, 0, faces, 1);
      }
      cellsFarFromMonotone.set(cell, Monotonicity.isFar(b, faces));
      allFaces.setTransmissibility(b, 0, faces, 1);
      Arrays.fill(kTimesGravity, 0);
      for (int at = 0; at < 9; at++) {
        kTimesGravity[at / 3] += k[at] * gravity.vector()[at % 3];
      }
      for (int side = 0; side < faces; side++) {
        allFaces.gravityFlux[side] =
            isSingular
                ? hydrostaticFlux(geometry, b, side, gravity.vector())
                : geometry.flux(side, kTimesGravity, 0);
      }
      int openCount = 0;
      for (int side = 0; side < faces; side++) {
        if (!dofs.isNoFlow(domain.face(domain.mesh().firstHalfFace(cell) + side))) {
          openFaces[openCount++] = side;
        } else if (!RaviartThomas.isImpermeable(geometry, k, side)) {
          allFaces.applyMultiplier(side, 0);
        }
      }
      store(cell, allFaces, openFaces, openCount, wellIndices);
      storeTwoPoint(cell, geometry, k, gravity.vector(), openFaces);
      eigenvalueBounds[cell] = (float) boundEigenvalues(cell);
    }
  }

  /** The gravity flux that cancels a hydrostatic pressure's: N . K g, if b is consistent. */
  private static double hydrostaticFlux(
      CellGeometry geometry, double[] b, int side, double[] gravity) {
    double flux = 0;
    for (int at = 0, faces = geometry.faceCount(); at < 3 * faces; at++) {
      flux += b[side * faces + at / 3] * geometry.toFace(at / 3, at % 3) * gravity[at % 3];
    }
    return flux;
  }

  private void store(
      int cell, ScalarCell allFaces, int[] openFaces, int openCount, double[] wellIndices) {
    int count = dofs.count(cell);
    for (int e = 0; e < openCount; e++) {
      for (int f = 0; f < openCount; f++) {
        matrices[starts[cell] + e * count + f] =
            allFaces.transmissibility(openFaces[e], openFaces[f]);
      }
      if (hasGravity()) {
        gravityFlux[dofs.first(cell) + e] = allFaces.gravityFlux[openFaces[e]];
      }
    }
    for (int e = openCount; e < count; e++) {
      matrices[starts[cell] + e * count + e] =
          wellIndices[dofs.perforationOf(dofs.trace(dofs.first(cell) + e))];
    }
  }

  private void storeTwoPoint(
      int cell, CellGeometry geometry, double[] k, double[] gravity, int[] openFaces) {
    orthogonalCells.set(cell, offDiagonalRatio(cell) <= ORTHOGONALITY_TOLERANCE);
    for (int e = 0, dof = dofs.first(cell); e < dofs.count(cell); e++, dof++) {
      boolean isFace = e < dofs.faceCount(cell);
      twoPoint[dof] =
          isFace && !isOrthogonal(cell)
              ? RaviartThomas.halfTransmissibility(geometry, k, openFaces[e])
              : entry(cell, e, e);
      for (int axis = 0; axis < 3 && isFace && hasGravity(); axis++) {
        heads[dof] += gravity[axis] * geometry.toFace(openFaces[e], axis);
      }
    }
  }

  /**
   * The largest sum of the sizes of a row's entries off the diagonal of b, over its diagonal entry.
   */
  private double offDiagonalRatio(int cell) {
    double largest = 0;
    for (int e = 0, faces = dofs.faceCount(cell); e < faces; e++) {
      double sum = 0;
      for (int f = 0; f < faces; f++) {
        sum += f == e ? 0 : Math.abs(entry(cell, e, f));
      }
      largest = sum > 0 ? Math.max(largest, sum / entry(cell, e, e)) : largest;
    }
    return largest;
  }

  /** Whether b is diagonal, so that the two-point flux is the consistent one. */
  public boolean isOrthogonal(int cell) {
    return orthogonalCells.get(cell);
  }

  /** Whether b is far from monotone, as on a flat simplex or a flat cell that dips. */
  public boolean isFarFromMonotone(int cell) {
    return cellsFarFromMonotone.get(cell);
  }

  /** Gershgorin's bound on the eigenvalues of b relative to diag(t). */
  public double largestEigenvalue(int cell) {
    return eigenvalueBounds[cell];
  }

  private double boundEigenvalues(int cell) {
    double largest = 0;
    for (int e = 0, first = dofs.first(cell); e < dofs.faceCount(cell); e++) {
      double sum = 0;
      for (int f = 0; f < dofs.faceCount(cell); f++) {
        sum += Math.abs(entry(cell, e, f)) / Math.sqrt(twoPoint[first + e] * twoPoint[first + f]);
      }
      largest = Math.max(largest, sum);
    }
    return largest;
  }

  /** Theta. */
  public double weight(int cell, int phase) {
    return weights[2 * cell + phase];
  }

  /** Sets theta, the weight of the consistent matrix in a phase's flux. */
  public void setWeight(int cell, int phase, double theta) {
    weights[2 * cell + phase] = (float) theta;
  }

  /** Whether a phase's flux through each face of a cell depends on that face's trace alone. */
  public boolean isTwoPoint(int cell, int phase) {
    return weights[2 * cell + phase] == 0 || isOrthogonal(cell);
  }

  /** The half-transmissibility t, in m3. */
  public double twoPoint(int dof) {
    return twoPoint[dof];
  }

  /**
   * g . R, in m2/s2: times a density, the hydrostatic pressure at the face less that at the
   * centroid.
   */
  public double head(int dof) {
    return hasGravity() ? heads[dof] : 0;
  }

  /** An entry of the blended matrix of a phase, in m3. */
  public double entry(int cell, int phase, int e, int f) {
    double theta = weights[2 * cell + phase];
    return theta * entry(cell, e, f) + (e == f ? (1 - theta) * twoPoint[dofs.first(cell) + e] : 0);
  }

  /** The gravity flux that goes with that matrix, so that a hydrostatic pressure drives no flow. */
  public double gravityFlux(int cell, int phase, int dof) {
    double theta = weights[2 * cell + phase];
    return theta * gravityFlux(dof) + (1 - theta) * twoPoint[dof] * head(dof);
  }

  /**
   * Blends a flux of K g out of an owned face's first cell with the two-point one, which follows
   * the heights of the two centroids and not the face's normal. It takes the lesser of the cells'
   * weights, which both phases must share.
   */
  public double blendGravityFlux(int face, double consistent) {
    int first = dofs.domain().firstCell(face);
    int last = dofs.domain().lastCell(face);
    double theta = Math.min(weight(first, 0), weight(last, 0));
    if (theta == 1) {
      return consistent;
    }
    int near = dofs.dofOf(first, face);
    int far = dofs.dofOf(last, face);
    double betweenCentroids =
        first == last
            ? twoPoint[near] * head(near)
            : (head(near) - head(far)) / (1 / twoPoint[near] + 1 / twoPoint[far]);
    return theta * consistent + (1 - theta) * betweenCentroids;
  }

  public boolean hasGravity() {
    return gravityFlux.length > 0;
  }

  public double gravityFlux(int dof) {
    return hasGravity() ? gravityFlux[dof] : 0;
  }

  /** b[E,F] for a cell's e-th and f-th degrees of freedom, in m3. */
  public double entry(int cell, int e, int f) {
    return matrices[starts[cell] + e * dofs.count(cell) + f];
  }

  /**
   * A transmissibility of typical size for a cell, in m3, for scaling. It is an arbitrary positive
   * value if the cell has no open face or perforation.
   */
  public double typical(int cell) {
    return dofs.count(cell) == 0 ? 1e-12 : matrices[starts[cell]];
  }

  /**
   * Sets a cell equation's matrix to mobility times the blended b, and its gravity fluxes to those
   * of a fluid with this mobility and density. Both phases must have the same weight.
   */
  public void load(int cell, double mobility, double density, ScalarCell equation) {
    int count = dofs.count(cell);
    double theta = weight(cell, 0);
    equation.setTransmissibility(matrices, starts[cell], count, theta * mobility);
    for (int e = 0, first = dofs.first(cell); e < count; e++) {
      if (theta < 1) {
        equation.setDiagonal(e, mobility * entry(cell, 0, e, e));
      }
      equation.gravityFlux[e] = mobility * density * gravityFlux(cell, 0, first + e);
    }
  }

  /** The same for the equations of two phases, each with its own weight and the total mobility. */
  public void load(
      int cell,
      double mobility,
      double wettingDensity,
      double nonwettingDensity,
      PairCell equations) {
    double wetting = weight(cell, 0);
    double nonwetting = weight(cell, 1);
    equations.setTransmissibility(
        matrices, starts[cell], wetting * mobility, nonwetting * mobility);
    for (int e = 0, dof = dofs.first(cell); e < dofs.count(cell); e++, dof++) {
      equations.diagonal[2 * e] = (1 - wetting) * mobility * twoPoint[dof];
      equations.diagonal[2 * e + 1] = (1 - nonwetting) * mobility * twoPoint[dof];
      if (hasGravity()) {
        equations.gravityFlux[2 * e] = wettingDensity * (mobility * gravityFlux(cell, 0, dof));
        equations.gravityFlux[2 * e + 1] =
            nonwettingDensity * (mobility * gravityFlux(cell, 1, dof));
      }
    }
  }
}
