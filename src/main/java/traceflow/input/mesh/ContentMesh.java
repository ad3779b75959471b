package traceflow.input.mesh;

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
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.mesh.Axes;
import traceflow.mesh.Box;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.CellTopology;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshBuilder;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.Polytope;
import traceflow.mesh.PolytopeCounts;

/**
 * Builds and checks a mesh from the content of a file. The elements of the highest dimension become
 * the cells, and those of one dimension less label the boundary.
 */
final class ContentMesh {
  /** A node lies on a plane if it is within this fraction of the mesh's size from it. */
  private static final double ON_PLANE = 1e-9;

  /**
   * The largest coordinate, in m. It keeps volumes and their products within the range of a double.
   */
  private static final double MAX_COORDINATE = 1e12;

  private static final List<String> ENTITY_NAMES =
      List.of("points", "curves", "surfaces", "volumes");

  private final MeshContent content;
  private final double scale;
  private final int dimension;
  private final MeshContent.Elements cells;
  private final Map<CellShape, Long> shapes = new EnumMap<>(CellShape.class);
  private final MeshBuilder builder = new MeshBuilder();

  /** Each node's vertex, or -1 if no cell uses it. */
  private final int[] vertexOfNode;

  private int vertexCount;
  private PolytopeCounts polytopes = PolytopeCounts.NONE;

  /** Gives each distinct set of group names a label, in order of first appearance. */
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
                    content.locations.errorAt(
                        0,
                        "the file has no cells; mesh it, and put the cells in a physical group"));
    cells = content.byDimension.get(dimension);
    vertexOfNode = new int[content.points.size() / 3];
    Arrays.fill(vertexOfNode, -1);
  }

  Mesh build() {
    Labels regions = addCells();
    Labels none = Labels.of(List.of());
    double[] bounds = builder.build(MeshOutline.EMPTY).bounds(ThreadRanks.alone());
    double tolerance =
        ON_PLANE
            * IntStream.range(0, 3)
                .mapToDouble(axis -> bounds[3 + axis] - bounds[axis])
                .max()
                .orElseThrow();
    Axes axes = axes(bounds, tolerance);
    Mesh topology =
        builder.build(new MeshOutline(axes, shapes, polytopes, vertexCount, regions, none));
    FaceMatching faces = new FaceMatching(topology);
    Mesh unlabelled = topology.withGeometry(faces);
    new MeshCheck(unlabelled, faces, this::error).run().ifPresent(content.remarks::add);
    UnusedElements unused = new UnusedElements(content, dimension, scale);
    Labels boundaries = labelBoundary(faces, unused);
    addLowerElements(unlabelled, faces, unused);
    content.remarks.addAll(unused.remarks());
    if (boundaries.names().isEmpty() && !content.hasLostGroups()) {
      boundaries = labelSides(unlabelled, faces, bounds, tolerance);
    }
    remark(axes);
    return builder.build(
        new MeshOutline(axes, shapes, polytopes, vertexCount, regions, boundaries));
  }

  private void remark(Axes axes) {
    if (cells.isHigherOrder) {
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
          "its geometry has %s, but only %s have cells; if that is unintended, %s"
              .formatted(
                  ENTITY_NAMES.get(content.geometryDimension),
                  ENTITY_NAMES.get(dimension),
                  missingCellsAdvice()));
    }
    if (content.ungroupedEntities[dimension] > 0
        && cells.groups.stream().noneMatch(List::isEmpty)) {
      content.remarks.add(
          "no physical group holds %d of its geometry's %s, so no cells were saved there; if that is unintended, put each in a group"
              .formatted(content.ungroupedEntities[dimension], ENTITY_NAMES.get(dimension)));
    }
    if (content.hasLostGroups()) {
      content.remarks.add(
          "it names groups, but no element is in one; with Mesh.SaveAll, only version 4 keeps them, and from meshio only version 2.2");
    }
  }

  private String missingCellsAdvice() {
    return "put the %s in a physical group too, and mesh with gmsh -%d"
        .formatted(ENTITY_NAMES.get(dimension + 1), dimension + 1);
  }

  /** The axes along which the mesh has an extent. */
  private Axes axes(double[] bounds, double tolerance) {
    Axes axes =
        new Axes(
            IntStream.range(0, 3)
                .map(axis -> bounds[3 + axis] - bounds[axis] > tolerance ? 1 << axis : 0)
                .sum());
    if (axes.count() > dimension) {
      throw error(
          0,
          (dimension == 1
                  ? "the file has only segments, and they are not along one axis"
                  : "the file has only surface cells, and they are not flat in the x-y, x-z or y-z plane")
              + "; if they are a boundary, "
              + missingCellsAdvice());
    }
    // With fewer axes than dimensions the cells have no volume, which MeshCheck reports.
    return axes.count() == dimension ? axes : Axes.first(dimension);
  }

  private int addVertex(int cell, int node) {
    double[] point =
        Arrays.stream(content.points.buffer, 3 * node, 3 * node + 3).map(x -> scale * x).toArray();
    if (!Arrays.stream(point).allMatch(x -> Math.abs(x) < MAX_COORDINATE)) {
      throw error(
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
      CellTopology shape = cells.shapes.get(cell);
      if (shape instanceof Polytope polytope) {
        polytopes = polytopes.plus(polytope);
      } else {
        shapes.merge((CellShape) shape, 1L, Long::sum);
      }
      for (int k = 0; k < corners.length; k++) {
        int node = corners[k];
        if (vertexOfNode[node] < 0) {
          vertexOfNode[node] = addVertex(cell, node);
        }
        corners[k] = vertexOfNode[node];
      }
      int region =
          labels.computeIfAbsent(
              cells.groups.get(cell), groups -> regions.of(content.groupNames(dimension, groups)));
      builder.addCell(cell, cell, shape, region, corners);
    }
    return regions.labels();
  }

  /**
   * Labels the boundary faces with their elements' groups. Elements that are interior faces, or no
   * faces at all, are reported as unused.
   */
  private Labels labelBoundary(FaceMatching faces, UnusedElements unused) {
    MeshContent.Elements elements = content.byDimension.get(dimension - 1);
    Map<Integer, Set<String>> namesOfHalfFace = new TreeMap<>();

    // In 1D the faces are points, and groups of points are not used as boundaries.
    for (int element = 0; element < elements.count() && dimension > 1; element++) {
      int[] corners = vertices(elements, element);
      int halfFace =
          Arrays.stream(corners).allMatch(v -> v >= 0)
              ? faces.find(corners, corners.length)
              : FaceMatching.NONE;
      if (halfFace == FaceMatching.NONE) {
        unused.add(UnusedElements.Kind.OFF_THE_MESH, element);
      } else if (faces.partner(halfFace) != FaceMatching.NONE) {
        unused.add(UnusedElements.Kind.INNER_FACE, element);
      } else {
        namesOfHalfFace
            .computeIfAbsent(halfFace, s -> new TreeSet<>())
            .addAll(content.groupNames(dimension - 1, elements.groups.get(element)));
      }
    }
    LabelNumbers boundaries = new LabelNumbers();
    namesOfHalfFace.forEach(
        (halfFace, names) -> builder.labelHalfFace(halfFace, boundaries.of(names)));
    return boundaries.labels();
  }

  private int[] vertices(MeshContent.Elements elements, int element) {
    return Arrays.stream(elements.corners(element)).map(node -> vertexOfNode[node]).toArray();
  }

  /**
   * Reports unused points and, in 3D, curves. Ungrouped points, and ungrouped curves on the
   * boundary, only outline the CAD geometry and are not reported.
   */
  private void addLowerElements(Mesh mesh, FaceMatching faces, UnusedElements unused) {
    MeshContent.Elements points = content.byDimension.get(0);
    IntStream.range(0, points.count())
        .filter(point -> !points.groups.get(point).isEmpty())
        .forEach(point -> unused.add(UnusedElements.Kind.POINT, point));
    MeshContent.Elements segments = content.byDimension.get(1);
    if (dimension == 3 && segments.count() > 0) {
      BitSet outer = boundaryVertices(mesh, faces);
      IntStream.range(0, segments.count())
          .filter(
              segment ->
                  !segments.groups.get(segment).isEmpty()
                      || Arrays.stream(vertices(segments, segment))
                          .anyMatch(vertex -> vertex < 0 || !outer.get(vertex)))
          .forEach(segment -> unused.add(UnusedElements.Kind.CURVE, segment));
    }
  }

  private static BitSet boundaryVertices(Mesh mesh, FaceMatching faces) {
    BitSet outer = new BitSet();

    for (int halfFace : faces.boundaryHalfFaces()) {
      int cell = faces.cell(halfFace);
      int face = halfFace - mesh.firstHalfFace(cell);
      for (int k = 0; k < mesh.faceVertexCount(cell, face); k++) {
        outer.set(mesh.faceVertex(cell, face, k));
      }
    }
    return outer;
  }

  /**
   * Puts the boundary faces on the sides of the bounding box into the groups xmin, xmax and so on.
   */
  private Labels labelSides(Mesh mesh, FaceMatching faces, double[] bounds, double tolerance) {
    LabelNumbers sides = new LabelNumbers();
    CellGeometry geometry = new CellGeometry(mesh);

    for (int halfFace : faces.boundaryHalfFaces()) {
      double[] center =
          geometry
              .load(faces.cell(halfFace))
              .faceCentroid(halfFace - mesh.firstHalfFace(faces.cell(halfFace)));
      builder.labelHalfFace(
          halfFace,
          sides.of(
              IntStream.range(0, 6)
                  .filter(
                      side ->
                          mesh.axes().has(side / 2)
                              && Math.abs(center[side / 2] - bounds[3 * (side % 2) + side / 2])
                                  <= tolerance)
                  .mapToObj(Box.SIDES::get)
                  .collect(Collectors.toSet())));
    }
    return sides.labels();
  }

  private BadInputException error(int cell, String problem) {
    return content.locations.errorAt(cells.positions.get(cell), problem);
  }
}
