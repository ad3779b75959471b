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
import traceflow.mesh.CellTopology;

/** The nodes, elements and groups of a mesh file, whatever its format. */
final class MeshContent {
  /**
   * Creates an error at a position in the file: a byte offset for Gmsh, or a cell's number for VTU.
   */
  interface Locations {
    BadInputException errorAt(int position, String problem);
  }

  /** The elements of one dimension. */
  static final class Elements {
    /**
     * The elements' corners, as node indices in compressed rows: those of element e run from
     * starts[e] to starts[e + 1].
     */
    final IntArrayList nodes = new IntArrayList();

    final IntArrayList starts = IntArrayList.from(0);

    /** Each element's shape. The list is empty for points. */
    final List<CellTopology> shapes = new ArrayList<>();

    /** Each element's position in the file, for {@link Locations}. */
    final IntArrayList positions = new IntArrayList();

    /** The numbers of the groups that each element is in. */
    final List<List<Integer>> groups = new ArrayList<>();

    /** Whether any element has higher-order nodes besides its corners. */
    boolean isHigherOrder;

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

  /** The dimension of a group name that applies to groups of every dimension. */
  static final int ANY_DIMENSION = -1;

  /** The advice that ends a note about data arrays in a mesh file, which are not read. */
  static final String CELL_VALUES_ADVICE =
      "a case takes values for each cell from a keyword, CSV or HDF5 file";

  final Locations locations;
  final DoubleArrayList points = new DoubleArrayList();
  final List<Elements> byDimension = Stream.generate(Elements::new).limit(4).toList();

  /** Notes for the user on how the file was read. */
  final Set<String> remarks = new LinkedHashSet<>();

  /** The highest dimension of the CAD geometry that was meshed, or 0 if the file does not say. */
  int geometryDimension;

  /** For each dimension, how many entities of that geometry are in no group. */
  final int[] ungroupedEntities = new int[4];

  /** Elements with equal face lists use the same object, which saves memory. */
  private final Map<CellTopology, CellTopology> distinctShapes = new HashMap<>();

  private final Map<List<Integer>, String> names = new HashMap<>();

  MeshContent(Locations locations) {
    this.locations = locations;
  }

  void nameGroup(int dimension, int number, String name) {
    names.put(List.of(dimension, number), name);
    geometryDimension = Math.max(geometryDimension, Math.min(dimension, 3));
  }

  /** A group without a name is called by its number. */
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
   * Adds an element whose corners are its first nodes. If it repeats the previous element, only its
   * groups are added, because Gmsh 2 writes an element once for each of its groups.
   */
  void add(CellTopology shape, int[] nodes, List<Integer> groups, int position) {
    Elements elements = byDimension.get(shape.dimension());
    int last = elements.count() - 1;
    elements.isHigherOrder |= nodes.length > shape.vertexCount();
    if (last >= 0
        && shape.equals(elements.shapes.get(last))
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
      elements.shapes.add(distinctShapes.computeIfAbsent(shape, first -> first));
    }
  }
}
