package traceflow.partition;

import traceflow.comm.Communicator;
import traceflow.mesh.CellMigration;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshSource;
import traceflow.mesh.Refinement;

/** Turns a mesh source into subdomains: distribute, refine, group the faces, send the cells. */
public final class Decomposition {
  /** Slices are evened out after each refinement until they have this many cells. */
  private static final int EVEN_SLICE = 64;

  private Decomposition() {}

  /** This rank's subdomain of the source's mesh, refined {@code refinements} times. Collective. */
  public static Subdomain of(
      Communicator comm, MeshSource source, int refinements, PartitionSettings settings) {
    Mesh slice = source.slice(comm);
    settings.requireFit(comm.size(), slice.dimension());
    int left = refinements;
    for (; left > 0 && slice.outline().cellCount() < (long) EVEN_SLICE * comm.size(); left--) {
      slice = CellMigration.intoSlices(comm, Refinement.of(comm, slice).fine());
    }
    FaceGroups groups =
        switch (settings.method()) {
          case RECTANGLES -> new Rectangles(comm, settings.rectangles());
          case BISECTION -> new Bisection(comm);
          case METIS -> GraphGroups.of(comm, slice);
        };
    for (; left > 0; left--) {
      Refinement refinement = Refinement.of(comm, slice);
      groups = groups.refined(refinement);
      slice = refinement.fine();
    }
    CellMigration.Delivery stored = sendToOwners(comm, slice, groups.owners(slice));
    return new FaceNumbering(comm, stored.mesh(), stored.halfFaceValues())
        .subdomain(settings.exchange());
  }

  /** Sends each cell to every rank that owns one of its faces. */
  private static CellMigration.Delivery sendToOwners(Communicator comm, Mesh slice, int[] owners) {
    CellMigration migration = new CellMigration(comm, slice, owners);
    for (int cell = 0; cell < slice.cellCount(); cell++) {
      for (int halfFace = slice.firstHalfFace(cell);
          halfFace < slice.firstHalfFace(cell + 1);
          halfFace++) {
        if (isFirstOfOwner(owners, slice.firstHalfFace(cell), halfFace)) {
          migration.add(cell, owners[halfFace]);
        }
      }
    }
    return migration.send();
  }

  /** Whether no earlier slot of the same cell has this slot's owner. */
  static boolean isFirstOfOwner(int[] owners, int firstHalfFace, int halfFace) {
    for (int earlier = firstHalfFace; earlier < halfFace; earlier++) {
      if (owners[earlier] == owners[halfFace]) {
        return false;
      }
    }
    return true;
  }
}
