package traceflow.partition;

import com.carrotsearch.hppc.LongIntHashMap;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.mesh.Mesh;

/**
 * Reduces values on the vertices that several ranks store, even where those ranks have no face in
 * common.
 */
public final class SharedVertices {
  private final int width;
  private final Halo halo;

  /**
   * The local vertex of each entry that this rank sends, and below of each entry that it receives.
   */
  private final int[] sentVertices;

  private final int[] receivedVertices;
  private final double[] entries;

  /** Collective. {@code width} is the number of values on each vertex. */
  public SharedVertices(Subdomain domain, int width) {
    this.width = width;
    Communicator comm = domain.comm();
    Mesh mesh = domain.mesh();
    MessageBuffers registrations = new MessageBuffers(comm);
    for (int vertex = 0; vertex < mesh.vertexCount(); vertex++) {
      int directoryRank = (int) (mesh.vertexId(vertex) % comm.size());
      registrations.add(directoryRank, mesh.vertexId(vertex));
      registrations.add(directoryRank, (long) comm.rank() << 32 | vertex);
    }
    // Each pair is a local vertex, and the rank and local index of a copy of it on another rank.
    long[] pairs =
        MessageBuffers.join(pairCopies(comm, MessageBuffers.join(registrations.send())).send());
    int count = pairs.length / 2;
    sentVertices =
        IntStream.range(0, count).map(k -> (int) pairs[2 * k]).sorted().distinct().toArray();
    long[] offsets = comm.offsets(sentVertices.length);
    MessageBuffers announcements = new MessageBuffers(comm);
    for (int k = 0; k < count; k++) {
      int rank = (int) (pairs[2 * k + 1] >> 32);
      announcements.add(
          rank, offsets[comm.rank()] + Arrays.binarySearch(sentVertices, (int) pairs[2 * k]));
      announcements.add(rank, pairs[2 * k + 1] & 0xffffffffL);
    }
    long[] arrived = MessageBuffers.join(announcements.send());
    Ghosts ghosts =
        Ghosts.among(
            domain.faces(),
            offsets,
            IntStream.range(0, count).mapToLong(k -> arrived[2 * k]).toArray());
    receivedVertices = new int[count];
    for (int k = 0; k < count; k++) {
      receivedVertices[ghosts.localIndex(arrived[2 * k]) - sentVertices.length] =
          (int) arrived[2 * k + 1];
    }
    halo = ghosts.halo(width);
    entries = new double[width * (sentVertices.length + count)];
  }

  /**
   * Runs on a vertex's directory rank (its id modulo the number of ranks), and tells each rank with
   * a copy of the vertex about all other copies.
   */
  private static MessageBuffers pairCopies(Communicator comm, long[] registrations) {
    MessageBuffers buffers = new MessageBuffers(comm);
    LongIntHashMap latest = new LongIntHashMap();
    int[] earlier = new int[registrations.length / 2];
    for (int k = 0; k < earlier.length; k++) {
      earlier[k] = latest.getOrDefault(registrations[2 * k], -1);
      latest.put(registrations[2 * k], k);
      for (int other = earlier[k]; other >= 0; other = earlier[other]) {
        addPair(buffers, registrations[2 * k + 1], registrations[2 * other + 1]);
        addPair(buffers, registrations[2 * other + 1], registrations[2 * k + 1]);
      }
    }
    return buffers;
  }

  private static void addPair(MessageBuffers buffers, long copy, long other) {
    buffers.add((int) (copy >> 32), copy & 0xffffffffL);
    buffers.add((int) (copy >> 32), other);
  }

  /** Replaces each value by its maximum over all ranks that store the vertex. Collective. */
  public void maximize(double[] values) {
    for (int k = 0; k < sentVertices.length; k++) {
      System.arraycopy(values, sentVertices[k] * width, entries, k * width, width);
    }
    halo.update(entries);
    for (int k = 0; k < receivedVertices.length * width; k++) {
      int at = receivedVertices[k / width] * width + k % width;
      values[at] = Math.max(values[at], entries[sentVertices.length * width + k]);
    }
  }
}
