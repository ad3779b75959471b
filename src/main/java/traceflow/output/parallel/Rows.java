package traceflow.output.parallel;

import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import traceflow.mesh.Mesh;
import traceflow.partition.Subdomain;

/**
 * The rows of a distributed table that one rank holds: its cells or its vertices.
 *
 * @param total the number of rows on all ranks together
 * @param items the local cell or vertex indices, sorted by global number
 * @param ids the global number of each item, which is its row in the file
 */
public record Rows(long total, int[] items, long[] ids) {
  public static Rows ofCells(Subdomain domain) {
    Mesh mesh = domain.mesh();
    return sorted(
        mesh.globalCellCount(),
        IntStream.range(0, mesh.cellCount()).filter(domain::owns),
        mesh::cellId);
  }

  /** Returns all cells that this rank stores, including those that other ranks own. */
  public static Rows ofStoredCells(Mesh mesh) {
    return sorted(mesh.globalCellCount(), IntStream.range(0, mesh.cellCount()), mesh::cellId);
  }

  /** Returns all vertices of this rank. A vertex on several ranks is sent by each of them. */
  public static Rows ofVertices(Mesh mesh) {
    return sorted(
        mesh.outline().vertexCount(), IntStream.range(0, mesh.vertexCount()), mesh::vertexId);
  }

  private static Rows sorted(long total, IntStream local, IntToLongFunction idOf) {
    int[] unsorted = local.toArray();
    long[] ids = Arrays.stream(unsorted).mapToLong(idOf).sorted().toArray();
    int[] items = new int[ids.length];
    for (int item : unsorted) {
      items[Arrays.binarySearch(ids, idOf.applyAsLong(item))] = item;
    }
    return new Rows(total, items, ids);
  }

  /**
   * The positions [from, to) among the items, in the order of memory, which is the faster to read
   * in.
   */
  int[] inLocalOrder(int from, int to) {
    int least = Integer.MAX_VALUE;
    int greatest = 0;
    for (int k = from; k < to; k++) {
      least = Math.min(least, items[k]);
      greatest = Math.max(greatest, items[k]);
    }
    // A counting sort into as many ranges as there are items.
    int shift = 0;
    while (from < to && (greatest - least) >> shift >= to - from) {
      shift++;
    }
    int[] starts = new int[to - from + 1];
    for (int k = from; k < to; k++) {
      starts[((items[k] - least) >> shift) + 1]++;
    }
    for (int k = 1; k < starts.length; k++) {
      starts[k] += starts[k - 1];
    }
    int[] order = new int[to - from];
    for (int k = from; k < to; k++) {
      order[starts[(items[k] - least) >> shift]++] = k;
    }
    return order;
  }

  /** The rows from one global number up to another, as a table of their own. */
  public Rows between(long first, long end) {
    int from = countBefore(first);
    int to = countBefore(end);
    return new Rows(
        end - first,
        Arrays.copyOfRange(items, from, to),
        Arrays.stream(ids, from, to).map(id -> id - first).toArray());
  }

  /** Returns how many of this rank's rows have a global number below {@code id}. */
  public int countBefore(long id) {
    int found = Arrays.binarySearch(ids, id);
    return found >= 0 ? found : -found - 1;
  }
}
