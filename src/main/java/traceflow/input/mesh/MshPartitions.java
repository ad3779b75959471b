package traceflow.input.mesh;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The partitions of a Gmsh file. A file of one alone would pass for a smaller domain. */
final class MshPartitions {
  private static final String JOIN = "save them in one file, without Mesh.PartitionSplitMeshFiles";

  private final MeshContent content;
  private final Set<Integer> held = new HashSet<>();

  /** Before version 4 a file does not count its partitions, and the highest number must serve. */
  private boolean isCounted;

  private long count;
  private int position;

  MshPartitions(MeshContent content) {
    this.content = content;
  }

  void declare(long partitions, int at) {
    isCounted = true;
    count = partitions;
    position = at;
  }

  /** Takes the partition that owns a part of the mesh, then those in which it is a ghost. */
  void add(List<Integer> partitions, int at) {
    held.add(partitions.get(0));
    for (int partition : partitions) {
      if (!isCounted && partition > count) {
        count = partition;
        position = at;
      }
    }
  }

  void check() {
    if (held.size() == 1 && count > 1) {
      throw content.places.mistakeAt(
          position,
          "the file holds only one of %d%s partitions; %s"
              .formatted(count, isCounted ? "" : " or more", JOIN));
    }
    if (held.size() == 1 && !isCounted) {
      content.remarks.add(
          "all its elements are in partition 1; if the mesh has other partitions, " + JOIN);
    }
  }
}
