package traceflow.partition;

import com.carrotsearch.hppc.LongIntHashMap;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.ExchangeMode;
import traceflow.comm.Ghosts;
import traceflow.comm.Parcels;
import traceflow.linalg.Graph;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Mesh;

/**
 * Numbers the faces of a rank's cells: its own in reverse Cuthill-McKee order, which keeps
 * neighbours close in memory and suits ILU(0), and then the ghosts.
 */
final class FaceNumbering {
  private final Communicator comm;

  /** The cells, in order of id; so of a face's two slots, the lower is on the lower id. */
  private final Mesh mesh;

  private final int[] owners;

  /** By slot: the face's local number, or -1 while a ghost is unknown. */
  private final int[] faces;

  private final boolean[] isFirst;
  private int ownedCount;

  FaceNumbering(Communicator comm, Mesh mesh, int[] owners) {
    this.comm = comm;
    this.mesh = mesh;
    this.owners = owners;
    faces = new int[mesh.slotCount()];
    isFirst = new boolean[mesh.slotCount()];
  }

  Subdomain subdomain(ExchangeMode exchange) {
    numberOwnedFaces();
    int[] order = cellOrder();
    long[] offsets = comm.offsets(ownedCount);
    Ghosts ghosts = new Ghosts(comm, exchange, offsets, numberGhosts(offsets[comm.rank()]));

    int[] orderedFaces = new int[faces.length];
    byte[] signs = new byte[faces.length];
    int next = 0;
    for (int cell : order) {
      for (int slot = mesh.firstSlot(cell); slot < mesh.firstSlot(cell + 1); slot++, next++) {
        orderedFaces[next] = faces[slot];
        signs[next] = (byte) (isFirst[slot] ? 1 : -1);
      }
    }
    return new Subdomain(mesh.reordered(order), ghosts, orderedFaces, signs);
  }

  private void numberOwnedFaces() {
    FaceMatching matching = new FaceMatching(mesh);
    for (int slot = 0; slot < faces.length; slot++) {
      int partner = matching.partner(slot);
      isFirst[slot] = partner == FaceMatching.NONE || slot < partner;
      faces[slot] =
          owners[slot] != comm.rank() ? -1 : isFirst[slot] ? ownedCount++ : faces[partner];
    }
    int[] places =
        Graph.ofCliques(ownedCount, mesh.cellCount(), mesh::firstSlot, faces).bandOrder();
    Arrays.setAll(faces, slot -> faces[slot] < 0 ? -1 : places[faces[slot]]);
  }

  /** Cells follow their lowest owned face, so that a sweep over cells is one over faces too. */
  private int[] cellOrder() {
    long[] keys = new long[mesh.cellCount()];
    for (int cell = 0; cell < keys.length; cell++) {
      int lowest = ownedCount;
      for (int slot = mesh.firstSlot(cell); slot < mesh.firstSlot(cell + 1); slot++) {
        lowest = faces[slot] < 0 ? lowest : Math.min(lowest, faces[slot]);
      }
      keys[cell] = (long) lowest << 32 | cell;
    }
    Arrays.sort(keys);
    return Arrays.stream(keys).mapToInt(key -> (int) key).toArray();
  }

  /** Tells the other holders of each cell the global numbers of its faces; returns the ghosts'. */
  private long[] numberGhosts(long firstGlobal) {
    Parcels parcels = new Parcels(comm);
    LongIntHashMap sharedCells = new LongIntHashMap();
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      int first = mesh.firstSlot(cell);
      for (int slot = first; slot < mesh.firstSlot(cell + 1); slot++) {
        if (owners[slot] != comm.rank() && Decomposition.isFirstOfOwner(owners, first, slot)) {
          sharedCells.put(mesh.cellId(cell), cell);
          announce(cell, owners[slot], firstGlobal, parcels);
        }
      }
    }
    long[] words = Parcels.join(parcels.send());
    long[] ghosts =
        IntStream.range(0, words.length / 4)
            .mapToLong(i -> words[4 * i + 2])
            .sorted()
            .distinct()
            .toArray();
    for (int at = 0; at < words.length; at += 4) {
      int slot = mesh.firstSlot(sharedCells.get(words[at])) + (int) words[at + 1];
      faces[slot] = ownedCount + Arrays.binarySearch(ghosts, words[at + 2]);
      isFirst[slot] = words[at + 3] == 1;
    }
    return ghosts;
  }

  private void announce(int cell, int rank, long firstGlobal, Parcels parcels) {
    for (int face = 0; face < mesh.faceCount(cell); face++) {
      int slot = mesh.firstSlot(cell) + face;
      if (owners[slot] == comm.rank()) {
        parcels.add(rank, mesh.cellId(cell));
        parcels.add(rank, face);
        parcels.add(rank, firstGlobal + faces[slot]);
        parcels.add(rank, isFirst[slot] ? 1 : 0);
      }
    }
  }
}
