package traceflow.input.mesh;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Mesh;
import traceflow.mesh.NonConformingInterfaces;
import traceflow.mesh.Polytope;

/**
 * Checks a whole mesh for defects that would spoil a run. Each message says how to repair the
 * defect.
 */
final class MeshCheck {
  /**
   * A cell is degenerate if its volume is below this fraction of its width to the power of the
   * dimension.
   */
  private static final double FLAT = 1e-12;

  /** The area vectors of a closed cell sum to less than this fraction of its surface area. */
  private static final double CLOSURE_TOLERANCE = 1e-9;

  private static final String MERGE_ADVICE =
      "merge the borders with Coherence or BooleanFragments (in ParaView, Clean to Grid), and mesh again";

  /** Creates an error that gives a cell's position in the file. */
  interface CellErrors {
    BadInputException at(int cell, String problem);
  }

  private final Mesh mesh;
  private final FaceMatching faces;
  private final CellErrors errors;
  private final CellGeometry geometry;
  private final int[] cellOf;

  MeshCheck(Mesh mesh, FaceMatching faces, CellErrors errors) {
    this.mesh = mesh;
    this.faces = faces;
    this.errors = errors;
    geometry = new CellGeometry(mesh);
    cellOf = mesh.cellOfHalfFaces();
  }

  /** Throws at the first defect. Returns a note if the mesh has a feature that may be a defect. */
  Optional<String> run() {
    checkVolumes();
    if (faces.nonManifoldHalfFace().isPresent()) {
      throw errors.at(
          cellOf[faces.nonManifoldHalfFace().getAsInt()],
          "this cell shares a face with two others; remove the overlapping or repeated cells");
    }
    checkStarShaped();
    NonConformingInterfaces interfaces = new NonConformingInterfaces(mesh, faces);
    interfaces
        .find()
        .ifPresent(
            contact -> {
              String position = CellGeometry.describe(contact.position());
              throw errors.at(
                  contact.cell(),
                  contact.hasDuplicateNodes()
                      ? "the nodes are duplicated at "
                          + position
                          + ": two cells touch there but share no face, so nothing would flow across; "
                          + MERGE_ADVICE
                      : "there is a hanging node near "
                          + position
                          + ": the faces on the two sides do not match, so nothing would flow across; refine without hanging nodes, make the coarse cell a VTU polygon or polyhedron that lists them, or "
                          + MERGE_ADVICE);
            });
    checkConnected();
    return interfaces
        .findThinGap()
        .map(
            contact ->
                "two boundary faces look at each other across a thin gap near "
                    + CellGeometry.describe(contact.position())
                    + ", and nothing flows across; unless the gap is meant as a barrier, "
                    + MERGE_ADVICE);
  }

  private void checkVolumes() {
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      geometry.load(cell);
      double width = 0;
      for (int axis = 0; axis < 3; axis++) {
        width = Math.max(width, geometry.max(axis) - geometry.min(axis));
      }
      if (!(geometry.volume() > FLAT * Math.pow(width, mesh.dimension()))) {
        throw misshapen(
            cell,
            geometry.shape() instanceof Polytope
                ? "is flat, or has a face without area; remove collapsed cells and faces"
                : Double.isNaN(geometry.volume())
                    ? "has a face without area, as at a pinch-out; make it a prism, or give it a thickness"
                    : "is flat; mesh it again, with Mesh.Optimize");
      }
    }
  }

  /**
   * The flux discretisation needs each cell to be star-shaped with respect to its centroid: the
   * centroid must lie on the inner side of every face. The two cells of a face have opposite
   * normals, so this also finds a cell that is folded over its neighbour.
   */
  private void checkStarShaped() {
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      geometry.load(cell);
      boolean isPolytope = geometry.shape() instanceof Polytope;
      if (!IntStream.range(0, mesh.faceCount(cell))
          .allMatch(face -> geometry.normalDistance(face) > 0)) {
        throw misshapen(
            cell,
            isPolytope
                ? "is tangled, overlaps a neighbour, or is so concave that its centroid lies outside one of its faces; split it into convex cells"
                : "is tangled, or its faces are warped by more than its thickness; mesh it again, finer or with Mesh.Optimize");
      }
      if (isPolytope && (!isClosed() || (mesh.dimension() == 2 && windingNumber() != 1))) {
        throw misshapen(cell, "is tangled; list the points of each polygon in order around it");
      }
    }
  }

  /** Fails if a neighbour lists the points of a common face in another cyclic order. */
  private boolean isClosed() {
    double surface = IntStream.range(0, geometry.faceCount()).mapToDouble(geometry::area).sum();
    return IntStream.range(0, 3)
        .allMatch(
            axis ->
                Math.abs(
                        IntStream.range(0, geometry.faceCount())
                            .mapToDouble(face -> geometry.areaVector(face, axis))
                            .sum())
                    <= CLOSURE_TOLERANCE * surface);
  }

  /** How often the edges of the loaded, star-shaped polygon go around its centroid. */
  private long windingNumber() {
    int axis = mesh.axes().get(0);
    int count = geometry.shape().vertexCount();
    double level = geometry.centroid()[axis];
    return IntStream.range(0, count)
        .filter(
            k ->
                geometry.corner(k, axis) <= level && geometry.corner((k + 1) % count, axis) > level)
        .count();
  }

  /** Locates the cell by the mean of its corners, because a defective cell may have no centroid. */
  private BadInputException misshapen(int cell, String problem) {
    double[] mean = new double[3];
    Arrays.setAll(
        mean,
        axis ->
            IntStream.range(0, geometry.shape().vertexCount())
                .mapToDouble(k -> geometry.corner(k, axis))
                .average()
                .orElseThrow());
    return errors.at(cell, "the cell at " + CellGeometry.describe(mean) + " " + problem);
  }

  /**
   * Refuses a mesh with several connected components. That is nearly always unintended, and each
   * component would need its own reference pressure.
   */
  private void checkConnected() {
    BitSet reached = new BitSet();
    reached.set(0);
    IntArrayList queue = IntArrayList.from(0);
    for (int next = 0; next < queue.size(); next++) {
      for (int halfFace = mesh.firstHalfFace(queue.get(next));
          halfFace < mesh.firstHalfFace(queue.get(next) + 1);
          halfFace++) {
        int partner = faces.partner(halfFace);
        if (partner != FaceMatching.NONE && !reached.get(cellOf[partner])) {
          reached.set(cellOf[partner]);
          queue.add(cellOf[partner]);
        }
      }
    }
    if (queue.size() < mesh.cellCount()) {
      int cell = reached.nextClearBit(0);
      throw errors.at(
          cell,
          "the mesh falls into pieces: no faces join the cell at "
              + CellGeometry.describe(geometry.load(cell).centroid())
              + " to the first cell; "
              + MERGE_ADVICE);
    }
  }
}
