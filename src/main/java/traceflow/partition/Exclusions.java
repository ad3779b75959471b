package traceflow.partition;

import java.util.BitSet;
import traceflow.mesh.Mesh;

/** The cells and faces of a mesh that take no part in the flow. Each method is collective. */
public interface Exclusions {
  Exclusions NONE = new Exclusions() {};

  /** The cells to remove from a slice before it is refined. */
  default BitSet inactiveCoarseCells(Mesh slice) {
    return new BitSet();
  }

  /** The cells to remove from a slice after its last refinement. */
  default BitSet inactiveCells(Mesh slice) {
    return new BitSet();
  }

  /** The half-faces through which their cells let nothing flow. */
  default BitSet impermeableHalfFaces(Mesh mesh) {
    return new BitSet();
  }
}
