package traceflow.partition;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.mesh.CellMigration;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Mesh;
import traceflow.mesh.Refinement;

/**
 * Groups from METIS. METIS is serial, so the root partitions the cells of the coarse mesh; a face
 * goes with the first of its cells, and refinement hands the groups down.
 */
record GraphGroups(int[] cellRanks, int[] slotRanks) implements FaceGroups {
  /** With fewer cells to a part than this, METIS leaves parts empty and says so on the terminal. */
  private static final int LEAST_PART = 4;

  static GraphGroups of(Communicator comm, Mesh slice) {
    Mesh whole = CellMigration.ontoRoot(comm, slice);
    MessageBuffers buffers = new MessageBuffers(comm);
    comm.runCollectively(
        () -> {
          if (comm.isRoot()) {
            partition(whole, comm.size(), buffers);
          }
        });
    long[] words = buffers.send()[0];
    int[] cellRanks = new int[slice.cellCount()];
    int[] slotRanks = new int[slice.halfFaceCount()];
    int at = 0;
    for (int cell = 0; cell < slice.cellCount(); cell++) {
      cellRanks[cell] = (int) words[at++];
      for (int halfFace = slice.firstHalfFace(cell);
          halfFace < slice.firstHalfFace(cell + 1);
          halfFace++) {
        slotRanks[halfFace] = (int) words[at++];
      }
    }
    return new GraphGroups(cellRanks, slotRanks);
  }

  private static void partition(Mesh whole, int ranks, MessageBuffers buffers) {
    FaceMatching faces = new FaceMatching(whole);
    int[] cellOf = whole.cellOfHalfFaces();
    int[] starts = new int[whole.cellCount() + 1];
    IntArrayList neighbors = new IntArrayList();
    for (int halfFace = 0; halfFace < cellOf.length; halfFace++) {
      if (faces.partner(halfFace) != FaceMatching.NONE) {
        neighbors.add(cellOf[faces.partner(halfFace)]);
      }
      starts[cellOf[halfFace] + 1] = neighbors.size();
    }
    int partCount = Math.max(1, Math.min(ranks, whole.cellCount() / LEAST_PART));
    int[] parts = Metis.load().partition(starts, neighbors.toArray(), partCount);
    for (int cell = 0; cell < whole.cellCount(); cell++) {
      int holder = whole.outline().sliceOf(cell, ranks);
      buffers.add(holder, parts[cell]);
      for (int halfFace = whole.firstHalfFace(cell);
          halfFace < whole.firstHalfFace(cell + 1);
          halfFace++) {
        int partner = faces.partner(halfFace);
        buffers.add(
            holder, parts[partner == FaceMatching.NONE ? cell : Math.min(cell, cellOf[partner])]);
      }
    }
  }

  @Override
  public FaceGroups refined(Refinement refinement) {
    int[] cells = Arrays.stream(refinement.parentCells()).map(cell -> cellRanks[cell]).toArray();
    int[] cellOf = refinement.fine().cellOfHalfFaces();
    int[] parents = refinement.parentSlots();
    int[] halfFaces = new int[parents.length];
    Arrays.setAll(
        halfFaces,
        halfFace -> parents[halfFace] < 0 ? cells[cellOf[halfFace]] : slotRanks[parents[halfFace]]);
    return new GraphGroups(cells, halfFaces);
  }

  @Override
  public int[] owners(Mesh slice) {
    return slotRanks;
  }
}
