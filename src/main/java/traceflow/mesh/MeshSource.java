package traceflow.mesh;

import java.util.List;
import java.util.Optional;
import traceflow.comm.Communicator;

/** A source of a mesh, such as a generated box or a file. */
public interface MeshSource {
  /** The mesh's size and groups, which are known before its cells are distributed. Collective. */
  MeshOutline outline(Communicator comm);

  /** The number of values that an array needs for its cells, inactive ones too. Collective. */
  default long inputCellCount(Communicator comm) {
    return outline(comm).cellCount();
  }

  /** The numbering of the cells by i, j and k, if they have one. */
  default Optional<LogicalGrid> grid() {
    return Optional.empty();
  }

  /** The peak memory of a rank while it reads the mesh, in bytes for each cell of its slice. */
  double readingBytes();

  /** Notes for the user on how the mesh was read. There are none before it has been read. */
  default List<String> notes() {
    return List.of();
  }

  /**
   * A mesh of the same domain with at most this many cells; or this one, if it cannot be coarsened.
   */
  default MeshSource coarsened(long cells) {
    return this;
  }

  /**
   * This rank's slice: a block of cells with consecutive ids, about equally long on all ranks.
   * Collective.
   */
  Mesh slice(Communicator comm);

  /**
   * The corners of a group's faces inside the mesh, as x, y and z of each. Call it once the mesh
   * has been read.
   */
  default List<double[]> innerFaces(String group) {
    return List.of();
  }
}
