package traceflow.input.mesh;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import traceflow.comm.Communicator;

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
  private long position;

  MshPartitions(MeshContent content) {
    this.content = content;
  }

  void declare(long partitions, long at) {
    isCountDeclared = true;
    count = partitions;
    position = at;
  }

  /**
   * Records the partitions of an element or entity: first its owner, then those in which it is a
   * ghost.
   */
  void add(List<Integer> partitions, long at) {
    present.add(partitions.get(0));
    for (int partition : partitions) {
      if (!isCountDeclared && partition > count) {
        count = partition;
        position = at;
      }
    }
  }

  /** Collective. */
  void check(Communicator comm) {
    boolean isSingle =
        comm.min(present.stream().mapToDouble(n -> n).min().orElse(Double.POSITIVE_INFINITY))
            == comm.max(
                present.stream().mapToDouble(n -> n).max().orElse(Double.NEGATIVE_INFINITY));
    long most = (long) comm.max((double) count);
    long first = (long) comm.min(count == most ? (double) position : Double.POSITIVE_INFINITY);
    if (isSingle && most > 1) {
      content.refuse(
          comm,
          first,
          "the file holds only one of %d%s partitions; %s"
              .formatted(most, isCountDeclared ? "" : " or more", JOIN_ADVICE));
    }
    if (isSingle && !isCountDeclared) {
      content.remarks.add(
          "all its elements are in partition 1; if the mesh has other partitions, " + JOIN_ADVICE);
    }
  }
}
