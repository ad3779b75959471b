package traceflow.linalg;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A sparse pattern in compressed rows, which the factories here sort. A column may lie beyond the
 * last row, as a ghost does.
 */
public record Graph(int[] starts, int[] columns) {
  /**
   * The pattern in which the members of each clique are all joined, each to itself too.
   *
   * @param firstMember where each clique starts in {@code members}, and then their count
   * @param members negative ones are passed over; those from {@code rows} on get no row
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
   * The pattern with these entries, the first {@code length} numbers: pairs of a row and a column,
   * in any order.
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

  /** Turns counts, which stand one place late, into starts. */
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
    return new Graph(starts, Arrays.copyOf(columns, kept));
  }

  public int rows() {
    return starts.length - 1;
  }

  public int widestRow() {
    return IntStream.range(0, rows()).map(this::degree).max().orElse(0);
  }

  /** Where an entry stands in {@link #columns}; negative if the pattern lacks it. */
  public int position(int row, int column) {
    return Arrays.binarySearch(columns, starts[row], starts[row + 1], column);
  }

  /** Each row's place in reverse Cuthill-McKee order, for a square, symmetric pattern. */
  public int[] bandOrder() {
    int[] queue = new int[rows()];
    boolean[] visited = new boolean[rows()];
    int done = 0;
    for (int seed = 0; seed < rows(); seed++) {
      if (visited[seed]) {
        continue;
      }
      // A search from the last row of another search starts near the rim, so its levels are narrow.
      int end = search(seed, queue, done, visited);
      for (int k = done; k < end; k++) {
        visited[queue[k]] = false;
      }
      done = search(queue[end - 1], queue, done, visited);
    }
    int[] places = new int[rows()];
    for (int k = 0; k < queue.length; k++) {
      places[queue[k]] = queue.length - 1 - k;
    }
    return places;
  }

  /** Appends a breadth-first search to the queue, and returns the queue's new length. */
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
          int place = end++;
          for (; place > first && degree(queue[place - 1]) > degree(row); place--) {
            queue[place] = queue[place - 1];
          }
          queue[place] = row;
        }
      }
    }
    return end;
  }

  private int degree(int row) {
    return starts[row + 1] - starts[row];
  }
}
