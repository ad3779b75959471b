package traceflow.linalg;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A sparsity pattern in compressed row storage. The factories sort each row. A column index may
 * exceed the last row, as that of a ghost does.
 *
 * @param starts the index in {@code columns} at which each row starts, followed by the total length
 */
public record Graph(int[] starts, int[] columns) {
  /**
   * The pattern that couples all members of each clique with each other and with themselves, as the
   * faces of a cell are coupled.
   *
   * @param firstMember the index in {@code members} at which a clique starts; for {@code cliques},
   *     the total length
   * @param members negative ones are ignored, and those from {@code rows} on appear only as columns
   */
  public static Graph ofCliques(
      int rows, int cliques, IntUnaryOperator firstMember, int[] members) {
    int[] ends = new int[rows + 1];
    for (int clique = 0; clique < cliques; clique++) {
      int from = firstMember.applyAsInt(clique);
      int to = firstMember.applyAsInt(clique + 1);
      for (int k = from; k < to; k++) {
        if (members[k] >= 0 && members[k] < rows) {
          ends[members[k] + 1] += to - from;
        }
      }
    }
    accumulate(ends);
    int[] columns = new int[ends[rows]];
    for (int clique = 0; clique < cliques; clique++) {
      int from = firstMember.applyAsInt(clique);
      int to = firstMember.applyAsInt(clique + 1);
      for (int k = from; k < to; k++) {
        if (members[k] >= 0 && members[k] < rows) {
          System.arraycopy(members, from, columns, ends[members[k]], to - from);
          ends[members[k]] += to - from;
        }
      }
    }
    return sorted(rows, ends, columns);
  }

  /**
   * The pattern with the given entries, which may be repeated and in any order.
   *
   * @param pairs the row and column of each entry, in the first {@code length} elements
   */
  public static Graph ofEntries(int rows, int[] pairs, int length) {
    int[] ends = new int[rows + 1];
    for (int k = 0; k < length; k += 2) {
      ends[pairs[k] + 1]++;
    }
    accumulate(ends);
    int[] columns = new int[length / 2];
    for (int k = 0; k < length; k += 2) {
      columns[ends[pairs[k]]++] = pairs[k + 1];
    }
    return sorted(rows, ends, columns);
  }

  /**
   * Computes prefix sums in place. If element k + 1 held the length of row k, element k then holds
   * its start.
   */
  public static void accumulate(int[] counts) {
    for (int k = 1; k < counts.length; k++) {
      counts[k] = Math.addExact(counts[k], counts[k - 1]);
    }
  }

  /** Sorts each row, and drops repeated and negative columns. */
  private static Graph sorted(int rows, int[] ends, int[] columns) {
    int[] starts = new int[rows + 1];
    int kept = 0;
    for (int row = 0, from = 0; row < rows; from = ends[row++]) {
      Arrays.sort(columns, from, ends[row]);
      for (int k = from; k < ends[row]; k++) {
        if (columns[k] >= 0 && (kept == starts[row] || columns[k] != columns[kept - 1])) {
          columns[kept++] = columns[k];
        }
      }
      starts[row + 1] = kept;
    }
    return new Graph(starts, kept == columns.length ? columns : Arrays.copyOf(columns, kept));
  }

  /** The pattern with the given rows, and with further entries as in {@link #ofEntries}. */
  public static Graph ofRows(int[] starts, int[] columns, int[] pairs) {
    int rows = starts.length - 1;
    int[] ends = new int[rows + 1];
    for (int row = 0; row < rows; row++) {
      ends[row + 1] = starts[row + 1] - starts[row];
    }
    for (int k = 0; k < pairs.length; k += 2) {
      ends[pairs[k] + 1]++;
    }
    accumulate(ends);
    int[] all = new int[ends[rows]];
    for (int row = 0; row < rows; row++) {
      System.arraycopy(columns, starts[row], all, ends[row], starts[row + 1] - starts[row]);
      ends[row] += starts[row + 1] - starts[row];
    }
    for (int k = 0; k < pairs.length; k += 2) {
      all[ends[pairs[k]]++] = pairs[k + 1];
    }
    return sorted(rows, ends, all);
  }

  public int rows() {
    return starts.length - 1;
  }

  /** The largest number of entries in a row. */
  public int maxRowLength() {
    return IntStream.range(0, rows()).map(this::degree).max().orElse(0);
  }

  /** The index of an entry in {@link #columns}; negative if the pattern lacks it. */
  public int position(int row, int column) {
    return Arrays.binarySearch(columns, starts[row], starts[row + 1], column);
  }

  /** The new index of each row in reverse Cuthill-McKee order, for a square, symmetric pattern. */
  public int[] reverseCuthillMcKee() {
    int[] queue = new int[rows()];
    boolean[] visited = new boolean[rows()];
    int done = 0;
    for (int seed = 0; seed < rows(); seed++) {
      if (visited[seed]) {
        continue;
      }
      // The last row of a first search is a pseudo-peripheral node. Starting from it gives
      // narrow levels, and so a small bandwidth.
      int end = search(seed, queue, done, visited);
      for (int k = done; k < end; k++) {
        visited[queue[k]] = false;
      }
      done = search(queue[end - 1], queue, done, visited);
    }
    int[] newIndices = new int[rows()];
    for (int k = 0; k < queue.length; k++) {
      newIndices[queue[k]] = queue.length - 1 - k;
    }
    return newIndices;
  }

  /**
   * Appends the rows that a breadth-first search reaches to the queue, each row's neighbours by
   * ascending degree. Returns the new length of the queue.
   */
  private int search(int root, int[] queue, int from, boolean[] visited) {
    int end = from;
    queue[end++] = root;
    visited[root] = true;
    for (int next = from; next < end; next++) {
      int first = end;
      for (int k = starts[queue[next]]; k < starts[queue[next] + 1]; k++) {
        int row = columns[k];
        if (!visited[row]) {
          visited[row] = true;
          int index = end++;
          for (; index > first && degree(queue[index - 1]) > degree(row); index--) {
            queue[index] = queue[index - 1];
          }
          queue[index] = row;
        }
      }
    }
    return end;
  }

  private int degree(int row) {
    return starts[row + 1] - starts[row];
  }
}
