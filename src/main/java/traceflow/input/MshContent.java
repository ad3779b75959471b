package traceflow.input;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** The nodes, elements and groups of a Gmsh file, whatever its version. */
final class MshContent {
  /** The elements of one dimension. */
  static final class Elements {
    /**
     * Each element's corners, as indices into {@link #points}; where each starts, and their count.
     */
    final IntArrayList nodes = new IntArrayList();

    final IntArrayList starts = IntArrayList.from(0);

    /** Each element's place in the file. */
    final IntArrayList positions = new IntArrayList();

    /** Each element's physical groups, by number. */
    final List<List<Integer>> groups = new ArrayList<>();

    int[] corners(int element) {
      return Arrays.copyOfRange(nodes.buffer, starts.get(element), starts.get(element + 1));
    }

    int count() {
      return groups.size();
    }
  }

  final DoubleArrayList points = new DoubleArrayList();
  final List<Elements> byDimension = Stream.generate(Elements::new).limit(4).toList();

  private final MshScanner in;
  private final LongIntHashMap nodeOfTag = new LongIntHashMap();
  private final Map<List<Integer>, String> names = new HashMap<>();

  MshContent(MshScanner in) {
    this.in = in;
  }

  void nameGroup(int dimension, int number, String name) {
    names.put(List.of(dimension, number), name);
  }

  /** A group without a name goes by its number. */
  String groupName(int dimension, int number) {
    String name = names.getOrDefault(List.of(dimension, number), "");
    return name.isEmpty() ? Integer.toString(number) : name;
  }

  /** Reads a node's coordinates. */
  void readNode(long tag) {
    if (!nodeOfTag.putIfAbsent(tag, points.size() / 3)) {
      throw in.mistake(
          "node " + tag + " is defined twice; renumber the nodes and export the mesh again");
    }
    for (int axis = 0; axis < 3; axis++) {
      double coordinate = in.real();
      if (!Double.isFinite(coordinate)) {
        throw in.mistake("node " + tag + " has a coordinate that is not finite; mesh it again");
      }
      points.add(coordinate);
    }
  }

  /**
   * Reads an element's nodes. One that repeats the last is in another group too, as in version 2.
   */
  void readElement(MshType type, List<Integer> groups, LongSupplier nodeTags) {
    Elements elements = byDimension.get(type.dimension());
    int position = in.position();
    int first = elements.nodes.size();
    for (int k = 0; k < type.nodes(); k++) {
      long tag = nodeTags.getAsLong();
      int node = nodeOfTag.getOrDefault(tag, -1);
      if (node < 0) {
        throw in.mistake(
            "an element uses node "
                + tag
                + ", which $Nodes does not define; export the mesh again");
      }
      elements.nodes.add(node);
    }
    elements.nodes.resize(first + type.corners());
    int[] nodes = elements.nodes.buffer;
    int last = elements.count() == 0 ? -1 : elements.starts.get(elements.count() - 1);
    if (last >= 0 && Arrays.equals(nodes, last, first, nodes, first, elements.nodes.size())) {
      elements.nodes.resize(first);
      List<Integer> earlier = elements.groups.get(elements.count() - 1);
      elements.groups.set(
          elements.count() - 1, Stream.concat(earlier.stream(), groups.stream()).toList());
    } else {
      elements.starts.add(elements.nodes.size());
      elements.positions.add(position);
      elements.groups.add(groups);
    }
  }
}
