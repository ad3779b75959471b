package traceflow.mesh;

import com.carrotsearch.hppc.ByteArrayList;
import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;

/** Collects vertices and cells into a {@link Mesh}. */
public final class MeshBuilder {
  final DoubleArrayList points = new DoubleArrayList();
  final LongArrayList vertexIds = new LongArrayList();
  final LongArrayList cellIds = new LongArrayList();
  final LongArrayList origins = new LongArrayList();
  final ByteArrayList shapes = new ByteArrayList();
  final IntArrayList regions = new IntArrayList();
  final IntArrayList vertices = new IntArrayList();
  final IntArrayList boundaries = new IntArrayList();

  private final LongIntHashMap shared = new LongIntHashMap();
  private int lastFirstHalfFace;

  /** Adds a vertex and returns its index. */
  public int addVertex(long id, double x, double y, double z) {
    points.add(x, y);
    points.add(z);
    vertexIds.add(id);
    return vertexIds.size() - 1;
  }

  /** As {@link #addVertex}, unless this method has seen the id before. */
  public int shareVertex(long id, double x, double y, double z) {
    int place = shared.indexOf(id);
    if (shared.indexExists(place)) {
      return shared.indexGet(place);
    }
    int vertex = addVertex(id, x, y, z);
    shared.indexInsert(place, id, vertex);
    return vertex;
  }

  /** Adds a cell whose vertices are the first entries of {@code corners}. */
  public void addCell(long id, long origin, CellShape shape, int region, int[] corners) {
    origins.add(origin);
    cellIds.add(id);
    shapes.add((byte) shape.ordinal());
    regions.add(region);
    vertices.add(corners, 0, shape.vertexCount());
    lastFirstHalfFace = boundaries.size();
    for (int face = 0; face < shape.faceCount(); face++) {
      boundaries.add(Labels.NONE);
    }
  }

  /** Labels a face of the cell that was added last. */
  public void labelFace(int face, int label) {
    labelHalfFace(lastFirstHalfFace + face, label);
  }

  public void labelHalfFace(int halfFace, int label) {
    boundaries.set(halfFace, label);
  }

  public Mesh build(MeshOutline outline) {
    return new Mesh(outline, this);
  }
}
