package traceflow.linalg.amg;

import java.util.Arrays;

/**
 * Groups a rank's rows into small, strongly tied aggregates, after Vanek, Mandel and Brezina
 * (1996).
 */
final class Aggregation {
  /** The aggregate of a row that the smoother solves by itself. */
  static final int NONE = -1;

  private final Couplings couplings;
  private final int[] aggregateOf;
  private int count;

  private Aggregation(Couplings couplings) {
    this.couplings = couplings;
    aggregateOf = new int[couplings.rows()];
    Arrays.fill(aggregateOf, NONE);
  }

  /** Each row's aggregate, numbered from 0. */
  static int[] of(Couplings couplings) {
    Aggregation aggregation = new Aggregation(couplings);
    for (int row = 0; row < couplings.rows(); row++) {
      if (aggregation.isFree(row) && aggregation.hasFreeNeighborhood(row)) {
        aggregation.seed(row);
      }
    }
    int[] seeded = aggregation.aggregateOf.clone();
    for (int row = 0; row < couplings.rows(); row++) {
      if (aggregation.isFree(row)) {
        aggregation.join(row, seeded);
      }
    }
    for (int row = 0; row < couplings.rows(); row++) {
      if (aggregation.isFree(row) && !aggregation.join(row, aggregation.aggregateOf)) {
        aggregation.seed(row);
      }
    }
    return aggregation.aggregateOf;
  }

  private boolean isFree(int row) {
    return aggregateOf[row] == NONE && !couplings.isAlone(row);
  }

  /** Whether a row has strong neighbours, none of which is taken. */
  private boolean hasFreeNeighborhood(int row) {
    boolean any = false;
    for (int k = couplings.start(row); k < couplings.start(row + 1); k++) {
      if (couplings.isStrong(row, k)) {
        if (aggregateOf[couplings.column(k)] != NONE) {
          return false;
        }
        any = true;
      }
    }
    return any;
  }

  private void seed(int row) {
    aggregateOf[row] = count;
    for (int k = couplings.start(row); k < couplings.start(row + 1); k++) {
      if (couplings.isStrong(row, k) && isFree(couplings.column(k))) {
        aggregateOf[couplings.column(k)] = count;
      }
    }
    count++;
  }

  /** Puts a row in the aggregate of the neighbour that it leans on most, if that has one. */
  private boolean join(int row, int[] candidates) {
    double best = 0;
    for (int k = couplings.start(row); k < couplings.start(row + 1); k++) {
      int other = couplings.column(k);
      if (other < candidates.length && candidates[other] != NONE && couplings.share(k) > best) {
        best = couplings.share(k);
        aggregateOf[row] = candidates[other];
      }
    }
    return best > 0;
  }
}
