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
import traceflow.partition.Subdomain;

/**
 * What a resumed run must share with the one that it goes on from: the mesh, and the keys of the
 * case that state the problem.
 */
public record Identity(Map<String, String> entries) {
  private static final int MAX_SHOWN = 5;

  /** Collective. */
  public static Identity of(Subdomain domain, Map<String, String> problem) {
    return of(
        problem,
        domain.mesh().outline().cellCount()
            + " cells with the fingerprint "
            + Long.toHexString(fingerprint(domain)));
  }

  public static Identity of(Map<String, String> problem, String mesh) {
    Map<String, String> entries = new TreeMap<>(problem);
    entries.put("the mesh", mesh);
    return new Identity(entries);
  }

  /** Covers each cell's number, corners and groups. It is a sum, so the partition plays no part. */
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

  /** Stored files depend on these very bits, so no library's mixer will do. */
  private static long mix(long hash, long word) {
    long product = (hash + word + 1) * 0x9e3779b97f4a7c15L;
    return product ^ (product >>> 29);
  }

  /** All entries in a few characters. */
  public String digest() {
    CRC32C checksum = new CRC32C();
    checksum.update(new TreeMap<>(entries).toString().getBytes(StandardCharsets.UTF_8));
    return Long.toHexString(checksum.getValue());
  }

  /** Refuses to go on from a run with another identity, and names what has changed. */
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
          "cannot resume %s: %s; undo that, or start anew in another folder"
              .formatted(folder, changes));
    }
  }

  private String shown(String key) {
    return entries.getOrDefault(key, "at its default");
  }
}
