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
 * A graph partition by METIS. METIS is serial, so the root rank partitions the cells of the coarse
 * mesh. A face goes to the rank of its first cell, and refined cells and faces inherit their
 * parents' ranks.
 */
record GraphPartition(int[] cellRanks, int[] halfFaceRanks) implements FacePartition {
  /** With fewer cells per part than this, METIS leaves parts empty and prints a warning. */
  private static final int MIN_PART_CELLS = 4;

  static GraphPartition of(Communicator comm, Mesh slice) {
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
    int[] halfFaceRanks = new int[slice.halfFaceCount()];
    int at = 0;
    for (int cell = 0; cell < slice.cellCount(); cell++) {
      cellRanks[cell] = (int) words[at++];
      for (int halfFace = slice.firstHalfFace(cell);
          halfFace < slice.firstHalfFace(cell + 1);
          halfFace++) {
        halfFaceRanks[halfFace] = (int) words[at++];
      }
    }
    return new GraphPartition(cellRanks, halfFaceRanks);
  }

  private static void partition(Mesh whole, int ranks, MessageBuffers buffers) {
    FaceMatching faces = new FaceMatching(whole);
    int[] cellOf = whole.cellOfHalfFaces();
    int[] starts = new int[whole.cellCount() + 1];
    IntArrayList neighbors = new IntArrayList();
    int[] lastListedBy = new int[whole.cellCount()];
    Arrays.fill(lastListedBy, -1);
    for (int halfFace = 0; halfFace < cellOf.length; halfFace++) {
      int partner = faces.partner(halfFace);
      // Two polytopes may have several faces in common, but METIS allows no repeated edges.
      if (partner != FaceMatching.NONE && lastListedBy[cellOf[partner]] != cellOf[halfFace]) {
        lastListedBy[cellOf[partner]] = cellOf[halfFace];
        neighbors.add(cellOf[partner]);
      }
      starts[cellOf[halfFace] + 1] = neighbors.size();
    }
    int partCount = Math.max(1, Math.min(ranks, whole.cellCount() / MIN_PART_CELLS));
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
  public FacePartition refined(Refinement refinement) {
    int[] cells = Arrays.stream(refinement.parentCells()).map(cell -> cellRanks[cell]).toArray();
    int[] cellOf = refinement.fine().cellOfHalfFaces();
    int[] parents = refinement.parentHalfFaces();
    int[] halfFaces = new int[parents.length];
    Arrays.setAll(
        halfFaces,
        halfFace ->
            parents[halfFace] < 0 ? cells[cellOf[halfFace]] : halfFaceRanks[parents[halfFace]]);
    return new GraphPartition(cells, halfFaces);
  }

  @Override
  public int[] owners(Mesh slice) {
    return halfFaceRanks;
  }
}
