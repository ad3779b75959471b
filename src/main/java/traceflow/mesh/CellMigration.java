package traceflow.mesh;

import com.carrotsearch.hppc.IntArrayList;
import java.util.function.IntUnaryOperator;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;

/** Sends cells to other ranks, each with its vertices, its labels and one number per slot. */
public final class CellMigration {
  private static final CellShape[] SHAPES = CellShape.values();

  /** The cells that arrived, by sender and then in the order sent. */
  public record Delivery(Mesh mesh, int[] halfFaceValues) {}

  private final Mesh mesh;
  private final int[] halfFaceValues;
  private final MessageBuffers buffers;

  public CellMigration(Communicator comm, Mesh mesh, int[] halfFaceValues) {
    this.mesh = mesh;
    this.halfFaceValues = halfFaceValues;
    buffers = new MessageBuffers(comm);
  }

  /** Deals cells out into even slices. They must be in order of id, rank after rank. */
  public static Mesh intoSlices(Communicator comm, Mesh mesh) {
    MeshOutline outline = mesh.outline().broadcast(comm);
    return move(comm, mesh, outline, cell -> outline.sliceOf(mesh.cellId(cell), comm.size()));
  }

  /** Gathers the slices on the root; the other ranks get no cells. */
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

  public void add(int cell, int rank) {
    CellShape shape = mesh.shape(cell);
    buffers.add(rank, mesh.cellId(cell));
    buffers.add(rank, mesh.origin(cell));
    buffers.add(rank, pair(mesh.region(cell), shape.ordinal()));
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

  /** Collective. */
  public Delivery send() {
    return unpack(buffers.send(), mesh.outline());
  }

  private static Delivery unpack(long[][] arrived, MeshOutline outline) {
    MeshBuilder builder = new MeshBuilder();
    IntArrayList values = new IntArrayList();
    int[] corners = new int[CellShape.MAX_VERTICES];
    for (long[] words : arrived) {
      int at = 0;
      while (at < words.length) {
        long id = words[at++];
        long origin = words[at++];
        long regionAndShape = words[at++];
        CellShape shape = SHAPES[(int) regionAndShape];
        for (int k = 0; k < shape.vertexCount(); k++, at += 4) {
          corners[k] =
              builder.shareVertex(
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
    return new Delivery(builder.build(outline), values.toArray());
  }

  private static long pair(int high, int low) {
    return (long) high << 32 | Integer.toUnsignedLong(low);
  }
}
