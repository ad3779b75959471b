package traceflow.output.folder;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import traceflow.comm.MessageBuffers;
import traceflow.failure.BadInputException;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.mesh.Sweep;
import traceflow.partition.Subdomain;

/**
 * Identifies the problem that a run solves: a fingerprint of the mesh, and the case keys that
 * define the model. A run may resume only from a checkpoint with the same identity.
 */
public record Identity(Map<String, String> entries) {
  private static final int MAX_SHOWN = 5;

  /** Combines the case keys with the fingerprint of the distributed mesh. Collective. */
  public static Identity of(Subdomain domain, Map<String, String> problem) {
    Sweep sweep = domain.mesh().sweep();
    return of(
        problem,
        domain.mesh().outline().cellCount()
            + " cells with the fingerprint "
            + Long.toHexString(fingerprint(domain))
            + (sweep.isAxisymmetric() ? ", axisymmetric" : "")
            + (sweep.thickness() == 1 ? "" : ", " + sweep.thickness() + " m thick"));
  }

  public static Identity of(Map<String, String> problem, String mesh) {
    Map<String, String> entries = new TreeMap<>(problem);
    entries.put("the mesh", mesh);
    return new Identity(entries);
  }

  /**
   * Hashes each cell's global number, vertex coordinates, region and boundary groups. The hashes of
   * the cells are summed, so the result does not depend on the partition.
   */
  private static long fingerprint(Subdomain domain) {
    Mesh mesh = domain.mesh();
    int[] regions = hashes(mesh.outline().regions());
    int[] boundaries = hashes(mesh.outline().boundaries());
    long sum = 0;
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      long hash = mix(mix(0, mesh.cellId(cell)), regions[mesh.region(cell)]);
      for (int k = 0; k < 3 * mesh.shape(cell).vertexCount(); k++) {
        hash = mix(hash, Double.doubleToLongBits(mesh.coordinate(mesh.vertex(cell, k / 3), k % 3)));
      }
      for (int halfFace = mesh.firstHalfFace(cell);
          halfFace < mesh.firstHalfFace(cell + 1);
          halfFace++) {
        hash = mix(hash, boundaries[mesh.boundary(halfFace)]);
      }
      sum += domain.owns(cell) ? hash : 0;
    }
    return Arrays.stream(MessageBuffers.join(domain.comm().allGather(new long[] {sum}))).sum();
  }

  private static int[] hashes(Labels labels) {
    return labels.sets().stream().mapToInt(Set::hashCode).toArray();
  }

  /** Checkpoints store this hash, so it must never change and cannot come from a library. */
  private static long mix(long hash, long word) {
    long product = (hash + word + 1) * 0x9e3779b97f4a7c15L;
    return product ^ (product >>> 29);
  }

  /** Returns a checksum of all entries, in hexadecimal. */
  public String digest() {
    CRC32C checksum = new CRC32C();
    checksum.update(new TreeMap<>(entries).toString().getBytes(StandardCharsets.UTF_8));
    return Long.toHexString(checksum.getValue());
  }

  /** Refuses to resume a run that had a different identity, and lists what has changed. */
  public void requireSameAs(Identity earlier, Path folder) {
    String changes =
        Stream.concat(entries.keySet().stream(), earlier.entries.keySet().stream())
            .distinct()
            .filter(key -> !shown(key).equals(earlier.shown(key)))
            .limit(MAX_SHOWN)
            .map(key -> key + " was " + earlier.shown(key) + " and is now " + shown(key))
            .collect(Collectors.joining("; "));
    if (!changes.isEmpty()) {
      throw new BadInputException(
          "cannot resume %s: %s; undo that, or start a new run in another folder"
              .formatted(folder, changes));
    }
  }

  private String shown(String key) {
    return entries.getOrDefault(key, "at its default");
  }
}
