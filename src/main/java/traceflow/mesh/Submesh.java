package traceflow.mesh;

import com.carrotsearch.hppc.LongLongHashMap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;

/**
 * Removes cells from the slices of a mesh. The remaining cells and their vertices are numbered
 * anew, in their old order, and each cell keeps its {@link Mesh#origin}.
 */
public final class Submesh {
  private Submesh() {}

  /**
   * This rank's slice without some of its cells. Each remaining cell has itself as its parent, so
   * that a partition can follow. Collective.
   */
  public static Refinement without(Communicator comm, Mesh slice, BitSet removed) {
    int[] cells =
        IntStream.range(0, slice.cellCount()).filter(cell -> !removed.get(cell)).toArray();
    return of(comm, slice, cells);
  }

  /** The same for the cells to keep, in their new order. Collective. */
  public static Refinement of(Communicator comm, Mesh slice, int[] cells) {
    LongLongHashMap vertexIds = new LongLongHashMap();
    long vertexCount = renumberVertices(comm, slice, cells, vertexIds);
    long firstId = comm.offsets(cells.length)[comm.rank()];
    return new Refinement(
        slice.copy(
            cells, k -> firstId + k, vertexIds::get, outline(comm, slice, cells, vertexCount)),
        cells,
        Arrays.stream(cells)
            .flatMap(
                cell -> IntStream.range(slice.firstHalfFace(cell), slice.firstHalfFace(cell + 1)))
            .toArray());
  }

  /**
   * Maps the ids of the cells' vertices to new ones, and returns the number of vertices on all
   * ranks. Each rank numbers the vertices in one block of the old ids.
   */
  private static long renumberVertices(
      Communicator comm, Mesh slice, int[] cells, LongLongHashMap newIds) {
    long[] used =
        Arrays.stream(cells)
            .flatMap(
                cell ->
                    IntStream.range(0, slice.shape(cell).vertexCount())
                        .map(k -> slice.vertex(cell, k)))
            .mapToLong(slice::vertexId)
            .toArray();
    used = sortedDistinct(used);
    long block = slice.outline().vertexCount() / comm.size() + 1;
    MessageBuffers requests = new MessageBuffers(comm);
    Arrays.stream(used).forEach(id -> requests.add((int) (id / block), id));
    long[][] asked = requests.send();
    long[] own = sortedDistinct(MessageBuffers.join(asked));
    long[] offsets = comm.offsets(own.length);
    for (long[] ids : asked) {
      Arrays.setAll(ids, k -> offsets[comm.rank()] + Arrays.binarySearch(own, ids[k]));
    }
    long[] answers = MessageBuffers.join(comm.allToAll(asked));
    for (int k = 0; k < used.length; k++) {
      newIds.put(used[k], answers[k]);
    }
    return offsets[comm.size()];
  }

  private static long[] sortedDistinct(long[] ids) {
    Arrays.sort(ids);
    return IntStream.range(0, ids.length)
        .filter(k -> k == 0 || ids[k] != ids[k - 1])
        .mapToLong(k -> ids[k])
        .toArray();
  }

  private static MeshOutline outline(Communicator comm, Mesh slice, int[] cells, long vertexCount) {
    MeshOutline whole = slice.outline();
    return MeshOutline.of(
            comm,
            whole.axes(),
            Arrays.stream(cells).mapToObj(slice::shape),
            vertexCount,
            whole.regions(),
            whole.boundaries())
        .withCornerPoints(whole.isCornerPoint());
  }
}
