package traceflow.linalg;

import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * A rank's block rows expanded to scalar rows, for solvers and files that know no blocks.
 *
 * @param lengths the number of entries in each row
 * @param columns the global column of each entry, row by row and ascending within a row
 * @param sources the index of each entry in {@link BlockMatrix#values}
 */
public record ScalarRows(int[] lengths, long[] columns, int[] sources) {
  public static ScalarRows of(BlockMatrix matrix) {
    int n = matrix.blockSize();
    long[] pattern = matrix.globalPattern();
    int[] blocks =
        IntStream.range(0, pattern.length / 2)
            .boxed()
            .sorted(
                Comparator.<Integer>comparingLong(block -> pattern[2 * block])
                    .thenComparingLong(block -> pattern[2 * block + 1]))
            .mapToInt(Integer::intValue)
            .toArray();
    int count = matrix.values().length;
    ScalarRows rows = new ScalarRows(new int[matrix.length()], new long[count], new int[count]);
    for (int row = 0, from = 0, next = 0; row < matrix.rows(); row++) {
      int to = from;
      while (to < blocks.length && pattern[2 * blocks[to]] == matrix.layout().globalIndex(row)) {
        to++;
      }
      for (int i = 0; i < n; i++) {
        rows.lengths[n * row + i] = n * (to - from);
        for (int k = from; k < to; k++) {
          for (int j = 0; j < n; j++, next++) {
            rows.columns[next] = n * pattern[2 * blocks[k] + 1] + j;
            rows.sources[next] = (blocks[k] * n + i) * n + j;
          }
        }
      }
      from = to;
    }
    return rows;
  }
}
