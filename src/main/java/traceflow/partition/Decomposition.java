package traceflow.partition;

import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.MeshSource;
import traceflow.mesh.Refinement;
import traceflow.mesh.Shipment;

/** Turns a mesh source into subdomains: distribute, refine, group the faces, send the cells. */
public final class Decomposition {
  /** Slices are evened out after each refinement until they have this many cells. */
  private static final int EVEN_SLICE = 64;

  /** Keeps a rank's matrix values, some 50 a cell, within reach of an int index. */
  private static final long MAX_CELLS_PER_RANK = 30_000_000;

  private Decomposition() {}

  /** This rank's subdomain of the source's mesh, refined {@code refinements} times. Collective. */
  public static Subdomain of(
      Communicator comm, MeshSource source, int refinements, PartitionSettings settings) {
    Mesh slice = source.slice(comm);
    checkSize(comm, slice.outline(), refinements);
    int left = refinements;
    for (; left > 0 && slice.outline().cellCount() < (long) EVEN_SLICE * comm.size(); left--) {
      slice = Shipment.intoSlices(comm, Refinement.of(comm, slice).fine());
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
    Shipment.Delivery stored = sendToOwners(comm, slice, groups.owners(slice));
    return new FaceNumbering(comm, stored.mesh(), stored.slotValues())
        .subdomain(settings.exchange());
  }

  private static void checkSize(Communicator comm, MeshOutline outline, int refinements) {
    double cells = Math.scalb((double) outline.cellCount(), outline.dimension() * refinements);
    if (cells > (double) MAX_CELLS_PER_RANK * comm.size()) {
      throw new BadInputException(
              "mesh.refine = %d gives %s cells, over the limit of %d a rank; refine less, or use more ranks"
                  .formatted(refinements, Numbers.rounded(cells, 3), MAX_CELLS_PER_RANK))
          .onAllRanks();
    }
  }

  /** Sends each cell to every rank that owns one of its faces. */
  private static Shipment.Delivery sendToOwners(Communicator comm, Mesh slice, int[] owners) {
    Shipment shipment = new Shipment(comm, slice, owners);
    for (int cell = 0; cell < slice.cellCount(); cell++) {
      for (int slot = slice.firstSlot(cell); slot < slice.firstSlot(cell + 1); slot++) {
        if (isFirstOfOwner(owners, slice.firstSlot(cell), slot)) {
          shipment.add(cell, owners[slot]);
        }
      }
    }
    return shipment.send();
  }

  /** Whether no earlier slot of the same cell has this slot's owner. */
  static boolean isFirstOfOwner(int[] owners, int firstSlot, int slot) {
    for (int earlier = firstSlot; earlier < slot; earlier++) {
      if (owners[earlier] == owners[slot]) {
        return false;
      }
    }
    return true;
  }
}
