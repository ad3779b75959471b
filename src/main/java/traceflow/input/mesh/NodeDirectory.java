package traceflow.input.mesh;

import com.carrotsearch.hppc.BitMixer;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import com.carrotsearch.hppc.sorting.IndirectSort;
import java.util.Arrays;
import java.util.function.IntBinaryOperator;
import java.util.function.LongPredicate;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.comm.Lookup;

/**
 * The nodes of a mesh file, spread over the ranks by their tags. The ranks look up there the nodes
 * that their elements use. All methods are collective.
 */
final class NodeDirectory {
  private final Communicator comm;
  private final MeshContent content;
  private final LongIntHashMap entryOfTag;
  private final long[] tags;

  /** The bits of each entry's x, y and z. */
  private final long[][] coordinates = new long[3][];

  /**
   * The distinct nodes of a rank's elements. Those of its cells come first.
   *
   * @param points three coordinates for each, in the file's unit
   * @param vertexIds -1 for a node that no cell on any rank uses
   * @param cellNodes how many of them this rank's cells use
   * @param vertexCount that of the whole mesh
   */
  record Nodes(
      LongIntHashMap indexOfTag,
      double[] points,
      long[] vertexIds,
      int cellNodes,
      long vertexCount) {}

  /** Takes the nodes out of the content. */
  NodeDirectory(Communicator comm, MeshContent content) {
    this.comm = comm;
    this.content = content;
    Lookup definitions = Lookup.hashed(comm, content.nodeTags.toArray());
    tags = definitions.received();
    long[] positions = definitions.send(content.nodePositions::get);
    Arrays.setAll(
        coordinates,
        axis ->
            definitions.send(
                node -> Double.doubleToRawLongBits(content.points.get(3 * node + axis))));
    content.nodeTags.release();
    content.nodePositions.release();
    content.points.release();
    entryOfTag = new LongIntHashMap(tags.length);
    FirstDefect repeated = new FirstDefect(comm);
    for (int entry = 0; entry < tags.length; entry++) {
      long tag = tags[entry];
      if (!entryOfTag.putIfAbsent(tag, entry)) {
        repeated.add(
            () -> "node " + tag + " is defined twice; renumber the nodes and export the mesh again",
            positions[entry]);
      }
    }
    repeated.refuseIn(content);
  }

  /**
   * Looks up the nodes, and numbers the vertices in the order in which the cells first use them.
   */
  Nodes find(int dimension) {
    if (content.pieceTags.length > 2) {
      joinPieces();
    }
    LongIntHashMap indexOfTag = new LongIntHashMap(tags.length);
    LongArrayList used = new LongArrayList();
    list(content.byDimension.get(dimension), indexOfTag, used);
    int cellNodes = used.size();
    content.byDimension.subList(0, dimension).forEach(lower -> list(lower, indexOfTag, used));
    Lookup lookup = Lookup.hashed(comm, used.toArray());
    int[] entries = entries(lookup);
    long[] isDefined = lookup.reply(k -> entries[k] < 0 ? 0 : 1);
    if (comm.any(Arrays.stream(entries).anyMatch(entry -> entry < 0))) {
      refuseUndefined(tag -> isDefined[indexOfTag.get(tag)] == 1);
    }
    double[] points = new double[3 * used.size()];
    for (int axis = 0; axis < 3; axis++) {
      long[] bits = coordinates[axis];
      long[] answers = lookup.reply(k -> bits[entries[k]]);
      for (int node = 0; node < answers.length; node++) {
        points[3 * node + axis] = Double.longBitsToDouble(answers[node]);
      }
    }
    long[] ids = new long[used.size()];
    long vertexCount = numberVertices(lookup, entries, cellNodes, ids);
    return new Nodes(indexOfTag, points, ids, cellNodes, vertexCount);
  }

  private static void list(
      MeshContent.Elements elements, LongIntHashMap indexOfTag, LongArrayList used) {
    for (int k = 0; k < elements.nodes.size(); k++) {
      if (indexOfTag.putIfAbsent(elements.nodes.get(k), used.size())) {
        used.add(elements.nodes.get(k));
      }
    }
  }

  private int[] entries(Lookup lookup) {
    return Arrays.stream(lookup.received())
        .mapToInt(tag -> entryOfTag.getOrDefault(tag, -1))
        .toArray();
  }

  private void refuseUndefined(LongPredicate isDefined) {
    FirstDefect undefined = new FirstDefect(comm);
    for (MeshContent.Elements elements : content.byDimension) {
      for (int element = 0; element < elements.count(); element++) {
        for (long tag : elements.corners(element)) {
          if (!isDefined.test(tag)) {
            undefined.add(
                () ->
                    "an element uses node "
                        + tag
                        + ", which $Nodes does not define; export the mesh again",
                elements.positions.get(element));
          }
        }
      }
    }
    undefined.refuseIn(content);
  }

  /** The lowest rank whose cells use a node gives it its id. Returns the number of vertices. */
  private long numberVertices(Lookup lookup, int[] entries, int cellNodes, long[] ids) {
    long[] isOfCell = lookup.send(node -> node < cellNodes ? 1 : 0);
    int[] firstUses = new int[tags.length];
    Arrays.fill(firstUses, -1);
    for (int k = entries.length - 1; k >= 0; k--) {
      firstUses[entries[k]] = isOfCell[k] == 1 ? k : firstUses[entries[k]];
    }
    long[] isFirst = lookup.reply(k -> firstUses[entries[k]] == k ? 1 : 0);
    long[] offsets = comm.offsets(Arrays.stream(isFirst).sum());
    long next = offsets[comm.rank()];
    for (int node = 0; node < ids.length; node++) {
      ids[node] = isFirst[node] == 1 ? next++ : -1;
    }
    long[] given = lookup.send(node -> ids[node]);
    long[] answers =
        lookup.reply(k -> firstUses[entries[k]] < 0 ? -1 : given[firstUses[entries[k]]]);
    System.arraycopy(answers, 0, ids, 0, ids.length);
    return offsets[comm.size()];
  }

  /** Makes all elements use the same node where several pieces have one at the same point. */
  private void joinPieces() {
    long[] joined = firstTagsAtPoints();
    for (MeshContent.Elements elements : content.byDimension) {
      LongIntHashMap indexOfTag = new LongIntHashMap();
      LongArrayList used = new LongArrayList();
      list(elements, indexOfTag, used);
      Lookup lookup = Lookup.hashed(comm, used.toArray());
      int[] entries = entries(lookup);
      long[] answers = lookup.reply(k -> joined[entries[k]]);
      for (int k = 0; k < elements.nodes.size(); k++) {
        elements.nodes.set(k, answers[indexOfTag.get(elements.nodes.get(k))]);
      }
    }
  }

  /**
   * For each entry, the lowest tag at its point. A piece's second node at a point keeps its own
   * tag, so that duplicated nodes are found as in a file of one piece.
   */
  private long[] firstTagsAtPoints() {
    long[] hashes = new long[tags.length];
    Arrays.setAll(
        hashes,
        entry ->
            BitMixer.mix64(
                BitMixer.mix64(BitMixer.mix64(bits(entry, 0)) + bits(entry, 1)) + bits(entry, 2)));
    Lookup lookup = Lookup.hashed(comm, hashes);
    long[] own = lookup.send(entry -> tags[entry]);
    long[][] points = new long[3][];
    Arrays.setAll(points, axis -> lookup.send(entry -> bits(entry, axis)));
    IntBinaryOperator byPoint =
        (a, b) -> {
          int axis = points[0][a] != points[0][b] ? 0 : points[1][a] != points[1][b] ? 1 : 2;
          return Long.compare(points[axis][a], points[axis][b]);
        };
    int[] order =
        IndirectSort.mergesort(
            0,
            own.length,
            (a, b) ->
                byPoint.applyAsInt(a, b) != 0
                    ? byPoint.applyAsInt(a, b)
                    : Long.compare(own[a], own[b]));
    long[] joined = own.clone();
    for (int k = 1, first = 0; k < order.length; k++) {
      if (byPoint.applyAsInt(order[first], order[k]) != 0) {
        first = k;
      } else if (piece(own[order[k]]) != piece(own[order[k - 1]])) {
        joined[order[k]] = own[order[first]];
      }
    }
    return lookup.reply(k -> joined[k]);
  }

  /** The bits of a coordinate, with -0 as 0. */
  private long bits(int entry, int axis) {
    return Double.doubleToLongBits(Double.longBitsToDouble(coordinates[axis][entry]) + 0.0);
  }

  private int piece(long tag) {
    return Block.owner(content.pieceTags, tag);
  }
}
