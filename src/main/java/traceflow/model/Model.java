package traceflow.model;

import java.util.List;
import java.util.stream.Stream;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshOutline;

/** The physical problem of a case, independent of the mesh and the scheme. */
public sealed interface Model permits PorousModel, CoefficientModel {
  /**
   * Refuses a model that does not fit a rank's cells at the first time, in s. For Traceflow's own
   * use.
   */
  default void check(Mesh mesh, double firstTime) {}

  /** A message for each name or vector that does not fit a mesh. For Traceflow's own use. */
  default List<String> meshMismatches(MeshOutline mesh) {
    return List.of();
  }

  /**
   * The fields whose jumps in time must coincide with the end of a step. For Traceflow's own use.
   */
  default Stream<Field> timeDependentFields() {
    return Stream.empty();
  }
}
