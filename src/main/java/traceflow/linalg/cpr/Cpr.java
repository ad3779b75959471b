package traceflow.linalg.cpr;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.SmallMatrices;
import traceflow.linalg.ilu.Smoother;

/**
 * The first stage of Wallis's (1983) constrained pressure residual, for a scalar matrix A whose
 * rows fall into groups with one pressure each. Multigrid works on R A Q, and ILU(0) of A on what
 * that leaves.
 */
public final class Cpr {
  /**
   * By owned row: its factor in its group's equation, and its unknown's change for one of the
   * group's pressure. The caller keeps both current.
   */
  public final double[] restriction;

  public final double[] prolongation;

  public final BlockMatrix pressures;

  private final BlockMatrix matrix;
  private final int[] groups;
  private final Halo halo;

  /** By entry of A: where it goes in R A Q. */
  private final int[] targets;

  private final double[] pressureResidual;
  private final double[] pressureCorrection;
  private final double[] residual;

  /**
   * Collective.
   *
   * @param groups by owned row; they count up from 0
   */
  public Cpr(BlockMatrix matrix, int[] groups) {
    this.matrix = matrix;
    this.groups = groups;
    Ghosts layout = matrix.layout;
    halo = layout.halo(1);
    long[] offsets = layout.comm().offsets(Arrays.stream(groups).max().orElse(-1) + 1L);
    double[] global = new double[layout.ownedCount() + layout.ghostCount()];
    Arrays.setAll(
        global,
        row -> row < groups.length ? (double) (offsets[layout.comm().rank()] + groups[row]) : 0);
    halo.update(global);
    Ghosts coarse =
        Ghosts.among(
            layout, offsets, Arrays.stream(global).mapToLong(group -> (long) group).toArray());
    int[] columns =
        Arrays.stream(global).mapToInt(group -> coarse.localIndex((long) group)).toArray();
    IntArrayList pairs = new IntArrayList();
    matrix.forEachBlock(
        (row, column, at) -> {
          if (pairs.isEmpty()
              || pairs.get(pairs.size() - 1) != columns[column]
              || pairs.get(pairs.size() - 2) != groups[row]) {
            pairs.add(groups[row], columns[column]);
          }
        });
    pressures =
        new BlockMatrix(
            coarse, 1, Graph.ofEntries(coarse.ownedCount(), pairs.buffer, pairs.size()));
    targets = new int[matrix.values.length];
    matrix.forEachBlock(
        (row, column, at) -> targets[at] = pressures.offset(groups[row], columns[column]));
    restriction = new double[groups.length];
    prolongation = new double[global.length];
    pressureResidual = new double[pressures.length()];
    pressureCorrection = new double[pressures.length()];
    residual = new double[groups.length];
  }

  /** Follows A and the factors. Collective. */
  public void update() {
    halo.update(prolongation);
    Arrays.fill(pressures.values, 0);
    for (int row = 0; row < groups.length; row++) {
      condense(row, matrix.own, row, 0, 0);
    }
    for (int k = 0; k < matrix.borderRows.length; k++) {
      condense(matrix.borderRows[k], matrix.border, k, matrix.own.columns().length, groups.length);
    }
  }

  /** Adds a row of one part of A, whose entries and columns count from the given ones. */
  private void condense(int row, Graph part, int rowInPart, int firstEntry, int firstColumn) {
    int[] columns = part.columns();
    double factor = restriction[row];
    for (int k = part.starts()[rowInPart], end = part.starts()[rowInPart + 1]; k < end; k++) {
      pressures.values[targets[firstEntry + k]] +=
          factor * matrix.values[firstEntry + k] * prolongation[firstColumn + columns[k]];
    }
  }

  /** Both stages as one preconditioner of A. */
  public Preconditioner.WithProduct between(Preconditioner multigrid, Smoother ilu) {
    return new Preconditioner.WithProduct() {
      @Override
      public boolean update() {
        return multigrid.update() && ilu.update();
      }

      @Override
      public long blocks() {
        return multigrid.blocks() + ilu.blocks();
      }

      @Override
      public void apply(double[] r, double[] z) {
        Arrays.fill(pressureResidual, 0);
        for (int row = 0; row < groups.length; row++) {
          pressureResidual[groups[row]] += restriction[row] * r[row];
        }
        multigrid.apply(pressureResidual, pressureCorrection);
        for (int row = 0; row < groups.length; row++) {
          z[row] = prolongation[row] * pressureCorrection[groups[row]];
        }
        matrix.residual(r, z, residual);
        ilu.apply(residual, residual);
        SmallMatrices.addScaled(1, residual, 0, z, 0, groups.length);
      }

      @Override
      public void applyAndMultiply(double[] r, double[] z, double[] image) {
        apply(r, z);
        matrix.multiply(z, image);
      }
    };
  }
}
