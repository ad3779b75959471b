package traceflow.input;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshBuilder;
import traceflow.mesh.MeshOutline;

/** Makes a checked mesh of a Gmsh file's elements of the highest dimension. */
final class MshMesh {
  /** A cell whose height is below this share of its width is flat. */
  private static final double FLAT = 1e-12;

  /** The share of a 1D or 2D mesh's size by which a node may leave its line or plane. */
  private static final double OFF_PLANE = 1e-9;

  private final MshScanner in;
  private final MshContent content;
  private final int dimension;
  private final MshContent.Elements cells;
  private final Map<CellShape, Long> shapes = new EnumMap<>(CellShape.class);
  private final MeshBuilder builder = new MeshBuilder();

  /** Each node's vertex, or -1 if no cell uses it. */
  private final int[] vertexOfNode;

  private int vertexCount;

  /** Numbers the distinct sets of group names as they turn up. */
  private static final class LabelNumbers {
    private final List<Set<String>> sets = new ArrayList<>(List.of(Set.of()));
    private final Map<Set<String>, Integer> numbers = new HashMap<>(Map.of(Set.of(), Labels.NONE));

    int of(Set<String> names) {
      if (numbers.putIfAbsent(names, sets.size()) == null) {
        sets.add(names);
      }
      return Objects.requireNonNull(numbers.get(names));
    }

    Labels labels() {
      return new Labels(List.copyOf(sets));
    }
  }

  MshMesh(MshScanner in, MshContent content) {
    this.in = in;
    this.content = content;
    dimension =
        IntStream.of(3, 2, 1)
            .filter(d -> content.byDimension.get(d).count() > 0)
            .findFirst()
            .orElseThrow(
                () ->
                    in.mistake(
                        "the file has no cells; mesh it, and put the cells in a physical group"));
    cells = content.byDimension.get(dimension);
    vertexOfNode = new int[content.points.size() / 3];
    Arrays.fill(vertexOfNode, -1);
  }

  Mesh build() {
    Labels regions = addCells();
    Mesh unlabelled = builder.build(outline(regions, Labels.of(List.of())));
    checkPlane(unlabelled);
    checkVolumes(unlabelled);
    FaceMatching faces = new FaceMatching(unlabelled);
    if (faces.overfullSlot().isPresent()) {
      int cell = unlabelled.cellOfSlots()[faces.overfullSlot().getAsInt()];
      throw mistake(
          cell,
          "this cell shares a face with two others; remove the overlapping or repeated cells");
    }
    checkConnected(unlabelled, faces);
    return builder.build(outline(regions, labelBoundary(faces)));
  }

  private MeshOutline outline(Labels regions, Labels boundaries) {
    return new MeshOutline(dimension, shapes, vertexCount, regions, boundaries);
  }

  private Labels addCells() {

    LabelNumbers regions = new LabelNumbers();
    Map<List<Integer>, Integer> labels = new HashMap<>();

    double[] points = content.points.buffer;
    for (int cell = 0; cell < cells.count(); cell++) {
      int[] corners = cells.corners(cell);
      CellShape shape = CellShape.of(dimension, corners.length);
      shapes.merge(shape, 1L, Long::sum);
      for (int k = 0; k < corners.length; k++) {
        int node = corners[k];
        if (vertexOfNode[node] < 0) {
          vertexOfNode[node] =
              builder.addVertex(
                  vertexCount++, points[3 * node], points[3 * node + 1], points[3 * node + 2]);
        }
        corners[k] = vertexOfNode[node];
      }
      int region =
          labels.computeIfAbsent(
              cells.groups.get(cell), groups -> regions.of(names(dimension, groups)));
      builder.addCell(cell, cell, shape, region, corners);
    }
    return regions.labels();
  }

  /** Labels the boundary faces. Elements that lie inside the mesh or off it are passed over. */
  private Labels labelBoundary(FaceMatching faces) {
    MshContent.Elements elements = content.byDimension.get(dimension - 1);
    Map<Integer, Set<String>> namesOfSlot = new TreeMap<>();

    for (int element = 0; element < elements.count(); element++) {
      int[] corners =
          Arrays.stream(elements.corners(element)).map(node -> vertexOfNode[node]).toArray();
      int slot =
          Arrays.stream(corners).allMatch(v -> v >= 0)
              ? faces.find(corners, corners.length)
              : FaceMatching.NONE;
      if (slot != FaceMatching.NONE && faces.partner(slot) == FaceMatching.NONE) {
        namesOfSlot
            .computeIfAbsent(slot, s -> new TreeSet<>())
            .addAll(names(dimension - 1, elements.groups.get(element)));
      }
    }
    LabelNumbers boundaries = new LabelNumbers();
    namesOfSlot.forEach((slot, names) -> builder.labelSlot(slot, boundaries.of(names)));
    return boundaries.labels();
  }

  private Set<String> names(int groupDimension, List<Integer> groups) {
    return groups.stream()
        .map(number -> content.groupName(groupDimension, number))
        .collect(Collectors.toSet());
  }

  private void checkPlane(Mesh mesh) {
    double size = 0;
    for (int vertex = 0; vertex < vertexCount; vertex++) {
      for (int axis = 0; axis < 3; axis++) {
        size = Math.max(size, Math.abs(mesh.coordinate(vertex, axis) - mesh.coordinate(0, axis)));
      }
    }
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      for (int k = 0; k < mesh.shape(cell).vertexCount(); k++) {
        for (int axis = dimension; axis < 3; axis++) {
          if (Math.abs(mesh.coordinate(mesh.vertex(cell, k), axis) - mesh.coordinate(0, axis))
              > OFF_PLANE * size) {
            throw mistake(
                cell,
                dimension == 1
                    ? "the file has only segments, and they leave the x axis; for a 2D mesh, put the surface in a physical group"
                    : "the file has only surface cells, and they leave the x-y plane; for a 3D mesh, put the volume in a physical group");
          }
        }
      }
    }
  }

  private void checkVolumes(Mesh mesh) {
    CellGeometry geometry = new CellGeometry(mesh);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      geometry.load(cell);
      double width = 0;
      for (int k = 1; k < mesh.shape(cell).vertexCount(); k++) {
        for (int axis = 0; axis < dimension; axis++) {
          width = Math.max(width, Math.abs(geometry.corner(k, axis) - geometry.corner(0, axis)));
        }
      }
      if (!(geometry.volume() > FLAT * Math.pow(width, dimension))) {
        throw mistake(
            cell,
            "the cell at "
                + CellGeometry.describe(geometry.center())
                + " is flat; mesh it again, with Mesh.Optimize");
      }
      if (!IntStream.range(0, mesh.faceCount(cell)).allMatch(face -> geometry.reach(face) > 0)) {
        throw mistake(
            cell,
            "the cell at "
                + CellGeometry.describe(geometry.center())
                + " is tangled, or has a face without area; mesh it again, with Mesh.Optimize");
      }
    }
  }

  /**
   * Pieces that share no face are nearly always a slip, and each would need a pressure of its own.
   */
  private void checkConnected(Mesh mesh, FaceMatching faces) {
    int[] cellOf = mesh.cellOfSlots();
    BitSet reached = new BitSet();
    reached.set(0);
    IntArrayList queue = IntArrayList.from(0);
    for (int next = 0; next < queue.size(); next++) {
      for (int slot = mesh.firstSlot(queue.get(next));
          slot < mesh.firstSlot(queue.get(next) + 1);
          slot++) {
        int partner = faces.partner(slot);
        if (partner != FaceMatching.NONE && !reached.get(cellOf[partner])) {
          reached.set(cellOf[partner]);
          queue.add(cellOf[partner]);
        }
      }
    }
    if (queue.size() < mesh.cellCount()) {
      int cell = reached.nextClearBit(0);
      throw mistake(
          cell,
          "the mesh falls into pieces: no faces join the cell at "
              + CellGeometry.describe(new CellGeometry(mesh).load(cell).center())
              + " to the first cell; merge the borders with Coherence or BooleanFragments, and mesh again");
    }
  }

  private BadInputException mistake(int cell, String problem) {
    return in.mistakeAt(cells.positions.get(cell), problem);
  }
}
