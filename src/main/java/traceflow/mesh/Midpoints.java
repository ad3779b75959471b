package traceflow.mesh;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;

/**
 * The vertices that refinement adds to a slice, with global ids on which all ranks agree. Each is
 * identified by an edge; the centre of a quadrilateral or hexahedron is identified by the diagonal
 * from its vertex of highest id. Each edge is sent to the rank that owns the id of its higher
 * vertex, and that rank numbers its edges in sorted order. The ids are therefore the same for any
 * number of ranks.
 */
final class Midpoints {
  private final Mesh mesh;

  /** The midpoint of each edge of each cell. */
  private final IntArrayList ofCellEdges = new IntArrayList();

  /** Each midpoint's two vertices, the higher id first. */
  private final IntArrayList ends = new IntArrayList();

  private final DoubleArrayList points = new DoubleArrayList();

  private final long[] ids;
  private final long globalCount;

  Midpoints(Communicator comm, Mesh mesh) {
    this.mesh = mesh;
    findEdges();
    long vertexCount = mesh.outline().vertexCount();
    long verticesPerRank = (vertexCount + comm.size() - 1) / comm.size();
    ids = new long[ends.size() / 2];
    MessageBuffers requests = new MessageBuffers(comm);
    for (int edge = 0; edge < ids.length; edge++) {
      long high = mesh.vertexId(ends.get(2 * edge));
      long low = mesh.vertexId(ends.get(2 * edge + 1));
      requests.add(
          (int) (high / verticesPerRank),
          Math.multiplyExact(high % verticesPerRank, vertexCount) + low);
    }
    long[][] received = requests.send();
    long[] ownedEdges = distinct(MessageBuffers.join(received));
    long[] offsets = comm.offsets(ownedEdges.length);
    globalCount = offsets[comm.size()];
    MessageBuffers replies = new MessageBuffers(comm);
    for (int rank = 0; rank < received.length; rank++) {
      for (long key : received[rank]) {
        replies.add(
            rank, vertexCount + offsets[comm.rank()] + Arrays.binarySearch(ownedEdges, key));
      }
    }
    long[][] replied = replies.send();
    int[] next = new int[comm.size()];
    for (int edge = 0; edge < ids.length; edge++) {
      int owner = (int) (mesh.vertexId(ends.get(2 * edge)) / verticesPerRank);
      ids[edge] = replied[owner][next[owner]++];
    }
  }

  private void findEdges() {
    LongIntHashMap seen = new LongIntHashMap(2 * mesh.cellCount());
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      CellShape shape = (CellShape) mesh.shape(cell);
      for (int node = shape.vertexCount(); node < shape.nodes.length; node++) {
        int[] span = shape.nodes[node];
        int top = 0;
        for (int k = 1; k < span.length; k++) {
          top =
              mesh.vertexId(mesh.vertex(cell, span[k]))
                      > mesh.vertexId(mesh.vertex(cell, span[top]))
                  ? k
                  : top;
        }
        int high = mesh.vertex(cell, span[top]);
        int low = mesh.vertex(cell, span[(top + span.length / 2) % span.length]);
        long key = (long) high << 32 | low;
        if (seen.putIfAbsent(key, ends.size() / 2)) {
          ends.add(high, low);
          addMidpoint(cell, span);
        }
        ofCellEdges.add(seen.get(key));
      }
    }
  }

  /**
   * Sums opposite vertices in pairs first, so that a face's centre has the same bits from both of
   * its cells.
   */
  private void addMidpoint(int cell, int[] span) {
    int half = span.length / 2;
    for (int axis = 0; axis < 3; axis++) {
      double sum = 0;
      for (int k = 0; k < half; k++) {
        sum +=
            mesh.coordinate(mesh.vertex(cell, span[k]), axis)
                + mesh.coordinate(mesh.vertex(cell, span[k + half]), axis);
      }
      points.add(sum / span.length);
    }
  }

  private static long[] distinct(long[] keys) {
    Arrays.sort(keys);
    int count = 0;
    for (long key : keys) {
      if (count == 0 || key != keys[count - 1]) {
        keys[count++] = key;
      }
    }
    return Arrays.copyOf(keys, count);
  }

  /**
   * The local index of a midpoint. The argument counts the new nodes of each cell, cell after cell.
   */
  int of(int cellEdge) {
    return ofCellEdges.get(cellEdge);
  }

  long globalCount() {
    return globalCount;
  }

  void addTo(MeshBuilder builder) {
    for (int edge = 0; edge < ids.length; edge++) {
      builder.addVertex(
          ids[edge], points.get(3 * edge), points.get(3 * edge + 1), points.get(3 * edge + 2));
    }
  }
}
