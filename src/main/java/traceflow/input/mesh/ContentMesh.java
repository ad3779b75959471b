package traceflow.input.mesh;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.mesh.Axes;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellTopology;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshBuilder;
import traceflow.mesh.MeshOutline;

/**
 * Builds and checks a mesh from the content of a file. The elements of the highest dimension become
 * the cells, and those of one dimension less label the boundary. All ranks do this together.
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

  private final Communicator comm;
  private final MeshContent content;
  private final double scale;
  private final int dimension;
  private final MeshContent.Elements cells;

  /** The ids of the cells that this rank has read. */
  private final Block ids;

  private final NodeDirectory.Nodes nodes;

  ContentMesh(Communicator comm, MeshContent content, double scale) {
    this.comm = comm;
    this.scale = scale;
    this.content = content;
    dimension = content.complete(comm);
    nodes = new NodeDirectory(comm, content).find(dimension);
    if (dimension == 0) {
      content.refuse(
          comm, 0, "the file has no cells; mesh it, and put the cells in a physical group");
    }
    cells = content.byDimension.get(dimension);
    long[] offsets = comm.offsets(cells.count());
    ids = new Block(offsets[comm.rank()], offsets[comm.rank() + 1]);
  }

  /** The cells that this rank has read, which have consecutive ids. */
  Mesh build() {
    requireInRange();
    double[] bounds = bounds();
    double tolerance =
        ON_PLANE
            * IntStream.range(0, 3)
                .mapToDouble(axis -> bounds[3 + axis] - bounds[axis])
                .max()
                .orElseThrow();
    Mesh unlabelled = addCells(axes(bounds, tolerance));
    OwnedFaces faces = new OwnedFaces(comm, unlabelled);
    new MeshCheck(comm, faces, this::refuse)
        .run(unlabelled, content.mayBeDisconnected)
        .ifPresent(content.remarks::add);
    boolean hasLostGroups = content.hasLostGroups(comm);
    BoundaryGroups groups = new BoundaryGroups(comm, content, nodes, faces, scale);
    content.remarks.addAll(groups.addElements());
    if (groups.isEmpty() && !hasLostGroups) {
      groups.addSides(bounds, tolerance);
    }
    remark(unlabelled.axes(), hasLostGroups);
    return groups.label(unlabelled);
  }

  private void remark(Axes axes, boolean hasLostGroups) {
    if (comm.any(cells.isHigherOrder)) {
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
    if (!comm.any(cells.groups.stream().anyMatch(List::isEmpty))
        && content.ungroupedEntities[dimension] > 0) {
      content.remarks.add(
          "no physical group holds %d of its geometry's %s, so no cells were saved there; if that is unintended, put each in a group"
              .formatted(content.ungroupedEntities[dimension], ENTITY_NAMES.get(dimension)));
    }
    if (hasLostGroups) {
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
      refuse(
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

  private double coordinate(int node, int axis) {
    return scale * nodes.points()[3 * node + axis];
  }

  private double[] bounds() {
    double[] bounds = OwnedFaces.box(nodes.cellNodes(), this::coordinate);
    Arrays.setAll(bounds, k -> k < 3 ? comm.min(bounds[k]) : comm.max(bounds[k]));
    return bounds;
  }

  /** The nodes are in the order in which the cells first use them. */
  private void requireInRange() {
    comm.runCollectively(
        () ->
            IntStream.range(0, 3 * nodes.cellNodes())
                .filter(k -> !(Math.abs(coordinate(k / 3, k % 3)) < MAX_COORDINATE))
                .findFirst()
                .ifPresent(k -> refuseOutOfRange(k / 3)));
  }

  private void refuseOutOfRange(int node) {
    int cell =
        IntStream.range(0, cells.count())
            .filter(
                k ->
                    Arrays.stream(cells.corners(k))
                        .anyMatch(tag -> nodes.indexOfTag().get(tag) == node))
            .findFirst()
            .orElseThrow();
    double[] point = IntStream.range(0, 3).mapToDouble(axis -> coordinate(node, axis)).toArray();
    throw content.locations.errorAt(
        cells.positions.get(cell),
        "this cell has a corner at "
            + CellGeometry.describe(point)
            + ", which is out of range; mesh it again");
  }

  /** Takes the corners out of the content. */
  private Mesh addCells(Axes axes) {
    Map<List<Integer>, Set<String>> names = new HashMap<>();
    cells.groups.forEach(
        groups -> names.computeIfAbsent(groups, first -> content.groupNames(dimension, groups)));
    Labels regions = Labels.among(comm, names.values());
    Map<Set<String>, Integer> labels = regions.numbers();
    MeshBuilder builder =
        new MeshBuilder()
            .reserve(
                cells.count(),
                cells.nodes.size(),
                cells.shapes.stream().mapToInt(CellTopology::faceCount).sum());
    for (int node = 0; node < nodes.cellNodes(); node++) {
      builder.addVertex(
          nodes.vertexIds()[node], coordinate(node, 0), coordinate(node, 1), coordinate(node, 2));
    }
    for (int cell = 0; cell < cells.count(); cell++) {
      int[] corners = new int[cells.shapes.get(cell).vertexCount()];
      for (int k = 0; k < corners.length; k++) {
        corners[k] = nodes.indexOfTag().get(cells.nodes.get(cells.starts.get(cell) + k));
      }
      long id = ids.first() + cell;
      int region = Objects.requireNonNull(labels.get(names.get(cells.groups.get(cell))));
      builder.addCell(id, id, cells.shapes.get(cell), region, corners);
    }
    cells.nodes.release();
    return builder.build(
        MeshOutline.of(
            comm, axes, cells.shapes.stream(), nodes.vertexCount(), regions, Labels.of(List.of())));
  }

  /** Throws an error, which all ranks know of, at the cell with this id. */
  private void refuse(long cell, String problem) {
    comm.runCollectively(
        () -> {
          if (ids.has(cell)) {
            throw content.locations.errorAt(
                cells.positions.get((int) (cell - ids.first())), problem);
          }
        });
  }
}
