package traceflow.partition;

import com.carrotsearch.hppc.LongIntHashMap;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.mesh.Mesh;

/** Combines values on the vertices that several ranks store, whether or not they share a face. */
public final class SharedVertices {
  private final int width;
  private final Halo halo;

  /** The vertex of each entry that this rank offers, and of each that it takes. */
  private final int[] offered;

  private final int[] taken;
  private final double[] entries;

  /** Collective. {@code width} is the count of numbers on a vertex. */
  public SharedVertices(Subdomain domain, int width) {
    this.width = width;
    Communicator comm = domain.comm();
    Mesh mesh = domain.mesh();
    MessageBuffers claims = new MessageBuffers(comm);
    for (int vertex = 0; vertex < mesh.vertexCount(); vertex++) {
      int home = (int) (mesh.vertexId(vertex) % comm.size());
      claims.add(home, mesh.vertexId(vertex));
      claims.add(home, (long) comm.rank() << 32 | vertex);
    }
    // Pairs of a vertex here, and its rank and number elsewhere.
    long[] pairs = MessageBuffers.join(introduce(comm, MessageBuffers.join(claims.send())).send());
    int count = pairs.length / 2;
    offered = IntStream.range(0, count).map(k -> (int) pairs[2 * k]).sorted().distinct().toArray();
    long[] offsets = comm.offsets(offered.length);
    MessageBuffers offers = new MessageBuffers(comm);
    for (int k = 0; k < count; k++) {
      int rank = (int) (pairs[2 * k + 1] >> 32);
      offers.add(rank, offsets[comm.rank()] + Arrays.binarySearch(offered, (int) pairs[2 * k]));
      offers.add(rank, pairs[2 * k + 1] & 0xffffffffL);
    }
    long[] arrived = MessageBuffers.join(offers.send());
    Ghosts ghosts =
        Ghosts.among(
            domain.faces(),
            offsets,
            IntStream.range(0, count).mapToLong(k -> arrived[2 * k]).toArray());
    taken = new int[count];
    for (int k = 0; k < count; k++) {
      taken[ghosts.localIndex(arrived[2 * k]) - offered.length] = (int) arrived[2 * k + 1];
    }
    halo = ghosts.halo(width);
    entries = new double[width * (offered.length + count)];
  }

  /** Tells each holder of a vertex of all the others. */
  private static MessageBuffers introduce(Communicator comm, long[] claims) {
    MessageBuffers buffers = new MessageBuffers(comm);
    LongIntHashMap latest = new LongIntHashMap();
    int[] earlier = new int[claims.length / 2];
    for (int k = 0; k < earlier.length; k++) {
      earlier[k] = latest.getOrDefault(claims[2 * k], -1);
      latest.put(claims[2 * k], k);
      for (int other = earlier[k]; other >= 0; other = earlier[other]) {
        tell(buffers, claims[2 * k + 1], claims[2 * other + 1]);
        tell(buffers, claims[2 * other + 1], claims[2 * k + 1]);
      }
    }
    return buffers;
  }

  private static void tell(MessageBuffers buffers, long holder, long other) {
    buffers.add((int) (holder >> 32), holder & 0xffffffffL);
    buffers.add((int) (holder >> 32), other);
  }

  /** Raises each vertex's numbers to the greatest that any rank has. Collective. */
  public void maximize(double[] values) {
    for (int k = 0; k < offered.length; k++) {
      System.arraycopy(values, offered[k] * width, entries, k * width, width);
    }
    halo.update(entries);
    for (int k = 0; k < taken.length * width; k++) {
      int at = taken[k / width] * width + k % width;
      values[at] = Math.max(values[at], entries[offered.length * width + k]);
    }
  }
}
