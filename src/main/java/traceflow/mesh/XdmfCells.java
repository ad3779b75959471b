package traceflow.mesh;

/** How the mesh.h5 of a result folder stores cells: by XDMF's types, and with their groups. */
public final class XdmfCells {
  public static final int POLYGON = 3;
  public static final int POLYHEDRON = 16;

  /** The dataset with each cell's label, and the attribute with the groups of the labels from 1. */
  public static final String CELL_LABELS = "cell_labels";

  public static final String CELL_GROUPS = "cell_groups";

  /** The same for the boundary faces. */
  public static final String BOUNDARY_FACES = "boundary_faces";

  public static final String BOUNDARY_GROUPS = "boundary_groups";

  private XdmfCells() {}

  /** XDMF's name for a shape, and its number in a mixed list. */
  public record Type(String name, int number) {}

  public static Type typeOf(CellShape shape) {
    return switch (shape) {
      case SEGMENT -> new Type("Polyline", 2);
      case TRIANGLE -> new Type("Triangle", 4);
      case QUADRILATERAL -> new Type("Quadrilateral", 5);
      case TETRAHEDRON -> new Type("Tetrahedron", 6);
      case PYRAMID -> new Type("Pyramid", 7);
      case PRISM -> new Type("Wedge", 8);
      case HEXAHEDRON -> new Type("Hexahedron", 9);
    };
  }
}
