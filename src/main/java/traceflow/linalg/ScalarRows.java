package traceflow.linalg;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A rank's block rows as plain rows with global columns, in rising order.
 *
 * @param lengths the entries in each row
 * @param sources each entry's place in the block matrix's values
 */
public record ScalarRows(int[] lengths, long[] columns, int[] sources) {
  private record Block(long column, int offset) {}

  public static ScalarRows of(BlockMatrix matrix) {
    int n = matrix.n;
    List<List<Block>> blockRows =
        Stream.<List<Block>>generate(ArrayList::new).limit(matrix.rows()).toList();
    matrix.forEachBlock(
        (row, column, offset) ->
            blockRows.get(row).add(new Block(matrix.layout.globalIndex(column), offset)));
    int count = matrix.values.length;
    ScalarRows rows = new ScalarRows(new int[matrix.length()], new long[count], new int[count]);
    int next = 0;
    for (int row = 0; row < matrix.rows(); row++) {
      List<Block> blocks = blockRows.get(row);
      blocks.sort(Comparator.comparingLong(Block::column));
      for (int i = 0; i < n; i++) {
        rows.lengths[n * row + i] = n * blocks.size();
        for (Block block : blocks) {
          for (int j = 0; j < n; j++, next++) {
            rows.columns[next] = n * block.column + j;
            rows.sources[next] = block.offset + i * n + j;
          }
        }
      }
    }
    return rows;
  }
}
