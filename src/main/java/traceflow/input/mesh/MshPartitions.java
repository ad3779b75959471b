package traceflow.input.mesh;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Detects a Gmsh file with only one partition of a larger mesh, which would otherwise be taken for
 * a smaller domain.
 */
final class MshPartitions {
  private static final String JOIN_ADVICE =
      "save them in one file, without Mesh.PartitionSplitMeshFiles";

  private final MeshContent content;
  private final Set<Integer> present = new HashSet<>();

  /**
   * Files before version 4 do not declare the number of partitions, so the highest number seen is
   * used.
   */
  private boolean isCountDeclared;

  private long count;
  private int position;

  MshPartitions(MeshContent content) {
    this.content = content;
  }

  void declare(long partitions, int at) {
    isCountDeclared = true;
    count = partitions;
    position = at;
  }

  /**
   * Records the partitions of an element or entity: first its owner, then those in which it is a
   * ghost.
   */
  void add(List<Integer> partitions, int at) {
    present.add(partitions.get(0));
    for (int partition : partitions) {
      if (!isCountDeclared && partition > count) {
        count = partition;
        position = at;
      }
    }
  }

  void check() {
    if (present.size() == 1 && count > 1) {
      throw content.locations.errorAt(
          position,
          "the file holds only one of %d%s partitions; %s"
              .formatted(count, isCountDeclared ? "" : " or more", JOIN_ADVICE));
    }
    if (present.size() == 1 && !isCountDeclared) {
      content.remarks.add(
          "all its elements are in partition 1; if the mesh has other partitions, " + JOIN_ADVICE);
    }
  }
}
