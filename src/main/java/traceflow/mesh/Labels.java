package traceflow.mesh;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Texts;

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

  /** A label for each of the sets that any rank has, in the order of their names. Collective. */
  public static Labels among(Communicator comm, Collection<Set<String>> own) {
    List<String> texts = own.stream().map(Labels::text).distinct().toList();
    return new Labels(
        Stream.concat(Stream.of(""), Texts.allGather(comm, texts).stream())
            .distinct()
            .sorted()
            .map(Labels::parse)
            .toList());
  }

  /** A set's names in order, one on each line. No name is empty or has a line end. */
  public static String text(Set<String> names) {
    return String.join("\n", new TreeSet<>(names));
  }

  /** The inverse of {@link #text}. */
  public static Set<String> parse(String text) {
    return Set.copyOf(text.lines().filter(name -> !name.isEmpty()).toList());
  }

  /** The label of each set. */
  public Map<Set<String>, Integer> numbers() {
    return IntStream.range(0, count()).boxed().collect(Collectors.toMap(sets::get, label -> label));
  }
}
