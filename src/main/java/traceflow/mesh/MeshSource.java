package traceflow.mesh;

import java.util.List;
import traceflow.comm.Communicator;

/** Where a mesh comes from. */
public interface MeshSource {
  /** The mesh's size and groups, before any rank but the root holds cells. Collective. */
  MeshOutline outline(Communicator comm);

  /** The bytes for each cell that the root holds while it reads the mesh. */
  double readingBytes();

  /** What the user should know of how the mesh was read; only the root knows, once it has been. */
  default List<String> remarks() {
    return List.of();
  }

  /** A mesh of the same domain with about this many cells at most, if the source can give one. */
  default MeshSource coarsened(long cells) {
    return this;
  }

  /** This rank's slice: an even share of the cells, with consecutive ids. Collective. */
  Mesh slice(Communicator comm);
}
