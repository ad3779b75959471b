package traceflow.partition;

import com.carrotsearch.hppc.LongIntHashMap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.halo.ExchangeMode;
import traceflow.comm.halo.Ghosts;
import traceflow.linalg.Graph;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Mesh;

/**
 * Numbers the faces of a rank's cells. The owned faces come first, in reverse Cuthill-McKee order,
 * which keeps neighbours close in memory and suits ILU(0). The ghost faces follow.
 *
 * <p>An impermeable inner face becomes two boundary faces, one for each of its cells.
 */
final class FaceNumbering {
  private final Communicator comm;

  /**
   * The cells are sorted by global id, so the lower of a face's two half-faces belongs to its first
   * cell.
   */
  private final Mesh mesh;

  private final int[] owners;

  /**
   * The local face number of each half-face; -1 for a ghost face until its owner has sent the
   * number.
   */
  private final int[] faces;

  /** Whether each half-face belongs to its face's first cell. */
  private final boolean[] isFirst;

  /** The half-faces of the impermeable faces. */
  private final BitSet impermeable;

  private int ownedCount;

  FaceNumbering(Communicator comm, Mesh mesh, int[] owners, BitSet impermeable) {
    this.impermeable = impermeable;
    this.comm = comm;
    this.mesh = mesh;
    this.owners = owners;
    faces = new int[mesh.halfFaceCount()];
    isFirst = new boolean[mesh.halfFaceCount()];
  }

  Subdomain subdomain(ExchangeMode exchange) {
    numberOwnedFaces();
    int[] order = keepsOrder() ? IntStream.range(0, mesh.cellCount()).toArray() : cellOrder();
    long[] offsets = comm.offsets(ownedCount);
    Ghosts ghosts = new Ghosts(comm, exchange, offsets, numberGhosts(offsets[comm.rank()]));

    int[] orderedFaces = new int[faces.length];
    byte[] signs = new byte[faces.length];
    BitSet impermeableFaces = new BitSet();
    impermeable.stream()
        .map(halfFace -> faces[halfFace])
        .filter(face -> face < ownedCount)
        .forEach(impermeableFaces::set);
    int next = 0;
    for (int cell : order) {
      for (int halfFace = mesh.firstHalfFace(cell);
          halfFace < mesh.firstHalfFace(cell + 1);
          halfFace++, next++) {
        orderedFaces[next] = faces[halfFace];
        signs[next] = (byte) (isFirst[halfFace] ? 1 : -1);
      }
    }
    return new Subdomain(mesh.reordered(order), ghosts, orderedFaces, signs, impermeableFaces);
  }

  /**
   * A corner-point grid keeps its own order, in which every column runs from top to bottom. ILU(0)
   * is then exact along the columns, where thin layers couple the cells most strongly.
   */
  private boolean keepsOrder() {
    return mesh.outline().isCornerPoint();
  }

  private void numberOwnedFaces() {
    FaceMatching matching = new FaceMatching(mesh);
    for (int halfFace = 0; halfFace < faces.length; halfFace++) {
      int partner = matching.partner(halfFace);
      if (partner != FaceMatching.NONE && impermeable.get(partner) != impermeable.get(halfFace)) {
        impermeable.set(halfFace);
        impermeable.set(partner);
      }
      isFirst[halfFace] =
          partner == FaceMatching.NONE || halfFace < partner || impermeable.get(halfFace);
      faces[halfFace] =
          owners[halfFace] != comm.rank() ? -1 : isFirst[halfFace] ? ownedCount++ : faces[partner];
    }
    if (keepsOrder()) {
      return;
    }
    int[] newNumbers =
        Graph.ofCliques(ownedCount, mesh.cellCount(), mesh::firstHalfFace, faces)
            .reverseCuthillMcKee();
    Arrays.setAll(faces, halfFace -> faces[halfFace] < 0 ? -1 : newNumbers[faces[halfFace]]);
  }

  /**
   * Orders the cells by their lowest owned face, so that a loop over cells also visits the faces
   * nearly in order.
   */
  private int[] cellOrder() {
    long[] keys = new long[mesh.cellCount()];
    for (int cell = 0; cell < keys.length; cell++) {
      int lowest = ownedCount;
      for (int halfFace = mesh.firstHalfFace(cell);
          halfFace < mesh.firstHalfFace(cell + 1);
          halfFace++) {
        lowest = faces[halfFace] < 0 ? lowest : Math.min(lowest, faces[halfFace]);
      }
      keys[cell] = (long) lowest << 32 | cell;
    }
    Arrays.sort(keys);
    return Arrays.stream(keys).mapToInt(key -> (int) key).toArray();
  }

  /**
   * Sends the global numbers of a cell's owned faces to the other ranks that store the cell.
   * Returns the sorted global numbers of this rank's ghost faces.
   */
  private long[] numberGhosts(long firstGlobal) {
    MessageBuffers buffers = new MessageBuffers(comm);
    LongIntHashMap sharedCells = new LongIntHashMap();
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      int first = mesh.firstHalfFace(cell);
      for (int halfFace = first; halfFace < mesh.firstHalfFace(cell + 1); halfFace++) {
        if (owners[halfFace] != comm.rank() && isFirstOfOwner(first, halfFace)) {
          sharedCells.put(mesh.cellId(cell), cell);
          addFaceNumbers(cell, owners[halfFace], firstGlobal, buffers);
        }
      }
    }
    long[] words = MessageBuffers.join(buffers.send());
    long[] ghosts =
        IntStream.range(0, words.length / 4)
            .mapToLong(i -> words[4 * i + 2])
            .sorted()
            .distinct()
            .toArray();
    for (int at = 0; at < words.length; at += 4) {
      int halfFace = mesh.firstHalfFace(sharedCells.get(words[at])) + (int) words[at + 1];
      faces[halfFace] = ownedCount + Arrays.binarySearch(ghosts, words[at + 2]);
      isFirst[halfFace] = words[at + 3] == 1;
    }
    return ghosts;
  }

  /**
   * Queues four words for each owned face: the cell's id, the face's position in the cell, its
   * global number, and 1 if the cell is its first.
   */
  private void addFaceNumbers(int cell, int rank, long firstGlobal, MessageBuffers buffers) {
    for (int face = 0; face < mesh.faceCount(cell); face++) {
      int halfFace = mesh.firstHalfFace(cell) + face;
      if (owners[halfFace] == comm.rank()) {
        buffers.add(rank, mesh.cellId(cell));
        buffers.add(rank, face);
        buffers.add(rank, firstGlobal + faces[halfFace]);
        buffers.add(rank, isFirst[halfFace] ? 1 : 0);
      }
    }
  }

  /** Whether this is the first half-face of its cell that has this owner. */
  private boolean isFirstOfOwner(int firstHalfFace, int halfFace) {
    for (int earlier = firstHalfFace; earlier < halfFace; earlier++) {
      if (owners[earlier] == owners[halfFace]) {
        return false;
      }
    }
    return true;
  }
}
