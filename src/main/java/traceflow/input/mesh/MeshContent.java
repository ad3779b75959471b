package traceflow.input.mesh;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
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

    private void append(int[] corners, int count, List<Integer> ownGroups, int position) {
      nodes.add(corners, 0, count);
      starts.add(nodes.size());
      positions.add(position);
      groups.add(ownGroups);
    }

    int count() {
      return groups.size();
    }
  }

  /** In a name's key: it serves every dimension. */
  static final int ANY_DIMENSION = -1;

  /** The advice on values that a mesh file holds beside its cells. */
  static final String GIVE_VALUES =
      "a case takes values for each cell from a keyword, CSV or HDF5 file";

  final Places places;
  final DoubleArrayList points = new DoubleArrayList();
  final List<Elements> byDimension = Stream.generate(Elements::new).limit(4).toList();

  /** What the user should know of how the file was read. */
  final Set<String> remarks = new LinkedHashSet<>();

  /** The highest dimension of the geometry that was meshed, where the file tells. */
  int geometryDimension;

  /** For each dimension, how many entities of that geometry are in no group. */
  final int[] ungroupedEntities = new int[4];

  private final Map<List<Integer>, String> names = new HashMap<>();

  MeshContent(Places places) {
    this.places = places;
  }

  void nameGroup(int dimension, int number, String name) {
    names.put(List.of(dimension, number), name);
    geometryDimension = Math.max(geometryDimension, Math.min(dimension, 3));
  }

  /** A group without a name goes by its number. */
  private String groupName(int dimension, int number) {
    String name =
        names.getOrDefault(
            List.of(dimension, number), names.getOrDefault(List.of(ANY_DIMENSION, number), ""));
    return name.isEmpty() ? Integer.toString(number) : name;
  }

  Set<String> groupNames(int dimension, List<Integer> numbers) {
    return numbers.stream().map(number -> groupName(dimension, number)).collect(Collectors.toSet());
  }

  /** Whether groups have names, but no element is in one. */
  boolean hasLostGroups() {
    return !names.isEmpty()
        && byDimension.stream()
            .skip(1)
            .flatMap(elements -> elements.groups.stream())
            .allMatch(List::isEmpty);
  }

  /** Adds an element that is a single point. */
  void addPoint(int node, List<Integer> groups, int position) {
    byDimension.get(0).append(new int[] {node}, 1, groups, position);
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
      elements.append(nodes, shape.vertexCount(), groups, position);
    }
  }
}
