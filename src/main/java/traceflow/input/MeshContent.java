package traceflow.input;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellShape;

/** The nodes, elements and groups of a mesh file, whatever its format. */
final class MeshContent {
  /** Names a place in the file, given as a format counts them. */
  interface Places {
    BadInputException mistakeAt(int position, String problem);
  }

  /** The elements of one dimension. */
  static final class Elements {
    /**
     * Each element's corners, as indices into {@link #points}; where each starts, and their count.
     */
    final IntArrayList nodes = new IntArrayList();

    final IntArrayList starts = IntArrayList.from(0);

    /** Each element's place in the file. */
    final IntArrayList positions = new IntArrayList();

    /** Each element's groups, by number. */
    final List<List<Integer>> groups = new ArrayList<>();

    /** Whether any has nodes besides its corners. */
    boolean isCurved;

    int[] corners(int element) {
      return Arrays.copyOfRange(nodes.buffer, starts.get(element), starts.get(element + 1));
    }

    int count() {
      return groups.size();
    }
  }

  /** In a name's key: it serves every dimension. */
  static final int ANY_DIMENSION = -1;

  final Places places;
  final DoubleArrayList points = new DoubleArrayList();
  final List<Elements> byDimension = Stream.generate(Elements::new).limit(4).toList();

  /** What the user should know of how the file was read. */
  final List<String> remarks = new ArrayList<>();

  /** The highest dimension of the geometry that was meshed, where the file tells. */
  int geometryDimension;

  private final Map<List<Integer>, String> names = new HashMap<>();

  MeshContent(Places places) {
    this.places = places;
  }

  void nameGroup(int dimension, int number, String name) {
    names.put(List.of(dimension, number), name);
  }

  /** A group without a name goes by its number. */
  String groupName(int dimension, int number) {
    String name =
        names.getOrDefault(
            List.of(dimension, number), names.getOrDefault(List.of(ANY_DIMENSION, number), ""));
    return name.isEmpty() ? Integer.toString(number) : name;
  }

  /** Whether groups have names, but no element is in one. */
  boolean hasLostGroups() {
    return !names.isEmpty()
        && byDimension.stream()
            .flatMap(elements -> elements.groups.stream())
            .allMatch(List::isEmpty);
  }

  /**
   * Adds an element whose corners come first. One that repeats the last is in another group too.
   */
  void add(CellShape shape, int[] nodes, List<Integer> groups, int position) {
    Elements elements = byDimension.get(shape.dimension());
    int last = elements.count() - 1;
    elements.isCurved |= nodes.length > shape.vertexCount();
    if (last >= 0
        && Arrays.equals(
            elements.nodes.buffer,
            elements.starts.get(last),
            elements.nodes.size(),
            nodes,
            0,
            shape.vertexCount())) {
      elements.groups.set(
          last,
          Stream.concat(elements.groups.get(last).stream(), groups.stream()).distinct().toList());
    } else {
      elements.nodes.add(nodes, 0, shape.vertexCount());
      elements.starts.add(elements.nodes.size());
      elements.positions.add(position);
      elements.groups.add(groups);
    }
  }
}
