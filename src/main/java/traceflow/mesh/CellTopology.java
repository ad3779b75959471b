package traceflow.mesh;

/**
 * The faces of a cell, each as a list of the cell's vertices, which are numbered from 0 within the
 * cell. It holds no coordinates, so all cells with the same face lists use one object.
 *
 * <p>A face is a point in 1D, an edge in 2D and a polygon in 3D. All faces of a cell have the same
 * orientation: in a right-handed cell, their vertices run anticlockwise as seen from outside (3D),
 * or anticlockwise around the cell (2D).
 */
public sealed interface CellTopology permits CellShape, Polytope {
  int dimension();

  int vertexCount();

  int faceCount();

  int faceVertexCount(int face);

  /** The number, within the cell, of the k-th vertex of a face. */
  int faceVertex(int face, int k);

  /** Whether this is the standard segment, triangle or tetrahedron. */
  boolean isSimplex();

  /** For a cell of a corner-point grid: the face of its hexahedron that a face is a part of. */
  default int side(int face) {
    return face;
  }

  /** For such a cell: the vertex at the k-th corner of that hexahedron. */
  default int corner(int k) {
    return k;
  }

  /** Whether nothing crosses a face, even if another cell has it too. */
  default boolean isClosed(int face) {
    return false;
  }
}
