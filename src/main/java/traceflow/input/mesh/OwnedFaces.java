package traceflow.input.mesh;

import com.carrotsearch.hppc.LongLongHashMap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.OptionalInt;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.comm.Lookup;
import traceflow.comm.MessageBuffers;
import traceflow.mesh.CellMigration;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Mesh;
import traceflow.mesh.UnionFind;
import traceflow.partition.Bisection;

/**
 * The faces of a mesh, spread over the ranks by their positions, so that each can be examined with
 * all of its cells in whatever order the file has them. A rank owns the faces whose bounding boxes
 * have their centres in its piece of space, and has a copy of each cell with such a face.
 */
final class OwnedFaces {
  /** The copies of the cells, sorted by id and with their geometry. */
  final Mesh mesh;

  final FaceMatching matching;
  final Bisection.Cuts cuts;
  private final Communicator comm;
  private final int[] owners;

  /** The id of the first cell that each rank has read, followed by the number of cells. */
  private final long[] offsets;

  /** A coordinate of each of a list of points. */
  interface Points {
    double coordinate(int k, int axis);
  }

  /** {@code cells} are this rank's block of consecutive cells. Collective. */
  OwnedFaces(Communicator comm, Mesh cells) {
    this.comm = comm;
    offsets = comm.offsets(cells.cellCount());
    double[] centers = new double[comm.size() == 1 ? 0 : 3 * cells.cellCount()];
    for (int cell = 0; cell < centers.length / 3; cell++) {
      System.arraycopy(center(box(cells, cell)), 0, centers, 3 * cell, 3);
    }
    cuts = new Bisection(comm).cuts(centers);
    CellMigration.Received copies =
        new CellMigration(comm, cells, ownersOf(cells)).addToOwners().send();
    matching = new FaceMatching(copies.mesh());
    mesh = copies.mesh().withGeometry(matching);
    owners = copies.halfFaceValues();
  }

  private int[] ownersOf(Mesh cells) {
    int[] ranks = new int[cells.halfFaceCount()];
    for (int cell = 0; cell < cells.cellCount() && comm.size() > 1; cell++) {
      for (int face = 0; face < cells.faceCount(cell); face++) {
        ranks[cells.firstHalfFace(cell) + face] = ownerOf(cells, cell, face);
      }
    }
    return ranks;
  }

  private int ownerOf(Mesh cells, int cell, int face) {
    return ownerOf(
        cells.faceVertexCount(cell, face),
        (k, axis) -> cells.coordinate(cells.faceVertex(cell, face, k), axis));
  }

  /** The rank that owns the face with these corners, in any order. */
  int ownerOf(int count, Points corners) {
    return cuts.rankAt(center(box(count, corners)));
  }

  /** A cell's minimum x, y and z, then its maximum. */
  static double[] box(Mesh cells, int cell) {
    return box(
        cells.shape(cell).vertexCount(),
        (k, axis) -> cells.coordinate(cells.vertex(cell, k), axis));
  }

  static double[] box(int count, Points points) {
    double[] box = new double[6];
    Arrays.fill(box, 0, 3, Double.POSITIVE_INFINITY);
    Arrays.fill(box, 3, 6, Double.NEGATIVE_INFINITY);
    for (int k = 0; k < count; k++) {
      for (int axis = 0; axis < 3; axis++) {
        double coordinate = points.coordinate(k, axis);
        box[axis] = Math.min(box[axis], coordinate);
        box[3 + axis] = Math.max(box[3 + axis], coordinate);
      }
    }
    return box;
  }

  private static double[] center(double[] box) {
    return new double[] {(box[0] + box[3]) / 2, (box[1] + box[4]) / 2, (box[2] + box[5]) / 2};
  }

  boolean owns(int halfFace) {
    return owners[halfFace] == comm.rank();
  }

  /** The half-faces of this rank's faces on the boundary of the whole mesh. */
  int[] boundary() {
    return Arrays.stream(matching.boundaryHalfFaces()).filter(this::owns).toArray();
  }

  /** A half-face's number within its cell. */
  int faceInCell(int halfFace) {
    return halfFace - mesh.firstHalfFace(matching.cell(halfFace));
  }

  /**
   * Returns a value for each half-face of the cells that this was made from: the one that its owner
   * gives if it is on the boundary, and otherwise 0. Collective.
   */
  int[] fromBoundary(Mesh cells, IntUnaryOperator ofHalfFace) {
    MessageBuffers buffers = new MessageBuffers(comm);
    for (int halfFace : boundary()) {
      long id = mesh.cellId(matching.cell(halfFace));
      int rank = Block.owner(offsets, id);
      buffers.add(rank, id - offsets[rank]);
      buffers.add(rank, faceInCell(halfFace));
      buffers.add(rank, ofHalfFace.applyAsInt(halfFace));
    }
    int[] values = new int[cells.halfFaceCount()];
    for (long[] words : buffers.send()) {
      for (int at = 0; at < words.length; at += 3) {
        values[cells.firstHalfFace((int) words[at]) + (int) words[at + 1]] = (int) words[at + 2];
      }
    }
    return values;
  }

  /** The first copy of a cell that no path of faces joins to the mesh's first cell. Collective. */
  OptionalInt firstDisconnectedCell() {
    UnionFind sets = new UnionFind(mesh.cellCount());
    BitSet shared = new BitSet();
    for (int halfFace = 0; halfFace < owners.length; halfFace++) {
      if (!owns(halfFace)) {
        shared.set(matching.cell(halfFace));
      } else if (matching.partner(halfFace) > halfFace) {
        sets.join(matching.cell(halfFace), matching.cell(matching.partner(halfFace)));
      }
    }
    // Each set passes on the least id that it is joined to, through the cells on several ranks.
    long[] least = IntStream.range(0, mesh.cellCount()).mapToLong(mesh::cellId).toArray();
    int[] roots = shared.stream().map(sets::least).toArray();
    Lookup copies = Lookup.hashed(comm, shared.stream().mapToLong(mesh::cellId).toArray());
    boolean hasChanged;
    do {
      long[] offered = copies.send(k -> least[roots[k]]);
      LongLongHashMap lowest = new LongLongHashMap();
      for (int k = 0; k < offered.length; k++) {
        long id = copies.received()[k];
        lowest.put(id, Math.min(offered[k], lowest.getOrDefault(id, Long.MAX_VALUE)));
      }
      long[] answers = copies.reply(k -> lowest.get(copies.received()[k]));
      hasChanged = false;
      for (int k = 0; k < roots.length; k++) {
        hasChanged |= answers[k] < least[roots[k]];
        least[roots[k]] = Math.min(least[roots[k]], answers[k]);
      }
    } while (comm.any(hasChanged));
    return IntStream.range(0, least.length).filter(cell -> least[sets.least(cell)] > 0).findFirst();
  }
}
