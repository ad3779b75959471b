package traceflow.mesh;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;

/**
 * Sends cells to other ranks, each with its shape, vertices, labels and one integer for each
 * half-face.
 */
public final class CellMigration {
  private static final CellShape[] SHAPES = CellShape.values();

  /** In a message, this replaces the ordinal of a standard shape, and the face lists follow. */
  private static final int POLYTOPE = -1;

  /** The cells that a rank received, ordered by sending rank and then in the order of sending. */
  public record Received(Mesh mesh, int[] halfFaceValues) {}

  private final Mesh mesh;
  private final int[] halfFaceValues;
  private final MessageBuffers buffers;

  public CellMigration(Communicator comm, Mesh mesh, int[] halfFaceValues) {
    this.mesh = mesh;
    this.halfFaceValues = halfFaceValues;
    buffers = new MessageBuffers(comm);
  }

  /**
   * Redistributes the cells into slices of equal length (see {@link MeshOutline#sliceOf}). The
   * cells must be sorted by id across the ranks. Collective.
   */
  public static Mesh intoSlices(Communicator comm, Mesh mesh) {
    MeshOutline outline = mesh.outline().broadcast(comm);
    return move(comm, mesh, outline, cell -> outline.sliceOf(mesh.cellId(cell), comm.size()));
  }

  /** Gathers the slices on the root rank; the other ranks get an empty mesh. Collective. */
  public static Mesh ontoRoot(Communicator comm, Mesh slice) {
    return move(comm, slice, slice.outline(), cell -> 0);
  }

  private static Mesh move(
      Communicator comm, Mesh mesh, MeshOutline outline, IntUnaryOperator destination) {
    CellMigration migration = new CellMigration(comm, mesh, new int[mesh.halfFaceCount()]);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      migration.add(cell, destination.applyAsInt(cell));
    }
    return unpack(migration.buffers.send(), outline).mesh();
  }

  /** Queues a cell for a rank. A cell may be sent to several ranks. */
  public void add(int cell, int rank) {
    CellTopology shape = mesh.shape(cell);
    buffers.add(rank, mesh.cellId(cell));
    buffers.add(rank, mesh.origin(cell));
    if (shape instanceof CellShape standard) {
      buffers.add(rank, pair(mesh.region(cell), standard.ordinal()));
    } else {
      buffers.add(rank, pair(mesh.region(cell), POLYTOPE));
      addFaceLists(shape, rank);
    }
    for (int k = 0; k < shape.vertexCount(); k++) {
      int vertex = mesh.vertex(cell, k);
      buffers.add(rank, mesh.vertexId(vertex));
      for (int axis = 0; axis < 3; axis++) {
        buffers.addDouble(rank, mesh.coordinate(vertex, axis));
      }
    }
    for (int halfFace = mesh.firstHalfFace(cell);
        halfFace < mesh.firstHalfFace(cell + 1);
        halfFace++) {
      buffers.add(rank, pair(mesh.boundary(halfFace), halfFaceValues[halfFace]));
    }
  }

  private void addFaceLists(CellTopology shape, int rank) {
    buffers.add(rank, shape.faceCount());
    for (int face = 0; face < shape.faceCount(); face++) {
      buffers.add(rank, shape.faceVertexCount(face));
      for (int k = 0; k < shape.faceVertexCount(face); k++) {
        buffers.add(rank, shape.faceVertex(face, k));
      }
    }
  }

  /** Reads what {@link #addFaceLists} wrote, starting at {@code words[start]}. */
  private static Polytope readFaceLists(long[] words, int start, int dimension) {
    int at = start;
    int[][] faces = new int[(int) words[at++]][];
    for (int face = 0; face < faces.length; face++) {
      int count = (int) words[at++];
      faces[face] = Arrays.stream(words, at, at + count).mapToInt(k -> (int) k).toArray();
      at += count;
    }
    return new Polytope(dimension, faces);
  }

  /** Sends the queued cells, and returns those sent to this rank. Collective. */
  public Received send() {
    return unpack(buffers.send(), mesh.outline());
  }

  private static Received unpack(long[][] arrived, MeshOutline outline) {
    MeshBuilder builder = new MeshBuilder();
    IntArrayList values = new IntArrayList();
    int[] corners = new int[0];
    for (long[] words : arrived) {
      int at = 0;
      while (at < words.length) {
        long id = words[at++];
        long origin = words[at++];
        long regionAndShape = words[at++];
        CellTopology shape =
            (int) regionAndShape == POLYTOPE
                ? readFaceLists(words, at, outline.dimension())
                : SHAPES[(int) regionAndShape];
        if (shape instanceof Polytope polytope) {
          at += 1 + polytope.faceCount() + polytope.faceVertexTotal();
        }
        if (corners.length < shape.vertexCount()) {
          corners = new int[shape.vertexCount()];
        }
        for (int k = 0; k < shape.vertexCount(); k++, at += 4) {
          corners[k] =
              builder.findOrAddVertex(
                  words[at],
                  Double.longBitsToDouble(words[at + 1]),
                  Double.longBitsToDouble(words[at + 2]),
                  Double.longBitsToDouble(words[at + 3]));
        }
        builder.addCell(id, origin, shape, (int) (regionAndShape >> 32), corners);
        for (int face = 0; face < shape.faceCount(); face++, at++) {
          builder.labelFace(face, (int) (words[at] >> 32));
          values.add((int) words[at]);
        }
      }
    }
    return new Received(builder.build(outline), values.toArray());
  }

  private static long pair(int high, int low) {
    return (long) high << 32 | Integer.toUnsignedLong(low);
  }
}
