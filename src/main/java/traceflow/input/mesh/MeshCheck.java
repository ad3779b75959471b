package traceflow.input.mesh;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellMigration;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Mesh;
import traceflow.mesh.NonConformingInterfaces;
import traceflow.mesh.Polytope;

/**
 * Checks a mesh for defects that would spoil a run. Each rank examines its {@link OwnedFaces}. Each
 * message says how to repair the defect.
 */
final class MeshCheck {
  /**
   * A cell is degenerate if its volume is below this fraction of its width to the power of the
   * dimension.
   */
  private static final double FLAT = 1e-12;

  private static final String MERGE_ADVICE =
      "merge the borders with Coherence or BooleanFragments (in ParaView, Clean to Grid), and mesh again";

  private static final String UNORDERED =
      "is tangled; list the points of each polygon in order around it";

  /** Throws an error at the position in the file of the cell with an id. Collective. */
  interface CellErrors {
    void refuse(long cell, String problem);
  }

  private final Communicator comm;
  private final OwnedFaces faces;
  private final Mesh mesh;
  private final CellErrors errors;
  private final CellGeometry geometry;

  /** The orders of its defects start with the id of a cell. */
  private final FirstDefect defects;

  MeshCheck(Communicator comm, OwnedFaces faces, CellErrors errors) {
    this.comm = comm;
    this.faces = faces;
    this.errors = errors;
    mesh = faces.mesh;
    geometry = new CellGeometry(mesh);
    defects = new FirstDefect(comm);
  }

  /**
   * Throws at the first defect. Returns a note if the mesh has a feature that may be a defect.
   * Collective.
   *
   * @param cells those that the faces were made from
   */
  Optional<String> run(Mesh cells, boolean mayBeDisconnected) {
    checkVolumes();
    refuseFirstDefect();
    double lastOverlapping =
        comm.max(
            faces.matching.nonManifoldHalfFace().stream()
                .mapToDouble(halfFace -> (double) mesh.cellId(faces.matching.cell(halfFace)))
                .findAny()
                .orElse(-1));
    if (lastOverlapping >= 0) {
      errors.refuse(
          (long) lastOverlapping,
          "this cell shares a face with two others; remove the overlapping or repeated cells");
    }
    checkStarShaped();
    refuseFirstDefect();
    NonConformingInterfaces interfaces = interfaces(cells);
    interfaces.find().ifPresent(contact -> defects.add(() -> describe(contact), contact.order()));
    refuseFirstDefect();
    if (!mayBeDisconnected) {
      checkConnected();
      refuseFirstDefect();
    }
    FirstDefect gaps = new FirstDefect(comm);
    interfaces
        .findThinGap()
        .ifPresent(gap -> gaps.add(() -> CellGeometry.describe(gap.position()), gap.order()));
    return gaps.find()
        .map(
            gap ->
                "two boundary faces look at each other across a thin gap near "
                    + gap.problem()
                    + ", and nothing flows across; unless the gap is meant as a barrier, "
                    + MERGE_ADVICE);
  }

  private void refuseFirstDefect() {
    defects.find().ifPresent(defect -> errors.refuse(defect.place(), defect.problem()));
  }

  /**
   * Sends each cell on the boundary to all ranks whose faces it may touch, or face across a gap.
   */
  private NonConformingInterfaces interfaces(Mesh cells) {
    int[] isOuter = faces.fromBoundary(cells, halfFace -> 1);
    CellMigration migration = new CellMigration(comm, cells, isOuter);
    IntStream.range(0, cells.cellCount())
        .filter(
            cell ->
                Arrays.stream(isOuter, cells.firstHalfFace(cell), cells.firstHalfFace(cell + 1))
                        .sum()
                    > 0)
        .forEach(
            cell ->
                faces.cuts.forEachRankIn(
                    padded(OwnedFaces.box(cells, cell)), rank -> migration.add(cell, rank)));
    CellMigration.Received near = migration.send();
    FaceMatching matching = new FaceMatching(near.mesh());
    return new NonConformingInterfaces(
        near.mesh().withGeometry(matching),
        matching,
        IntStream.range(0, near.mesh().halfFaceCount())
            .filter(halfFace -> near.halfFaceValues()[halfFace] == 1)
            .toArray());
  }

  /** No face of a cell is wider than the sum of the sides of its bounding box. */
  private static double[] padded(double[] box) {
    double margin =
        NonConformingInterfaces.THIN_GAP * (box[3] - box[0] + box[4] - box[1] + box[5] - box[2]);
    Arrays.setAll(box, k -> box[k] + (k < 3 ? -margin : margin));
    return box;
  }

  private static String describe(NonConformingInterfaces.Contact contact) {
    String position = CellGeometry.describe(contact.position());
    return contact.hasDuplicateNodes()
        ? "the nodes are duplicated at "
            + position
            + ": two cells touch there but share no face, so nothing would flow across; "
            + MERGE_ADVICE
        : "there is a hanging node near "
            + position
            + ": the faces on the two sides do not match, so nothing would flow across; refine without hanging nodes, make the coarse cell a VTU polygon or polyhedron that lists them, give a fault as a corner-point grid, or "
            + MERGE_ADVICE;
  }

  private void checkVolumes() {
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      geometry.load(cell);
      double width = 0;
      for (int axis = 0; axis < 3; axis++) {
        width = Math.max(width, geometry.max(axis) - geometry.min(axis));
      }
      if (!(geometry.volume() > FLAT * Math.pow(width, mesh.dimension()))) {
        addMisshapen(
            cell,
            0,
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
      boolean isInside = true;
      boolean isOrdered = !isPolytope || mesh.dimension() != 2 || windingNumber() == 1;
      for (int face = 0; face < mesh.faceCount(cell); face++) {
        int halfFace = mesh.firstHalfFace(cell) + face;
        if (faces.owns(halfFace)) {
          isInside &= geometry.normalDistance(face) > 0;
          isOrdered &= !isPolytope || hasOrderOfFirstCell(halfFace);
        }
      }
      if (!isInside) {
        addMisshapen(
            cell,
            0,
            isPolytope
                ? "is tangled, overlaps a neighbour, or is so concave that its centroid lies outside one of its faces; split it into convex cells"
                : "is tangled, or its faces are warped by more than its thickness; mesh it again, finer or with Mesh.Optimize");
      }
      if (!isOrdered) {
        addMisshapen(cell, 1, UNORDERED);
      }
    }
  }

  /** False if an earlier cell lists the points of the same face in another cyclic order. */
  private boolean hasOrderOfFirstCell(int halfFace) {
    int partner = faces.matching.partner(halfFace);
    return partner == FaceMatching.NONE
        || partner > halfFace
        || Arrays.equals(cycle(halfFace), cycle(partner));
  }

  private int[] cycle(int halfFace) {
    int cell = faces.matching.cell(halfFace);
    int[] corners = new int[mesh.faceVertexCount(cell, faces.faceInCell(halfFace))];
    mesh.faceCorners(cell, faces.faceInCell(halfFace), corners);
    Arrays.setAll(corners, k -> mesh.vertex(cell, corners[k]));
    return corners;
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
  private void addMisshapen(int cell, int precedence, String problem) {
    double[] mean = new double[3];
    Arrays.setAll(
        mean,
        axis ->
            IntStream.range(0, geometry.shape().vertexCount())
                .mapToDouble(k -> geometry.corner(k, axis))
                .average()
                .orElseThrow());
    defects.add(
        () -> "the cell at " + CellGeometry.describe(mean) + " " + problem,
        mesh.cellId(cell),
        precedence);
  }

  /**
   * Refuses a mesh with several connected components. That is nearly always unintended, and each
   * component would need its own reference pressure.
   */
  private void checkConnected() {
    faces
        .firstDisconnectedCell()
        .ifPresent(
            cell ->
                defects.add(
                    () ->
                        "the mesh falls into pieces: no faces join the cell at "
                            + CellGeometry.describe(geometry.load(cell).centroid())
                            + " to the first cell; "
                            + MERGE_ADVICE,
                    mesh.cellId(cell)));
  }
}
