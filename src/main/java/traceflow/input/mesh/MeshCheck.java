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

/** Finds the defects of a whole mesh that would spoil a run, and says how to mend each. */
final class MeshCheck {
  /** A cell whose height is below this share of its width is flat. */
  private static final double FLAT = 1e-12;

  private static final String MERGE =
      "merge the borders with Coherence or BooleanFragments (in ParaView, Clean to Grid), and mesh again";

  /** Words a problem with a cell. */
  interface Mistakes {
    BadInputException at(int cell, String problem);
  }

  private final Mesh mesh;
  private final FaceMatching faces;
  private final Mistakes diagnostics;
  private final CellGeometry geometry;
  private final int[] cellOf;

  MeshCheck(Mesh mesh, FaceMatching faces, Mistakes diagnostics) {
    this.mesh = mesh;
    this.faces = faces;
    this.diagnostics = diagnostics;
    geometry = new CellGeometry(mesh);
    cellOf = mesh.cellOfHalfFaces();
  }

  /** Returns a remark on what may be a defect. */
  Optional<String> run() {
    checkVolumes();
    if (faces.overfullHalfFace().isPresent()) {
      throw diagnostics.at(
          cellOf[faces.overfullHalfFace().getAsInt()],
          "this cell shares a face with two others; remove the overlapping or repeated cells");
    }
    NonConformingInterfaces seams = new NonConformingInterfaces(mesh, faces);
    seams
        .find()
        .ifPresent(
            seam -> {
              String place = CellGeometry.describe(seam.place());
              throw diagnostics.at(
                  seam.cell(),
                  seam.isDoubled()
                      ? "the nodes are duplicated at "
                          + place
                          + ": two cells touch there but share no face, so nothing would flow across; "
                          + MERGE
                      : "there is a hanging node near "
                          + place
                          + ": the faces on the two sides do not match, so nothing would flow across; refine without hanging nodes, or "
                          + MERGE);
            });
    checkConnected();
    return seams
        .findSliver()
        .map(
            seam ->
                "two boundary faces look at each other across a thin gap near "
                    + CellGeometry.describe(seam.place())
                    + ", and nothing flows across; unless that is a wall, "
                    + MERGE);
  }

  private void checkVolumes() {
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      geometry.load(cell);
      double width = 0;
      for (int axis = 0; axis < 3; axis++) {
        width = Math.max(width, geometry.greatest(axis) - geometry.least(axis));
      }
      if (!(geometry.volume() > FLAT * Math.pow(width, mesh.dimension()))) {
        throw misshapen(
            cell,
            Double.isNaN(geometry.volume())
                ? "has a face without area, as at a pinch-out; make it a prism, or give it a thickness"
                : "is flat; mesh it again, with Mesh.Optimize");
      }
      if (!IntStream.range(0, mesh.faceCount(cell))
          .allMatch(face -> geometry.normalDistance(face) > 0)) {
        throw misshapen(
            cell,
            "is tangled, or its faces are warped by more than its thickness; mesh it again, finer or with Mesh.Optimize");
      }
    }
  }

  /** A defect may leave a cell without a centroid, so its corners' mean names the place. */
  private BadInputException misshapen(int cell, String problem) {
    double[] mean = new double[3];
    Arrays.setAll(
        mean,
        axis ->
            IntStream.range(0, geometry.shape().vertexCount())
                .mapToDouble(k -> geometry.corner(k, axis))
                .average()
                .orElseThrow());
    return diagnostics.at(cell, "the cell at " + CellGeometry.describe(mean) + " " + problem);
  }

  /**
   * Pieces that share no face are nearly always a slip, and each would need a pressure of its own.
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
      throw diagnostics.at(
          cell,
          "the mesh falls into pieces: no faces join the cell at "
              + CellGeometry.describe(geometry.load(cell).center())
              + " to the first cell; "
              + MERGE);
    }
  }
}
