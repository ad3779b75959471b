package traceflow.mesh;

import traceflow.comm.Communicator;

/** Where a mesh comes from. */
public interface MeshSource {
  /** This rank's slice: an even share of the cells, with consecutive ids. Collective. */
  Mesh slice(Communicator comm);
}
