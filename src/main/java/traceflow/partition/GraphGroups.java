package traceflow.partition;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.comm.Parcels;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Mesh;
import traceflow.mesh.Refinement;
import traceflow.mesh.Shipment;

/**
 * Groups from METIS. METIS is serial, so the root partitions the cells of the coarse mesh; a face
 * goes with the first of its cells, and refinement hands the groups down.
 */
record GraphGroups(int[] cellRanks, int[] slotRanks) implements FaceGroups {
  /** With fewer cells to a part than this, METIS leaves parts empty and says so on the terminal. */
  private static final int LEAST_PART = 4;

  static GraphGroups of(Communicator comm, Mesh slice) {
    Mesh whole = Shipment.ontoRoot(comm, slice);
    Parcels parcels = new Parcels(comm);
    comm.together(
        () -> {
          if (comm.isRoot()) {
            partition(whole, comm.size(), parcels);
          }
        });
    long[] words = parcels.send()[0];
    int[] cellRanks = new int[slice.cellCount()];
    int[] slotRanks = new int[slice.slotCount()];
    int at = 0;
    for (int cell = 0; cell < slice.cellCount(); cell++) {
      cellRanks[cell] = (int) words[at++];
      for (int slot = slice.firstSlot(cell); slot < slice.firstSlot(cell + 1); slot++) {
        slotRanks[slot] = (int) words[at++];
      }
    }
    return new GraphGroups(cellRanks, slotRanks);
  }

  private static void partition(Mesh whole, int ranks, Parcels parcels) {
    FaceMatching faces = new FaceMatching(whole);
    int[] cellOf = whole.cellOfSlots();
    int[] starts = new int[whole.cellCount() + 1];
    IntArrayList neighbors = new IntArrayList();
    for (int slot = 0; slot < cellOf.length; slot++) {
      if (faces.partner(slot) != FaceMatching.NONE) {
        neighbors.add(cellOf[faces.partner(slot)]);
      }
      starts[cellOf[slot] + 1] = neighbors.size();
    }
    int partCount = Math.max(1, Math.min(ranks, whole.cellCount() / LEAST_PART));
    int[] parts = Metis.load().partition(starts, neighbors.toArray(), partCount);
    for (int cell = 0; cell < whole.cellCount(); cell++) {
      int holder = whole.outline().sliceOf(cell, ranks);
      parcels.add(holder, parts[cell]);
      for (int slot = whole.firstSlot(cell); slot < whole.firstSlot(cell + 1); slot++) {
        int partner = faces.partner(slot);
        parcels.add(
            holder, parts[partner == FaceMatching.NONE ? cell : Math.min(cell, cellOf[partner])]);
      }
    }
  }

  @Override
  public FaceGroups refined(Refinement refinement) {
    int[] cells = Arrays.stream(refinement.parentCells()).map(cell -> cellRanks[cell]).toArray();
    int[] cellOf = refinement.fine().cellOfSlots();
    int[] parents = refinement.parentSlots();
    int[] slots = new int[parents.length];
    Arrays.setAll(
        slots, slot -> parents[slot] < 0 ? cells[cellOf[slot]] : slotRanks[parents[slot]]);
    return new GraphGroups(cells, slots);
  }

  @Override
  public int[] owners(Mesh slice) {
    return slotRanks;
  }
}
