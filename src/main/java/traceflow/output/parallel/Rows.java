package traceflow.output.parallel;

import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import traceflow.mesh.Mesh;
import traceflow.partition.Subdomain;

/**
 * The rows of a distributed table that one rank contributes: its cells or its vertices.
 *
 * @param items the local indices, in order of their ids
 * @param ids the row of each
 */
public record Rows(long total, int[] items, long[] ids) {
  public static Rows ofCells(Subdomain domain) {
    Mesh mesh = domain.mesh();
    return sorted(
        mesh.outline().cellCount(),
        IntStream.range(0, mesh.cellCount()).filter(domain::owns),
        mesh::cellId);
  }

  /** Also those that other ranks count as theirs. */
  public static Rows ofStoredCells(Mesh mesh) {
    return sorted(mesh.outline().cellCount(), IntStream.range(0, mesh.cellCount()), mesh::cellId);
  }

  /** Ranks that share a vertex all send it. */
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

  /** How many of this rank's rows come before a global one. */
  public int countBefore(long id) {
    int found = Arrays.binarySearch(ids, id);
    return found >= 0 ? found : -found - 1;
  }
}
