package traceflow.partition;

import java.util.function.ToIntFunction;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Mesh;
import traceflow.mesh.Refinement;

/** An assignment of faces to ranks, which is made on a slice and follows it through refinement. */
interface FacePartition {
  /** The corresponding partition of the refined slice. */
  FacePartition refined(Refinement refinement);

  /** For each half-face, the rank that owns its face. Collective. */
  int[] owners(Mesh slice);

  /**
   * A partition by the position of each face's centroid. It is computed after the last refinement.
   */
  interface Geometric extends FacePartition {
    /** Returns the function that maps a point to its rank. Collective. */
    ToIntFunction<double[]> divide(Mesh slice);

    @Override
    default FacePartition refined(Refinement refinement) {
      return this;
    }

    @Override
    default int[] owners(Mesh slice) {
      // The geometry of the slice is kept only for the duration of this method.
      Mesh withGeometry = slice.withGeometry(new FaceMatching(slice));
      ToIntFunction<double[]> rankAt = divide(withGeometry);
      CellGeometry geometry = new CellGeometry(withGeometry);
      int[] owners = new int[slice.halfFaceCount()];
      for (int cell = 0; cell < slice.cellCount(); cell++) {
        geometry.load(cell);
        for (int face = 0; face < slice.faceCount(cell); face++) {
          owners[slice.firstHalfFace(cell) + face] = rankAt.applyAsInt(geometry.faceCentroid(face));
        }
      }
      return owners;
    }
  }
}
