package traceflow.flow.rock;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.Arrays;
import java.util.BitSet;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.Discretization;
import traceflow.discretization.hybrid.PairCell;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.discretization.hybrid.ScalarCell;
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
  private final LocalDofs dofs;

  /** b of each cell that is not K-orthogonal, row by row, and where it starts. */
  private final double[] matrices;

  private final int[] starts;

  /**
   * By degree of freedom: the outward flux of K g through its face. It is empty if that is t g . R
   * in every cell.
   */
  private final double[] gravityFlux;

  /** By degree of freedom: t, and g . R in m2/s2. The second is empty without gravity. */
  private final double[] twoPoint;

  private final double[] heads;

  private final BitSet orthogonalCells = new BitSet();
  private final BitSet cellsFarFromMonotone = new BitSet();

  private final float[] eigenvalueBounds;

  /** By cell and phase: theta. */
  private final float[] weights;

  /** Whether every cell on every rank is K-orthogonal. */
  private final boolean areAllOrthogonal;

  /** Collective. */
  public Transmissibilities(
      LocalDofs dofs,
      Rock rock,
      PorousModel.Gravity gravity,
      Discretization discretization,
      Quadrature quadrature,
      double[] wellIndices) {
    this.dofs = dofs;
    Subdomain domain = dofs.domain();
    starts = new int[domain.cellCount()];
    twoPoint = new double[dofs.first(domain.cellCount())];
    heads = new double[gravity.isNone() ? 0 : twoPoint.length];
    weights = new float[2 * domain.cellCount()];
    Arrays.fill(weights, 1);
    eigenvalueBounds = new float[domain.cellCount()];
    DoubleArrayList entries = new DoubleArrayList();
    double[] fluxes = new double[heads.length];
    CellMatrix matrix = new CellMatrix(dofs, rock, gravity.vector(), discretization, quadrature);
    domain
        .comm()
        .runCollectively(
            () -> {
              for (int cell = 0; cell < domain.cellCount(); cell++) {
                matrix.load(cell);
                store(cell, matrix, wellIndices, entries, fluxes);
              }
            });
    matrices = entries.toArray();
    gravityFlux = entries.isEmpty() ? new double[0] : fluxes;
    areAllOrthogonal = !domain.comm().any(!entries.isEmpty());
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      eigenvalueBounds[cell] = isOrthogonal(cell) ? 1 : (float) boundEigenvalues(cell);
    }
  }

  private void store(
      int cell, CellMatrix matrix, double[] wellIndices, DoubleArrayList entries, double[] fluxes) {
    int count = dofs.count(cell);
    int faces = dofs.faceCount(cell);
    orthogonalCells.set(cell, matrix.isDiagonal());
    cellsFarFromMonotone.set(cell, matrix.isFarFromMonotone());
    starts[cell] = entries.size();
    for (int e = 0, dof = dofs.first(cell); e < count; e++, dof++) {
      twoPoint[dof] =
          e < faces ? matrix.twoPoint(e) : wellIndices[dofs.perforationOf(dofs.trace(dof))];
      if (e < faces && hasGravity()) {
        heads[dof] = matrix.head(e);
        fluxes[dof] = matrix.gravityFlux(e);
      }
      for (int f = 0; f < count && !matrix.isDiagonal(); f++) {
        entries.add(e < faces && f < faces ? matrix.entry(e, f) : e == f ? twoPoint[dof] : 0);
      }
    }
  }

  /** Whether all fluxes, on all ranks, are two-point ones whatever the weights. */
  public boolean areAllOrthogonal() {
    return areAllOrthogonal;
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
    return heads.length > 0;
  }

  public double gravityFlux(int dof) {
    return gravityFlux.length > 0 ? gravityFlux[dof] : twoPoint[dof] * head(dof);
  }

  /** b[E,F] for a cell's e-th and f-th degrees of freedom, in m3. */
  public double entry(int cell, int e, int f) {
    if (isOrthogonal(cell)) {
      return e == f ? twoPoint[dofs.first(cell) + e] : 0;
    }
    return matrices[starts[cell] + e * dofs.count(cell) + f];
  }

  /**
   * A transmissibility of typical size for a cell, in m3, for scaling. It is an arbitrary positive
   * value if the cell has no open face or perforation. A fracture's segment takes its weakest,
   * since those along it can be so large that a tiny fraction of them would still be a leak.
   */
  public double typical(int cell) {
    double typical = dofs.count(cell) == 0 ? 1e-12 : entry(cell, 0, 0);
    if (dofs.domain().mesh().isSegment(cell)) {
      for (int dof = dofs.first(cell); dof < dofs.first(cell + 1); dof++) {
        typical = twoPoint[dof] > 0 ? Math.min(typical, twoPoint[dof]) : typical;
      }
    }
    return typical;
  }

  /**
   * Sets a cell equation's matrix to mobility times the blended b, and its gravity fluxes to those
   * of a fluid with this mobility and density. Both phases must have the same weight.
   */
  public void load(int cell, double mobility, double density, ScalarCell equation) {
    int count = dofs.count(cell);
    if (isOrthogonal(cell)) {
      int first = dofs.first(cell);
      equation.setTwoPoint(twoPoint, first, count, mobility);
      for (int e = 0; e < count; e++) {
        equation.gravityFlux[e] = mobility * density * (twoPoint[first + e] * head(first + e));
      }
      return;
    }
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
    boolean isOrthogonal = isOrthogonal(cell);
    double wetting = isOrthogonal ? 0 : weight(cell, 0);
    double nonwetting = isOrthogonal ? 0 : weight(cell, 1);
    if (isOrthogonal) {
      equations.setTwoPoint(dofs.count(cell));
    } else {
      equations.setTransmissibility(
          matrices, starts[cell], wetting * mobility, nonwetting * mobility);
    }
    for (int e = 0, dof = dofs.first(cell), count = dofs.count(cell); e < count; e++, dof++) {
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
