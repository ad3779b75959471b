package traceflow.linalg.cpr;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;

/** The matrix R A Q of CPR's pressure system, with one row for each group of {@link CprWeights}. */
final class PressureMatrix {
  private final BlockMatrix coupled;
  private final CprWeights weights;
  private final BlockMatrix matrix;
  private final Halo halo;

  /** For each entry of A, the index of the entry of R A Q that it adds to. */
  private final int[] targets;

  /** Finds the pattern. Collective. */
  PressureMatrix(BlockMatrix coupled, CprWeights weights) {
    this.coupled = coupled;
    this.weights = weights;
    int[] groups = weights.groups();
    Ghosts layout = coupled.layout();
    halo = layout.halo(1);
    long[] offsets = layout.comm().offsets(Arrays.stream(groups).max().orElse(-1) + 1L);
    long first = offsets[layout.comm().rank()];
    double[] globalGroups = new double[layout.ownedCount() + layout.ghostCount()];
    Arrays.setAll(globalGroups, row -> row < groups.length ? (double) (first + groups[row]) : 0);
    halo.update(globalGroups);
    long[] globalColumns = Arrays.stream(globalGroups).mapToLong(group -> (long) group).toArray();
    Ghosts pressures = Ghosts.among(layout, offsets, globalColumns);
    int[] columns = Arrays.stream(globalColumns).mapToInt(pressures::localIndex).toArray();
    IntArrayList pairs = new IntArrayList();
    coupled.forEachBlock(
        (row, column, at) -> {
          // Neighbouring entries mostly give the same pair; skipping repeats saves memory.
          if (pairs.isEmpty()
              || pairs.get(pairs.size() - 1) != columns[column]
              || pairs.get(pairs.size() - 2) != groups[row]) {
            pairs.add(groups[row], columns[column]);
          }
        });
    matrix =
        new BlockMatrix(
            pressures, 1, Graph.ofEntries(pressures.ownedCount(), pairs.buffer, pairs.size()));
    targets = new int[coupled.values().length];
    coupled.forEachBlock(
        (row, column, at) -> targets[at] = matrix.offset(groups[row], columns[column]));
  }

  BlockMatrix matrix() {
    return matrix;
  }

  /** Recomputes the values from the current A, R and Q. Collective. */
  void update() {
    halo.update(weights.prolongation());
    Arrays.fill(matrix.values(), 0);
    Graph owned = coupled.ownedPattern();
    for (int row = 0; row < coupled.rows(); row++) {
      addRow(row, owned, row, 0, 0);
    }
    int[] interfaceRows = coupled.interfaceRows();
    for (int k = 0; k < interfaceRows.length; k++) {
      addRow(interfaceRows[k], coupled.ghostPattern(), k, owned.columns().length, coupled.rows());
    }
  }

  /**
   * Adds the owned or the ghost columns of a row of A. That part's entries and columns are numbered
   * from {@code firstEntry} and {@code firstColumn} in A.
   */
  private void addRow(int row, Graph part, int rowInPart, int firstEntry, int firstColumn) {
    int[] columns = part.columns();
    double[] source = coupled.values();
    double[] target = matrix.values();
    double[] prolongation = weights.prolongation();
    double factor = weights.restriction()[row];
    for (int k = part.starts()[rowInPart], end = part.starts()[rowInPart + 1]; k < end; k++) {
      target[targets[firstEntry + k]] +=
          factor * source[firstEntry + k] * prolongation[firstColumn + columns[k]];
    }
  }
}
