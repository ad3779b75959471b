package traceflow.scheme.implicit;

import traceflow.comm.halo.Halo;
import traceflow.discretization.DofMap;
import traceflow.linalg.BlockMatrix;
import traceflow.partition.Subdomain;

/**
 * The weighted residual that rounding alone may leave in each row. Over a long step it exceeds any
 * tolerance, since the last digit of a pressure then moves much of a mobile phase.
 */
final class RoundingErrors {
  /** The error of an unknown, relative to its size, that rounding leaves in the terms of a row. */
  private static final double ROUNDING = 1e-15;

  /** The same through an equation of state, whose pressure is a difference of larger terms. */
  private static final double STATE_ROUNDING = 4e-15;

  private final Subdomain domain;
  private final FluidIterate fluid;
  private final ResidualAssembly residuals;
  private final DofMap map;
  private final BlockMatrix matrix;
  private final int n;
  private final Halo halo;
  private final BlockMatrix.BlockVisitor addTerm = this::addTerm;

  /** The size of each unknown, ghosts included. */
  private final double[] sizes;

  /** The terms of the row at hand that count: those from this column, up to that one. */
  private int from;

  private int to;
  private double sum;

  RoundingErrors(Subdomain domain, FluidIterate fluid, ResidualAssembly residuals, Halo halo) {
    this.domain = domain;
    this.fluid = fluid;
    this.residuals = residuals;
    this.halo = halo;
    map = residuals.jacobian.map;
    matrix = residuals.jacobian.matrix;
    n = residuals.jacobian.n;
    sizes = new double[map.layout().ownedCount() + map.layout().ghostCount()];
  }

  /** Takes the sizes of the iterate's unknowns. Collective. */
  void update() {
    for (int row = 0; row < matrix.rows(); row++) {
      int face = map.faceOfRow(row);
      if (face < 0) {
        sizes[row] = fluid.magnitude(residuals.jacobian.graph.cell(row / n), row % n);
      } else if (face < domain.ownedFaceCount()) {
        sizes[row] = residuals.faces.trace(face, row - map.ofTrace(face));
      } else {
        sizes[row] = residuals.wells.unknowns.bhp[map.wellOfRow(row)];
      }
    }
    if (!fluid.hasPressureAsUnknown()) {
      halo.update(sizes);
    }
  }

  /**
   * Where the pressure is an unknown, it is rounded alike in all cells, so a row's own unknowns
   * stand for the others. A pressure that follows from the concentrations is rounded in proportion
   * to the bulk modulus, so a liquid disturbs the rows of its faces and of the gas beside it.
   */
  double of(int row) {
    if (!fluid.hasPressureAsUnknown()) {
      return STATE_ROUNDING * weightedTerms(row, 0, sizes.length);
    }
    boolean isCell = map.faceOfRow(row) < 0;
    return ROUNDING * weightedTerms(row, isCell ? row - row % n : row, isCell ? n : 1);
  }

  /** The sum of the sizes of a row's terms in some consecutive columns. */
  private double weightedTerms(int row, int first, int count) {
    from = first;
    to = first + count;
    sum = 0;
    matrix.forEachBlockIn(row, addTerm);
    return matrix.weights()[row] * sum;
  }

  private void addTerm(int row, int column, int offset) {
    if (from <= column && column < to) {
      sum += Math.abs(matrix.values()[offset] * sizes[column]);
    }
  }
}
