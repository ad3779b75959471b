package traceflow.input.mesh;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Texts;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellTopology;

/**
 * One rank's part of the nodes and elements of a mesh file, whatever its format, and all of its
 * group names. The parts follow each other in the order of the ranks. An element names its nodes by
 * their tags in the file, and they may be in any rank's part.
 */
final class MeshContent {
  /**
   * Creates an error at a position in the file: a byte offset for Gmsh, or else a cell's number.
   */
  interface Locations {
    BadInputException errorAt(long position, String problem);
  }

  /**
   * By the name of each group that is a fracture: the corners of its inner faces, from all ranks.
   */
  final Map<String, List<double[]>> fractureFaces = new TreeMap<>();

  /** The elements of one dimension. */
  static final class Elements {
    /**
     * The elements' corners, as node tags in compressed rows: those of element e run from starts[e]
     * to starts[e + 1].
     */
    final LongArrayList nodes = new LongArrayList();

    final IntArrayList starts = IntArrayList.from(0);

    /** Each element's shape. The list is empty for points. */
    final List<CellTopology> shapes = new ArrayList<>();

    /** Each element's position in the file, for {@link Locations}. */
    final LongArrayList positions = new LongArrayList();

    /** The numbers of the groups that each element is in. */
    final List<List<Integer>> groups = new ArrayList<>();

    /** Whether any element has higher-order nodes besides its corners. */
    boolean isHigherOrder;

    long[] corners(int element) {
      return Arrays.copyOfRange(nodes.buffer, starts.get(element), starts.get(element + 1));
    }

    private void append(long[] corners, int count, List<Integer> ownGroups, long position) {
      nodes.add(corners, 0, count);
      starts.add(nodes.size());
      positions.add(position);
      // Most elements have the groups of the one before, and share its list.
      groups.add(
          count() > 0 && ownGroups.equals(groups.get(count() - 1))
              ? groups.get(count() - 1)
              : ownGroups);
    }

    int count() {
      return groups.size();
    }

    /**
     * Whether an element has the given number of faces, and the first of these nodes as corners.
     */
    private boolean is(int element, int faces, long[] corners, int count) {
      return shapes.get(element).faceCount() == faces
          && Arrays.equals(
              nodes.buffer, starts.get(element), starts.get(element + 1), corners, 0, count);
    }

    private void addGroupsToLast(Stream<Integer> more) {
      groups.set(
          count() - 1, Stream.concat(groups.get(count() - 1).stream(), more).distinct().toList());
    }

    /** An element's corners and then its number of faces; nothing if there are no elements. */
    private long[] key(int element) {
      return count() == 0
          ? new long[0]
          : LongStream.concat(
                  Arrays.stream(corners(element)), LongStream.of(shapes.get(element).faceCount()))
              .toArray();
    }

    /**
     * Does what {@link MeshContent#add} does for repeats, where the ranks' parts meet. Collective.
     */
    private void joinRepeats(Communicator comm) {
      long[][] firsts = comm.allGather(key(0));
      long[][] lasts = comm.allGather(key(count() - 1));
      long[][] firstGroups =
          comm.allGather(
              groups.stream().limit(1).flatMap(List::stream).mapToLong(n -> n).toArray());
      long[] offsets = comm.offsets(count());
      int keeper = -1;
      boolean isFirstRepeated = false;
      for (int rank = 0; rank < comm.size(); rank++) {
        boolean repeats = keeper >= 0 && Arrays.equals(lasts[keeper], firsts[rank]);
        if (repeats && keeper == comm.rank()) {
          addGroupsToLast(Arrays.stream(firstGroups[rank]).mapToObj(n -> (int) n));
        }
        isFirstRepeated |= repeats && rank == comm.rank();
        keeper = offsets[rank + 1] - offsets[rank] > (repeats ? 1 : 0) ? rank : keeper;
      }
      if (isFirstRepeated) {
        removeFirst();
      }
    }

    private void removeFirst() {
      int length = starts.get(1);
      nodes.removeRange(0, length);
      starts.removeAt(0);
      Arrays.setAll(starts.buffer, k -> starts.buffer[k] - length);
      positions.removeAt(0);
      shapes.remove(0);
      groups.remove(0);
    }
  }

  /** The dimension of a group name that applies to groups of every dimension. */
  static final int ANY_DIMENSION = -1;

  /** The advice that ends a note about data arrays in a mesh file, which are not read. */
  static final String CELL_VALUES_ADVICE =
      "a case takes values for each cell from a keyword, CSV, HDF5 or VTU file";

  final Locations locations;

  /** Each node's tag, its position for {@link Locations}, and its three coordinates. */
  final LongArrayList nodeTags = new LongArrayList();

  final LongArrayList nodePositions = new LongArrayList();
  final DoubleArrayList points = new DoubleArrayList();

  /**
   * If the file has pieces with nodes of their own: each one's first tag, and the end of the last.
   */
  long[] pieceTags = {};

  /** Whether the cells need not all be connected. */
  boolean mayBeDisconnected;

  final List<Elements> byDimension =
      new ArrayList<>(Stream.generate(Elements::new).limit(4).toList());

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

  /** Whether groups have names, but no element is in one. Collective. */
  boolean hasLostGroups(Communicator comm) {
    boolean hasGroups =
        byDimension.stream()
            .skip(1)
            .flatMap(elements -> elements.groups.stream())
            .anyMatch(groups -> !groups.isEmpty());
    return !comm.any(hasGroups) && !names.isEmpty();
  }

  /** The coordinates of the nodes are added to {@link #points}, in the same order. */
  void addNode(long tag, long position) {
    nodeTags.add(tag);
    nodePositions.add(position);
  }

  /**
   * Completes the content once every rank has read its part, and returns the highest dimension of
   * any element. Collective.
   */
  int complete(Communicator comm) {
    byDimension.stream().skip(1).forEach(elements -> elements.joinRepeats(comm));
    return (int)
        comm.max(
            IntStream.of(3, 2, 1)
                .filter(d -> byDimension.get(d).count() > 0)
                .findFirst()
                .orElse(0));
  }

  /** Gives every rank the remarks of all, in the order of the file. Collective. */
  void gatherRemarks(Communicator comm) {
    List<String> all = Texts.allGather(comm, remarks);
    remarks.clear();
    remarks.addAll(all);
  }

  /** Drops the nodes and the elements. */
  void clear() {
    nodeTags.clear();
    nodePositions.clear();
    points.clear();
    byDimension.replaceAll(dropped -> new Elements());
    distinctShapes.clear();
  }

  /** Throws an error that all ranks know of. Only one looks up its place. Collective. */
  void refuse(Communicator comm, long position, String problem) {
    comm.runCollectively(
        () -> {
          if (comm.isRoot()) {
            throw locations.errorAt(position, problem);
          }
        });
  }

  /** Adds an element that is a single point. */
  void addPoint(long node, List<Integer> groups, long position) {
    byDimension.get(0).append(new long[] {node}, 1, groups, position);
  }

  /**
   * Adds an element whose corners are its first nodes. If it repeats the previous element, only its
   * groups are added, because Gmsh 2 writes an element once for each of its groups.
   */
  void add(CellTopology shape, long[] nodes, List<Integer> groups, long position) {
    Elements elements = byDimension.get(shape.dimension());
    int last = elements.count() - 1;
    elements.isHigherOrder |= nodes.length > shape.vertexCount();
    if (last >= 0 && elements.is(last, shape.faceCount(), nodes, shape.vertexCount())) {
      elements.addGroupsToLast(groups.stream());
    } else {
      elements.append(nodes, shape.vertexCount(), groups, position);
      elements.shapes.add(distinctShapes.computeIfAbsent(shape, first -> first));
    }
  }
}
