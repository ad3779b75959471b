package traceflow.mesh;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntObjectHashMap;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Collects vertices and cells into a {@link Mesh}. */
public final class MeshBuilder {
  final DoubleArrayList points = new DoubleArrayList();
  final LongArrayList vertexIds = new LongArrayList();
  final LongArrayList cellIds = new LongArrayList();
  final LongArrayList origins = new LongArrayList();
  final List<CellTopology> shapes = new ArrayList<>();
  final IntArrayList regions = new IntArrayList();
  final IntArrayList vertices = new IntArrayList();
  final IntArrayList boundaries = new IntArrayList();

  /** By cell, for those that have one. */
  final IntObjectHashMap<Embedding> embeddings = new IntObjectHashMap<>();

  FractureSegment.Totals segmentTotals = FractureSegment.Totals.NONE;

  /** Cells with equal face lists use the same object, which saves memory. */
  private final Map<Polytope, Polytope> polytopes = new HashMap<>();

  private final LongIntHashMap vertexOfId = new LongIntHashMap();
  private int lastFirstHalfFace;

  /** Takes the memory for this many cells at once, which spares the copies of growing lists. */
  public MeshBuilder reserve(int cells, int corners, int halfFaces) {
    cellIds.ensureCapacity(cells);
    origins.ensureCapacity(cells);
    regions.ensureCapacity(cells);
    vertices.ensureCapacity(corners);
    boundaries.ensureCapacity(halfFaces);
    return this;
  }

  /** Adds a vertex and returns its index. */
  public int addVertex(long id, double x, double y, double z) {
    points.add(x, y);
    points.add(z);
    vertexIds.add(id);
    return vertexIds.size() - 1;
  }

  /** Returns the vertex that this method has already added with this id, or else adds it. */
  public int findOrAddVertex(long id, double x, double y, double z) {
    int index = vertexOfId.indexOf(id);
    if (vertexOfId.indexExists(index)) {
      return vertexOfId.indexGet(index);
    }
    int vertex = addVertex(id, x, y, z);
    vertexOfId.indexInsert(index, id, vertex);
    return vertex;
  }

  /**
   * Adds a cell whose vertices are the first {@code shape.vertexCount()} entries of {@code
   * corners}.
   */
  public void addCell(long id, long origin, CellTopology shape, int region, int[] corners) {
    origins.add(origin);
    cellIds.add(id);
    shapes.add(
        shape instanceof Polytope polytope
            ? polytopes.computeIfAbsent(polytope, first -> first)
            : shape);
    regions.add(region);
    vertices.add(corners, 0, shape.vertexCount());
    lastFirstHalfFace = boundaries.size();
    for (int face = 0; face < shape.faceCount(); face++) {
      boundaries.add(Labels.NONE);
    }
  }

  /** Labels a face of the cell that was added last. */
  public void labelFace(int face, int label) {
    boundaries.set(lastFirstHalfFace + face, label);
  }

  /** Gives the cell that was added last what the fractures make of it. */
  void embed(Embedding embedding) {
    if (!embedding.equals(Embedding.NONE)) {
      embeddings.put(shapes.size() - 1, embedding);
      embedding.faces().forEach(face -> boundaries.add(face.boundary()));
    }
  }

  public Mesh build(MeshOutline outline) {
    return new Mesh(outline, this);
  }
}
