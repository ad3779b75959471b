package traceflow.mesh;

import com.carrotsearch.hppc.IntArrayList;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;

/**
 * Sends cells to other ranks, each with its shape, vertices, labels and one integer for each
 * half-face.
 */
public final class CellMigration {
  private static final CellShape[] SHAPES = CellShape.values();

  /** In a message, this replaces the ordinal of a standard shape, and the face lists follow. */
  private static final int POLYTOPE = -1;

  /** The number of counts at the start of a message. */
  private static final int HEADER = 4;

  /** The cells that a rank received, ordered by sending rank and then in the order of sending. */
  public record Received(Mesh mesh, int[] halfFaceValues) {}

  private final Communicator comm;
  private final Mesh mesh;
  private final int[] halfFaceValues;

  /** The cells that are queued for each rank. */
  private final IntArrayList[] queues;

  public CellMigration(Communicator comm, Mesh mesh, int[] halfFaceValues) {
    this.mesh = mesh;
    this.halfFaceValues = halfFaceValues;
    this.comm = comm;
    queues = Stream.generate(IntArrayList::new).limit(comm.size()).toArray(IntArrayList[]::new);
  }

  /**
   * Redistributes the cells into slices of equal length (see {@link MeshOutline#sliceOf}). The
   * cells must be sorted by id across the ranks. Collective.
   */
  public static Mesh intoSlices(Communicator comm, Mesh mesh) {
    return move(comm, mesh, cell -> mesh.outline().sliceOf(mesh.cellId(cell), comm.size()));
  }

  /** Gathers the slices on the root rank; the other ranks get an empty mesh. Collective. */
  public static Mesh ontoRoot(Communicator comm, Mesh slice) {
    return move(comm, slice, cell -> 0);
  }

  /** Sends each cell to one rank. Collective. */
  public static Mesh move(Communicator comm, Mesh mesh, IntUnaryOperator destination) {
    CellMigration migration = new CellMigration(comm, mesh, new int[mesh.halfFaceCount()]);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      migration.add(cell, destination.applyAsInt(cell));
    }
    return migration.send().mesh();
  }

  /** Queues a cell for a rank. A cell may be sent to several ranks. */
  public void add(int cell, int rank) {
    queues[rank].add(cell);
  }

  /** Queues each cell for every rank that is the value of one of its half-faces. */
  public CellMigration addToOwners() {
    int[] lastCells = new int[comm.size()];
    Arrays.fill(lastCells, -1);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      for (int halfFace = mesh.firstHalfFace(cell);
          halfFace < mesh.firstHalfFace(cell + 1);
          halfFace++) {
        if (lastCells[halfFaceValues[halfFace]] != cell) {
          lastCells[halfFaceValues[halfFace]] = cell;
          add(cell, halfFaceValues[halfFace]);
        }
      }
    }
    return this;
  }

  /** Sends the queued cells, and returns those sent to this rank. Collective. */
  public Received send() {
    if (!comm.any(!keepsAll())) {
      return new Received(mesh, halfFaceValues);
    }
    return unpack(comm.allToAll(packAll()));
  }

  /** Whether this rank sends all its cells to itself, in order, and none elsewhere. */
  private boolean keepsAll() {
    IntArrayList own = queues[comm.rank()];
    return Stream.of(queues).mapToLong(IntArrayList::size).sum() == mesh.cellCount()
        && own.size() == mesh.cellCount()
        && IntStream.range(0, own.size()).allMatch(k -> own.get(k) == k);
  }

  private long[][] packAll() {
    int[] places = new int[mesh.vertexCount()];
    Arrays.fill(places, -1);
    return Stream.of(queues).map(cells -> pack(cells.toArray(), places)).toArray(long[][]::new);
  }

  /**
   * A message has the counts of its vertices, cells, corners and half-faces, then each vertex once,
   * and then the cells. There is none without cells.
   *
   * @param places work space for each vertex's place in the message, which is -1 before and after
   */
  private long[] pack(int[] cells, int[] places) {
    if (cells.length == 0) {
      return new long[0];
    }
    IntArrayList vertices = new IntArrayList();
    int corners = 0;
    int halfFaces = 0;
    long length = HEADER;
    for (int cell : cells) {
      CellTopology shape = mesh.shape(cell);
      for (int k = 0; k < shape.vertexCount(); k++) {
        if (places[mesh.vertex(cell, k)] < 0) {
          places[mesh.vertex(cell, k)] = vertices.size();
          vertices.add(mesh.vertex(cell, k));
        }
      }
      corners += shape.vertexCount();
      halfFaces += shape.faceCount();
      length += 3 + faceListLength(shape) + (shape.vertexCount() + 1) / 2 + shape.faceCount();
    }
    LongBuffer words = LongBuffer.allocate(Math.toIntExact(length + 4L * vertices.size()));
    words.put(vertices.size()).put(cells.length).put(corners).put(halfFaces);
    for (int k = 0; k < vertices.size(); k++) {
      words.put(mesh.vertexId(vertices.get(k)));
      for (int axis = 0; axis < 3; axis++) {
        words.put(Double.doubleToRawLongBits(mesh.coordinate(vertices.get(k), axis)));
      }
    }
    for (int cell : cells) {
      putCell(cell, places, words);
    }
    for (int k = 0; k < vertices.size(); k++) {
      places[vertices.get(k)] = -1;
    }
    return words.array();
  }

  private static int faceListLength(CellTopology shape) {
    return shape instanceof Polytope polytope
        ? 2 + polytope.faceCount() + polytope.faceVertexTotal() + polytope.hexahedron.length
        : 0;
  }

  private void putCell(int cell, int[] places, LongBuffer words) {
    CellTopology shape = mesh.shape(cell);
    words.put(mesh.cellId(cell)).put(mesh.origin(cell));
    if (shape instanceof CellShape standard) {
      words.put(pair(mesh.region(cell), standard.ordinal()));
    } else {
      words.put(pair(mesh.region(cell), POLYTOPE)).put(shape.faceCount());
      for (int face = 0; face < shape.faceCount(); face++) {
        words.put(shape.faceVertexCount(face));
        for (int k = 0; k < shape.faceVertexCount(face); k++) {
          words.put(shape.faceVertex(face, k));
        }
      }
      int[] hexahedron = ((Polytope) shape).hexahedron;
      words.put(hexahedron.length);
      Arrays.stream(hexahedron).forEach(words::put);
    }
    for (int k = 0; k < shape.vertexCount(); k += 2) {
      int second = Math.min(k + 1, shape.vertexCount() - 1);
      words.put(pair(places[mesh.vertex(cell, k)], places[mesh.vertex(cell, second)]));
    }
    for (int halfFace = mesh.firstHalfFace(cell);
        halfFace < mesh.firstHalfFace(cell + 1);
        halfFace++) {
      words.put(pair(mesh.boundary(halfFace), halfFaceValues[halfFace]));
    }
  }

  private Received unpack(long[][] arrived) {
    List<long[]> messages = Stream.of(arrived).filter(words -> words.length > 0).toList();
    int[] totals = new int[HEADER];
    Arrays.setAll(
        totals, k -> Math.toIntExact(messages.stream().mapToLong(words -> words[k]).sum()));
    MeshBuilder builder = new MeshBuilder().reserve(totals[1], totals[2], totals[3]);
    IntBuffer values = IntBuffer.allocate(totals[3]);
    for (long[] message : messages) {
      LongBuffer words = LongBuffer.wrap(message).position(HEADER);
      int[] vertices = new int[(int) message[0]];
      for (int k = 0; k < vertices.length; k++) {
        vertices[k] = builder.findOrAddVertex(words.get(), real(words), real(words), real(words));
      }
      while (words.hasRemaining()) {
        addCell(words, vertices, builder, values);
      }
    }
    return new Received(builder.build(mesh.outline()), values.array());
  }

  private void addCell(LongBuffer words, int[] vertices, MeshBuilder builder, IntBuffer values) {
    long id = words.get();
    long origin = words.get();
    long regionAndShape = words.get();
    CellTopology shape =
        (int) regionAndShape == POLYTOPE ? polytope(words) : SHAPES[(int) regionAndShape];
    int[] corners = new int[shape.vertexCount() + 1];
    for (int k = 0; k < shape.vertexCount(); k += 2) {
      long two = words.get();
      corners[k] = vertices[(int) (two >> 32)];
      corners[k + 1] = vertices[(int) two];
    }
    builder.addCell(id, origin, shape, (int) (regionAndShape >> 32), corners);
    for (int face = 0; face < shape.faceCount(); face++) {
      long labelAndValue = words.get();
      builder.labelFace(face, (int) (labelAndValue >> 32));
      values.put((int) labelAndValue);
    }
  }

  private Polytope polytope(LongBuffer words) {
    int[][] faces = new int[(int) words.get()][];
    for (int face = 0; face < faces.length; face++) {
      faces[face] = new int[(int) words.get()];
      Arrays.setAll(faces[face], k -> (int) words.get());
    }
    int[] hexahedron = new int[(int) words.get()];
    Arrays.setAll(hexahedron, k -> (int) words.get());
    return new Polytope(mesh.dimension(), faces, hexahedron);
  }

  private static double real(LongBuffer words) {
    return Double.longBitsToDouble(words.get());
  }

  private static long pair(int high, int low) {
    return (long) high << 32 | Integer.toUnsignedLong(low);
  }
}
