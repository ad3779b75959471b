package traceflow.input;

import java.util.ArrayList;
import java.util.Arrays;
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
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.mesh.Axes;
import traceflow.mesh.Box;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshBuilder;
import traceflow.mesh.MeshOutline;

/** Makes a checked mesh of a file's elements of the highest dimension. */
final class ContentMesh {
  /** The share of a mesh's size within which a node lies on a plane. */
  private static final double ON_PLANE = 1e-9;

  /** In m. Volumes and their products then stay within a double's range. */
  private static final double FARTHEST = 1e12;

  private static final List<String> PARTS = List.of("points", "curves", "surfaces", "volumes");

  private final MeshContent content;
  private final double scale;
  private final int dimension;
  private final MeshContent.Elements cells;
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

  ContentMesh(MeshContent content, double scale) {
    this.scale = scale;
    this.content = content;
    dimension =
        IntStream.of(3, 2, 1)
            .filter(d -> content.byDimension.get(d).count() > 0)
            .findFirst()
            .orElseThrow(
                () ->
                    content.places.mistakeAt(
                        0,
                        "the file has no cells; mesh it, and put the cells in a physical group"));
    cells = content.byDimension.get(dimension);
    vertexOfNode = new int[content.points.size() / 3];
    Arrays.fill(vertexOfNode, -1);
  }

  Mesh build() {
    Labels regions = addCells();
    Labels none = Labels.of(List.of());
    double[] bounds = builder.build(MeshOutline.EMPTY).bounds(Communicator.alone());
    double slack =
        ON_PLANE
            * IntStream.range(0, 3)
                .mapToDouble(axis -> bounds[3 + axis] - bounds[axis])
                .max()
                .orElseThrow();
    Axes axes = axes(bounds, slack);
    Mesh unlabelled = builder.build(new MeshOutline(axes, shapes, vertexCount, regions, none));
    FaceMatching faces = new FaceMatching(unlabelled);
    new MeshCheck(unlabelled, faces, this::mistake).run().ifPresent(content.remarks::add);
    Labels boundaries = labelBoundary(faces);
    if (boundaries.names().isEmpty() && !content.hasLostGroups()) {
      boundaries = labelSides(unlabelled, faces, bounds, slack);
    }
    remark(axes);
    return builder.build(new MeshOutline(axes, shapes, vertexCount, regions, boundaries));
  }

  private void remark(Axes axes) {
    if (cells.isCurved) {
      content.remarks.add("its cells are of higher order; only their corners are used");
    }
    if (!axes.equals(Axes.first(dimension))) {
      content.remarks.add(
          "the mesh spans "
              + axes.name()
              + ", so the case's formulas, points and gravity must use "
              + (dimension == 1 ? "that axis" : "those axes"));
    }
    if (content.geometryDimension > dimension) {
      content.remarks.add(
          "its geometry has %s, but only %s have cells; if that is a slip, %s"
              .formatted(
                  PARTS.get(content.geometryDimension), PARTS.get(dimension), mendMissingCells()));
    }
    if (content.hasLostGroups()) {
      content.remarks.add(
          "it names groups, but no element is in one; with Mesh.SaveAll, only version 4 keeps them, and from meshio only version 2.2");
    }
  }

  private String mendMissingCells() {
    return "put the %s in a physical group too, and mesh with gmsh -%d"
        .formatted(PARTS.get(dimension + 1), dimension + 1);
  }

  /** Those along which the cells have any extent. */
  private Axes axes(double[] bounds, double slack) {
    Axes axes =
        new Axes(
            IntStream.range(0, 3)
                .map(axis -> bounds[3 + axis] - bounds[axis] > slack ? 1 << axis : 0)
                .sum());
    if (axes.count() > dimension) {
      throw mistake(
          0,
          (dimension == 1
                  ? "the file has only segments, and they are not along one axis"
                  : "the file has only surface cells, and they are not flat in the x-y, x-z or y-z plane")
              + "; if they are a boundary, "
              + mendMissingCells());
    }
    // With too few, the cells are flat, which their check reports.
    return axes.count() == dimension ? axes : Axes.first(dimension);
  }

  private int addVertex(int cell, int node) {
    double[] point =
        Arrays.stream(content.points.buffer, 3 * node, 3 * node + 3).map(x -> scale * x).toArray();
    if (!Arrays.stream(point).allMatch(x -> Math.abs(x) < FARTHEST)) {
      throw mistake(
          cell,
          "this cell has a corner at "
              + CellGeometry.describe(point)
              + ", which is out of range; mesh it again");
    }
    return builder.addVertex(vertexCount++, point[0], point[1], point[2]);
  }

  private Labels addCells() {
    LabelNumbers regions = new LabelNumbers();
    Map<List<Integer>, Integer> labels = new HashMap<>();

    for (int cell = 0; cell < cells.count(); cell++) {
      int[] corners = cells.corners(cell);
      CellShape shape = CellShape.of(dimension, corners.length);
      shapes.merge(shape, 1L, Long::sum);
      for (int k = 0; k < corners.length; k++) {
        int node = corners[k];
        if (vertexOfNode[node] < 0) {
          vertexOfNode[node] = addVertex(cell, node);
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
    MeshContent.Elements elements = content.byDimension.get(dimension - 1);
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

  /** Names the boundary faces on the sides of the bounding box as those of a box. */
  private Labels labelSides(Mesh mesh, FaceMatching faces, double[] bounds, double slack) {
    LabelNumbers sides = new LabelNumbers();
    CellGeometry geometry = new CellGeometry(mesh);
    int[] cellOf = mesh.cellOfSlots();
    for (int slot : faces.boundarySlots()) {
      double[] center = geometry.load(cellOf[slot]).faceCenter(slot - mesh.firstSlot(cellOf[slot]));
      builder.labelSlot(
          slot,
          sides.of(
              IntStream.range(0, 6)
                  .filter(
                      side ->
                          mesh.axes().has(side / 2)
                              && Math.abs(center[side / 2] - bounds[3 * (side % 2) + side / 2])
                                  <= slack)
                  .mapToObj(Box.SIDES::get)
                  .collect(Collectors.toSet())));
    }
    return sides.labels();
  }

  private BadInputException mistake(int cell, String problem) {
    return content.places.mistakeAt(cells.positions.get(cell), problem);
  }
}
