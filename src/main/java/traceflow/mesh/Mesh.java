package traceflow.mesh;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;

/**
 * One rank's part of a mesh, in flat arrays. Cells and vertices have a local index, which addresses
 * these arrays, and a global id. Points always have three coordinates.
 *
 * <p>A cell has any number of faces, and a face any number of vertices. A <em>half-face</em> is a
 * face as seen from one cell, so an interior face has two. The half-faces of a cell are numbered
 * consecutively: those of its shape, and then any of its {@link Embedding}.
 */
public final class Mesh {

  private final MeshOutline outline;
  private final double[] points;
  private final long[] vertexIds;
  private final long[] cellIds;
  private final long[] origins;
  private final CellTopology[] shapes;
  private final int[] regions;
  private final int[] vertices;
  private final int[] vertexStarts;
  private final int[] boundaries;
  private final int[] halfFaceStarts;
  private final int mostFaces;
  private final int mostVertices;

  /** By cell; empty if no fracture comes near any. */
  private final Embedding[] embeddings;

  private final FractureSegment.Totals segmentTotals;

  /** Null in the temporary meshes of the set-up, most of which never need their geometry. */
  private final @Nullable MeshGeometry geometry;

  Mesh(MeshOutline outline, MeshBuilder built) {
    this.outline = outline;
    points = built.points.toArray();
    vertexIds = built.vertexIds.toArray();
    cellIds = built.cellIds.toArray();
    origins = built.origins.toArray();
    shapes = built.shapes.toArray(CellTopology[]::new);
    regions = built.regions.toArray();
    vertices = built.vertices.toArray();
    boundaries = built.boundaries.toArray();
    embeddings = new Embedding[built.embeddings.isEmpty() ? 0 : shapes.length];
    Arrays.setAll(embeddings, cell -> built.embeddings.getOrDefault(cell, Embedding.NONE));
    segmentTotals = built.segmentTotals;
    vertexStarts = new int[shapes.length + 1];
    halfFaceStarts = new int[shapes.length + 1];
    for (int cell = 0; cell < shapes.length; cell++) {
      vertexStarts[cell + 1] = vertexStarts[cell] + shapes[cell].vertexCount();
      halfFaceStarts[cell + 1] =
          halfFaceStarts[cell] + shapes[cell].faceCount() + embedding(cell).faces().size();
    }
    mostFaces = IntStream.range(0, shapes.length).map(this::faceCount).max().orElse(0);
    mostVertices = Arrays.stream(shapes).mapToInt(CellTopology::vertexCount).max().orElse(0);
    geometry = null;
  }

  private Mesh(Mesh mesh, MeshOutline outline, int[] boundaries, @Nullable MeshGeometry geometry) {
    this.outline = outline;
    points = mesh.points;
    vertexIds = mesh.vertexIds;
    cellIds = mesh.cellIds;
    origins = mesh.origins;
    shapes = mesh.shapes;
    regions = mesh.regions;
    vertices = mesh.vertices;
    vertexStarts = mesh.vertexStarts;
    this.boundaries = boundaries;
    halfFaceStarts = mesh.halfFaceStarts;
    embeddings = mesh.embeddings;
    segmentTotals = mesh.segmentTotals;
    mostFaces = mesh.mostFaces;
    mostVertices = mesh.mostVertices;
    this.geometry = geometry;
  }

  /**
   * The same mesh with its geometry stored, for the caller's numbering of the faces. The two arrays
   * are kept, not copied.
   *
   * @param signs 1 for the half-face that a face's area vector shall point out of, and -1 for the
   *     other
   */
  public Mesh withGeometry(int faceCount, int[] faceOfHalfFace, byte[] signs) {
    return new Mesh(
        this, outline, boundaries, new MeshGeometry(this, faceCount, faceOfHalfFace, signs));
  }

  /** The same mesh with its geometry stored, where the numbering of the faces does not matter. */
  public Mesh withGeometry(FaceMatching faces) {
    return new Mesh(this, outline, boundaries, MeshGeometry.of(this, faces));
  }

  /** The same mesh with another label for each half-face. The array is kept, not copied. */
  public Mesh withBoundaries(Labels labels, int[] ofHalfFace) {
    return new Mesh(this, outline.withBoundaries(labels), ofHalfFace, geometry);
  }

  /** The same mesh as the section of a body, and without stored geometry. */
  public Mesh swept(Sweep sweep) {
    return new Mesh(this, outline.withSweep(sweep), boundaries, null);
  }

  public Sweep sweep() {
    return outline.sweep();
  }

  /** The stored geometry. A mesh without one computes it on each call, and does not keep it. */
  public MeshGeometry geometry() {
    return geometry != null ? geometry : MeshGeometry.of(this, new FaceMatching(this));
  }

  public MeshOutline outline() {
    return outline;
  }

  public Axes axes() {
    return outline.axes();
  }

  public int dimension() {
    return outline.dimension();
  }

  public int cellCount() {
    return cellIds.length;
  }

  public int vertexCount() {
    return vertexIds.length;
  }

  public int halfFaceCount() {
    return boundaries.length;
  }

  public long cellId(int cell) {
    return cellIds[cell];
  }

  /** The cell's number in the mesh file or box; after refinement, that of its coarsest ancestor. */
  public long origin(int cell) {
    return origins[cell];
  }

  public long vertexId(int vertex) {
    return vertexIds[vertex];
  }

  public CellTopology shape(int cell) {
    return shapes[cell];
  }

  public Embedding embedding(int cell) {
    return cell < embeddings.length ? embeddings[cell] : Embedding.NONE;
  }

  /**
   * Whether a cell is a segment of a fracture. Its id then follows those of the outline's cells.
   */
  public boolean isSegment(int cell) {
    return embedding(cell).segment().isPresent();
  }

  public FractureSegment.Totals segmentTotals() {
    return segmentTotals;
  }

  /** Whether any rank has a segment. */
  public boolean hasFractures() {
    return segmentTotals.segments() > 0;
  }

  /** The number of cells on all ranks, with the segments. */
  public long globalCellCount() {
    return outline.cellCount() + segmentTotals.segments();
  }

  /** The cell's label among {@link MeshOutline#regions}. */
  public int region(int cell) {
    return regions[cell];
  }

  /** The k-th vertex of a cell. */
  public int vertex(int cell, int k) {
    return vertices[vertexStarts[cell] + k];
  }

  /**
   * Lists the vertices of a face, by their numbers within the cell, and returns their count. They
   * are in the face's canonical order, which is the same for both of its cells: it starts at the
   * vertex with the lowest global id, and continues toward that vertex's neighbour with the lower
   * id.
   */
  public int faceCorners(int cell, int face, int[] corners) {
    CellTopology shape = shape(cell);
    int count = shape.faceVertexCount(face);
    int start = vertexStarts[cell];
    int first = 0;
    long least = Long.MAX_VALUE;
    for (int k = 0; k < count; k++) {
      long id = vertexIds[vertices[start + shape.faceVertex(face, k)]];
      if (id < least) {
        least = id;
        first = k;
      }
    }
    for (int k = 0; k < count; k++) {
      corners[k] = shape.faceVertex(face, first + k < count ? first + k : first + k - count);
    }
    if (count > 2
        && vertexIds[vertices[start + corners[1]]]
            > vertexIds[vertices[start + corners[count - 1]]]) {
      for (int low = 1, high = count - 1; low < high; low++, high--) {
        int corner = corners[low];
        corners[low] = corners[high];
        corners[high] = corner;
      }
    }
    return count;
  }

  public int faceVertexCount(int cell, int face) {
    return shapes[cell].faceVertexCount(face);
  }

  /** The k-th vertex of one of a cell's faces, in the cell's own order around that face. */
  public int faceVertex(int cell, int face, int k) {
    return vertex(cell, shapes[cell].faceVertex(face, k));
  }

  public double coordinate(int vertex, int axis) {
    return points[3 * vertex + axis];
  }

  /** A cell's half-faces run from this one up to, but not including, firstHalfFace(cell + 1). */
  public int firstHalfFace(int cell) {
    return halfFaceStarts[cell];
  }

  public int faceCount(int cell) {
    return halfFaceStarts[cell + 1] - halfFaceStarts[cell];
  }

  /** The largest number of faces of any cell in this part of the mesh. */
  public int mostFaces() {
    return mostFaces;
  }

  /** The largest number of vertices of any cell in this part of the mesh. */
  public int mostVertices() {
    return mostVertices;
  }

  /**
   * The half-face's label among {@link MeshOutline#boundaries}; {@link Labels#NONE} if it is
   * interior.
   */
  public int boundary(int halfFace) {
    return boundaries[halfFace];
  }

  /** A new array with the cell of each half-face. */
  public int[] cellOfHalfFaces() {
    int[] cells = new int[halfFaceCount()];
    for (int cell = 0; cell < cellCount(); cell++) {
      Arrays.fill(cells, halfFaceStarts[cell], halfFaceStarts[cell + 1], cell);
    }
    return cells;
  }

  /** The bounding box of the whole mesh: its minimum x, y and z, then its maximum. Collective. */
  public double[] bounds(Communicator comm) {
    double[] bounds = new double[6];
    Arrays.fill(bounds, Double.NEGATIVE_INFINITY);
    for (int i = 0; i < points.length; i++) {
      bounds[i % 3] = Math.max(bounds[i % 3], -points[i]);
      bounds[3 + i % 3] = Math.max(bounds[3 + i % 3], points[i]);
    }
    comm.allReduce(bounds, 6, Reduction.MAX);
    for (int axis = 0; axis < 3; axis++) {
      bounds[axis] = -bounds[axis];
    }
    return bounds;
  }

  /** The same mesh with its cells in the given order, and without stored geometry. */
  public Mesh reordered(int[] order) {
    return copy(order, k -> cellIds[order[k]], id -> id, outline);
  }

  /** The same mesh with fractures, whose segments follow its cells, and without stored geometry. */
  public Mesh embedded(
      IntFunction<Embedding> ofCell, List<Embedding> segments, FractureSegment.Totals totals) {
    MeshBuilder builder =
        copy(IntStream.range(0, cellCount()).toArray(), this::cellId, id -> id, ofCell);
    for (Embedding embedding : segments) {
      FractureSegment segment = embedding.segment().orElseThrow();
      builder.addCell(
          outline.cellCount() + segment.number(),
          segment.origin(),
          Polytope.WITHOUT_FACES,
          Labels.NONE,
          new int[0]);
      builder.embed(embedding);
    }
    builder.segmentTotals = totals;
    return builder.build(outline);
  }

  /**
   * The given cells as a mesh of their own.
   *
   * @param newCellIds the id of the k-th of them
   * @param newVertexIds the new id of a vertex, from its old one
   */
  Mesh copy(
      int[] cells,
      IntToLongFunction newCellIds,
      LongUnaryOperator newVertexIds,
      MeshOutline newOutline) {
    return copy(cells, newCellIds, newVertexIds, this::embedding).build(newOutline);
  }

  private MeshBuilder copy(
      int[] cells,
      IntToLongFunction newCellIds,
      LongUnaryOperator newVertexIds,
      IntFunction<Embedding> newEmbeddings) {
    MeshBuilder builder =
        new MeshBuilder().reserve(cells.length, vertices.length, boundaries.length);
    int[] newIndex = new int[vertexCount()];
    Arrays.fill(newIndex, -1);
    int[] corners = new int[mostVertices];
    for (int at = 0; at < cells.length; at++) {
      int cell = cells[at];
      for (int k = 0; k < shape(cell).vertexCount(); k++) {
        int v = vertex(cell, k);
        if (newIndex[v] < 0) {
          newIndex[v] =
              builder.addVertex(
                  newVertexIds.applyAsLong(vertexIds[v]),
                  points[3 * v],
                  points[3 * v + 1],
                  points[3 * v + 2]);
        }
        corners[k] = newIndex[v];
      }
      builder.addCell(
          newCellIds.applyAsLong(at), origins[cell], shape(cell), regions[cell], corners);
      for (int face = 0; face < shape(cell).faceCount(); face++) {
        builder.labelFace(face, boundaries[halfFaceStarts[cell] + face]);
      }
      builder.embed(newEmbeddings.apply(cell));
    }
    builder.segmentTotals = segmentTotals;
    return builder;
  }
}
