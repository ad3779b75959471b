package traceflow.partition;

import java.util.function.ToIntFunction;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.mesh.Refinement;

/** An assignment of faces to ranks, made on a slice and carried through its refinement. */
interface FaceGroups {
  /** The same groups on the refined slice. */
  FaceGroups refined(Refinement refinement);

  /** The rank that owns each slot's face. Collective. */
  int[] owners(Mesh slice);

  /** Groups that depend only on where a face's centre lies, chosen once the mesh is final. */
  interface Geometric extends FaceGroups {
    /** The rank for each point of space. Collective. */
    ToIntFunction<double[]> divide(Mesh slice);

    @Override
    default FaceGroups refined(Refinement refinement) {
      return this;
    }

    @Override
    default int[] owners(Mesh slice) {
      ToIntFunction<double[]> rankAt = divide(slice);
      CellGeometry geometry = new CellGeometry(slice);
      int[] owners = new int[slice.halfFaceCount()];
      for (int cell = 0; cell < slice.cellCount(); cell++) {
        geometry.load(cell);
        for (int face = 0; face < slice.faceCount(cell); face++) {
          owners[slice.firstHalfFace(cell) + face] = rankAt.applyAsInt(geometry.faceCenter(face));
        }
      }
      return owners;
    }
  }
}
