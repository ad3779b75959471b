package traceflow.input.grid;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import traceflow.mesh.CellShape;
import traceflow.mesh.CellTopology;
import traceflow.mesh.Labels;
import traceflow.mesh.LogicalGrid;
import traceflow.mesh.MeshBuilder;
import traceflow.mesh.Polytope;

/**
 * Turns columns into the cells of a mesh. A cell whose six sides are whole is a hexahedron, and any
 * other a polyhedron. Each has its number in the grid as its id.
 */
final class CornerPointCells {
  /** For each vertex of a hexahedron: its corner, as {@link GridCorners#depths} orders them. */
  static final int[] CORNERS = {0, 1, 3, 2, 4, 5, 7, 6};

  private static final int TOP = 4;
  private static final int BOTTOM = 5;

  final MeshBuilder builder = new MeshBuilder();
  final GridVertices vertices;

  private final LogicalGrid grid;
  private final CellColumns columns;

  /** By side: the label of the faces on the grid's boundary. */
  private final int[] labels;

  private final SideFaces[] sides = new SideFaces[4];
  private final Pillar[] pillars = new Pillar[4];
  private CellColumn column = CellColumn.EMPTY;

  /**
   * The present cell's faces, as the builder's vertices; and their sides, as a polytope has them.
   */
  private final List<int[]> faces = new ArrayList<>();

  private final IntArrayList faceSides = new IntArrayList();

  CornerPointCells(LogicalGrid grid, CellColumns columns, int[] labels) {
    this.grid = grid;
    this.columns = columns;
    this.labels = labels;
    vertices = new GridVertices(grid, builder);
  }

  void addColumn(int i, int j) {
    column = columns.column(i, j);
    if (column.size() == 0) {
      return;
    }
    Arrays.setAll(sides, side -> new SideFaces(columns, i, j, side, vertices));
    Arrays.setAll(pillars, corner -> columns.pillar(i + corner % 2, j + corner / 2));
    for (int cell = 0; cell < column.size(); cell++) {
      findFaces(cell);
      addCell(cell);
      boolean[] isOuter = {
        i == 0, i == grid.nx() - 1, j == 0, j == grid.ny() - 1, cell == 0, cell == column.size() - 1
      };
      for (int face = 0; face < faces.size(); face++) {
        int side = faceSides.get(face) % Polytope.CLOSED;
        builder.labelFace(face, isOuter[side] ? labels[side] : Labels.NONE);
      }
    }
  }

  private void findFaces(int cell) {
    faces.clear();
    faceSides.clear();
    CellColumn.Link link = column.links.get(cell);
    int top = link == CellColumn.Link.BRIDGED ? 2 * cell - 1 : 2 * cell;
    for (int side = 0; side < sides.length; side++) {
      int own = side;
      int[] lines = sides[side].own.lines;
      sides[side].split(
          lines[top], lines[2 * cell + 1], (ring, isClosed) -> addFace(ring, own, isClosed));
    }
    addFace(SideFaces.reversed(outline(top)), TOP, link == CellColumn.Link.CLOSED);
    addFace(outline(2 * cell + 1), BOTTOM, false);
  }

  private void addFace(int[] ring, int side, boolean isClosed) {
    faces.add(ring);
    faceSides.add(isClosed ? side + Polytope.CLOSED : side);
  }

  private int corner(int level, int corner) {
    return vertices.node(pillars[corner], pillars[corner].node(column.depth(level, corner)));
  }

  /** The vertices around a level, first along i. */
  private int[] outline(int level) {
    IntArrayList ring = new IntArrayList();
    int[] order = {2, 1, 3, 0};
    for (int k = 0; k < order.length; k++) {
      ring.add(corner(level, CORNERS[k]));
      int[] crossings = sides[order[k]].crossings(sides[order[k]].own.lines[level]);
      ring.add(k < 2 ? crossings : SideFaces.reversed(crossings));
    }
    return ring.toArray();
  }

  private void addCell(int cell) {
    IntArrayList used = new IntArrayList();
    int[] corners = new int[CORNERS.length];
    Arrays.setAll(corners, k -> indexIn(used, corner(2 * cell + k / 4, CORNERS[k] % 4)));
    boolean isWhole = used.size() == corners.length && faces.size() == 6;
    for (int face = 0; face < faces.size(); face++) {
      int[] ring = faces.get(face);
      Arrays.setAll(ring, k -> indexIn(used, ring[k]));
      isWhole &= faceSides.get(face) == face && ring.length == 4;
    }
    CellTopology shape =
        isWhole && used.size() == corners.length
            ? CellShape.HEXAHEDRON
            : Polytope.cornerPoint(faces.toArray(int[][]::new), corners, faceSides.toArray());
    builder.addCell(
        column.origins.get(cell), column.origins.get(cell), shape, Labels.NONE, used.buffer);
  }

  /** Adds the vertex to the list if it is new. */
  private static int indexIn(IntArrayList used, int vertex) {
    int index = used.indexOf(vertex);
    if (index < 0) {
      used.add(vertex);
    }
    return index < 0 ? used.size() - 1 : index;
  }
}
