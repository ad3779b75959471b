package traceflow.mesh;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;

/**
 * Some cells of a mesh with their vertices, in flat arrays. Indices are local; ids are global.
 *
 * <p>A <em>slot</em> is a face as one cell sees it: the slots of a cell are consecutive, and an
 * inner face has two. Points always have three coordinates.
 */
public final class Mesh {
  private static final CellShape[] SHAPES = CellShape.values();

  private final MeshOutline outline;
  private final double[] points;
  private final long[] vertexIds;
  private final long[] cellIds;
  private final long[] origins;
  private final byte[] shapes;
  private final int[] regions;
  private final int[] vertices;
  private final int[] vertexStarts;
  private final int[] boundaries;
  private final int[] halfFaceStarts;

  Mesh(MeshOutline outline, MeshBuilder built) {
    this.outline = outline;
    points = built.points.toArray();
    vertexIds = built.vertexIds.toArray();
    cellIds = built.cellIds.toArray();
    origins = built.origins.toArray();
    shapes = built.shapes.toArray();
    regions = built.regions.toArray();
    vertices = built.vertices.toArray();
    boundaries = built.boundaries.toArray();
    vertexStarts = new int[shapes.length + 1];
    halfFaceStarts = new int[shapes.length + 1];
    for (int cell = 0; cell < shapes.length; cell++) {
      vertexStarts[cell + 1] = vertexStarts[cell] + SHAPES[shapes[cell]].vertexCount();
      halfFaceStarts[cell + 1] = halfFaceStarts[cell] + SHAPES[shapes[cell]].faceCount();
    }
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

  /** The number of the cell in the file or box that this cell is, or was refined from. */
  public long origin(int cell) {
    return origins[cell];
  }

  public long vertexId(int vertex) {
    return vertexIds[vertex];
  }

  public CellShape shape(int cell) {
    return SHAPES[shapes[cell]];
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
   * Lists a cell's corners on a face in an order that both cells agree on: from the vertex with the
   * lowest id, around the face toward its lower neighbour. Returns their count.
   */
  public int faceCorners(int cell, int face, int[] corners) {
    CellShape shape = shape(cell);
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
      int second = corners[1];
      corners[1] = corners[count - 1];
      corners[count - 1] = second;
    }
    return count;
  }

  public double coordinate(int vertex, int axis) {
    return points[3 * vertex + axis];
  }

  /** A cell's first slot; its last is just before the next cell's first. */
  public int firstHalfFace(int cell) {
    return halfFaceStarts[cell];
  }

  public int faceCount(int cell) {
    return halfFaceStarts[cell + 1] - halfFaceStarts[cell];
  }

  /** The most faces that any of these cells has. */
  public int mostFaces() {
    return IntStream.range(0, cellCount()).map(this::faceCount).max().orElse(0);
  }

  /** The slot's label among {@link MeshOutline#boundaries}; none for an inner face. */
  public int boundary(int halfFace) {
    return boundaries[halfFace];
  }

  /** The cell of every slot. */
  public int[] cellOfHalfFaces() {
    int[] cells = new int[halfFaceCount()];
    for (int cell = 0; cell < cellCount(); cell++) {
      Arrays.fill(cells, halfFaceStarts[cell], halfFaceStarts[cell + 1], cell);
    }
    return cells;
  }

  /** The least coordinates of the whole mesh, and then the greatest. Collective. */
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

  /** The same mesh with its cells in the given order. */
  public Mesh reordered(int[] order) {
    MeshBuilder builder = new MeshBuilder();
    int[] renamed = new int[vertexCount()];
    Arrays.fill(renamed, -1);
    int[] corners = new int[CellShape.MAX_VERTICES];
    for (int cell : order) {
      for (int k = 0; k < shape(cell).vertexCount(); k++) {
        int v = vertex(cell, k);
        if (renamed[v] < 0) {
          renamed[v] =
              builder.addVertex(vertexIds[v], points[3 * v], points[3 * v + 1], points[3 * v + 2]);
        }
        corners[k] = renamed[v];
      }
      builder.addCell(cellIds[cell], origins[cell], shape(cell), regions[cell], corners);
      for (int face = 0; face < faceCount(cell); face++) {
        builder.labelFace(face, boundaries[halfFaceStarts[cell] + face]);
      }
    }
    return builder.build(outline);
  }
}
