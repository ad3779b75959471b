package traceflow.linalg.amg;

import java.util.Arrays;

/**
 * Groups a rank's rows into small aggregates of strongly connected rows, in the three passes of
 * Vanek, Mandel and Brezina (1996).
 */
final class Aggregation {
  /** Marks a row without an aggregate. An isolated row stays so, since the smoother solves it. */
  static final int NONE = -1;

  private final StrengthOfConnection connections;
  private final int[] aggregateOf;
  private int count;

  private Aggregation(StrengthOfConnection connections) {
    this.connections = connections;
    aggregateOf = new int[connections.rows()];
    Arrays.fill(aggregateOf, NONE);
  }

  /** Returns the aggregate of each row, numbered from 0, or {@link #NONE}. */
  static int[] of(StrengthOfConnection connections) {
    Aggregation aggregation = new Aggregation(connections);
    // Pass 1: form disjoint aggregates, each of a row and all its strong neighbours.
    for (int row = 0; row < connections.rows(); row++) {
      if (aggregation.isFree(row) && aggregation.hasFreeNeighborhood(row)) {
        aggregation.startAggregate(row);
      }
    }
    // Pass 2: attach the remaining rows to neighbouring aggregates of pass 1.
    int[] firstPass = aggregation.aggregateOf.clone();
    for (int row = 0; row < connections.rows(); row++) {
      if (aggregation.isFree(row)) {
        aggregation.join(row, firstPass);
      }
    }
    // Pass 3: attach what is left to any neighbouring aggregate, or start a new one.
    for (int row = 0; row < connections.rows(); row++) {
      if (aggregation.isFree(row) && !aggregation.join(row, aggregation.aggregateOf)) {
        aggregation.startAggregate(row);
      }
    }
    return aggregation.aggregateOf;
  }

  private boolean isFree(int row) {
    return aggregateOf[row] == NONE && !connections.isIsolated(row);
  }

  /** Whether a row has strong neighbours, and none of them is in an aggregate yet. */
  private boolean hasFreeNeighborhood(int row) {
    boolean any = false;
    for (int k = connections.start(row); k < connections.start(row + 1); k++) {
      if (connections.isStrong(row, k)) {
        if (aggregateOf[connections.column(k)] != NONE) {
          return false;
        }
        any = true;
      }
    }
    return any;
  }

  private void startAggregate(int row) {
    aggregateOf[row] = count;
    for (int k = connections.start(row); k < connections.start(row + 1); k++) {
      if (connections.isStrong(row, k) && isFree(connections.column(k))) {
        aggregateOf[connections.column(k)] = count;
      }
    }
    count++;
  }

  /**
   * Adds a row to the aggregate of its most strongly connected neighbour among those that have one
   * in {@code candidates}. Returns false if none has.
   */
  private boolean join(int row, int[] candidates) {
    double best = 0;
    for (int k = connections.start(row); k < connections.start(row + 1); k++) {
      int other = connections.column(k);
      if (other < candidates.length
          && candidates[other] != NONE
          && connections.normalizedWeight(k) > best) {
        best = connections.normalizedWeight(k);
        aggregateOf[row] = candidates[other];
      }
    }
    return best > 0;
  }
}
