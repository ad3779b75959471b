package traceflow.mesh;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.comm.Communicator;

/**
 * The named groups of a mesh's cells or boundary faces. A cell or face may be in several groups, so
 * it stores one integer label, which indexes a set of group names. Label 0 is the empty set.
 */
public record Labels(List<Set<String>> sets) {
  public static final int NONE = 0;

  /** Gives the k-th name the label k + 1. */
  public static Labels of(List<String> names) {
    return new Labels(
        Stream.concat(Stream.of(Set.<String>of()), names.stream().map(Set::of)).toList());
  }

  public int count() {
    return sets.size();
  }

  public boolean has(int label, String name) {
    return sets.get(label).contains(name);
  }

  /** Every group's name, sorted. */
  public List<String> names() {
    return sets.stream().flatMap(Set::stream).distinct().sorted().toList();
  }

  /** Returns the root rank's labels on every rank. Collective. */
  Labels broadcast(Communicator comm) {
    String text =
        sets.stream().map(set -> String.join("\0", set)).collect(Collectors.joining("\n"));
    return new Labels(
        Stream.of(comm.broadcast(0, text).split("\n", -1))
            .map(line -> line.isEmpty() ? Set.<String>of() : Set.of(line.split("\0", -1)))
            .toList());
  }
}
