package traceflow.input.deck;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.input.eclipse.DeckRecord;
import traceflow.model.Range;

/** The connections of a deck's well to its cells, as COMPDAT, WELOPEN and WPIMULT change them. */
final class WellConnections {
  /**
   * A connection in one cell with one set of properties. COMPDAT may later replace it by another.
   */
  private static final class Connection {
    final int[] cell;

    /** Its further keys in a case. */
    final String keys;

    final StepTable history = StepTable.zero();
    int number;
    boolean isOpen;
    boolean isReplaced;
    double factor = 1;

    Connection(int[] cell, String keys) {
      this.cell = cell;
      this.keys = keys;
    }
  }

  /** In the order along the well, up to {@link #ordered}; and then as COMPDAT has added them. */
  private final List<Connection> all = new ArrayList<>();

  private final Map<List<Integer>, List<Connection>> byCell = new HashMap<>();
  private int ordered;

  /** {@code cell} has i, j and k from 1. */
  void define(int[] cell, String keys, boolean isOpen) {
    List<Connection> inCell =
        byCell.computeIfAbsent(List.of(cell[0], cell[1], cell[2]), unseen -> new ArrayList<>());
    if (inCell.stream().noneMatch(known -> known.keys.equals(keys))) {
      Connection added = new Connection(cell, keys);
      added.number = inCell.isEmpty() ? byCell.size() : inCell.get(0).number;
      inCell.add(added);
      all.add(added);
    }
    for (Connection connection : inCell) {
      connection.isReplaced = !connection.keys.equals(keys);
      connection.isOpen = isOpen;
      connection.factor = 1;
    }
  }

  /**
   * Whether a record picks connections by its items 3 to 7: i, j, k, and a range of their numbers.
   */
  static boolean arePicked(DeckRecord record) {
    return IntStream.rangeClosed(3, 7).anyMatch(item -> record.number(item, -1) >= 0);
  }

  private Stream<Connection> picked(DeckRecord record) {
    double[] items =
        IntStream.rangeClosed(3, 7).mapToDouble(item -> record.number(item, 0)).toArray();
    return all.stream()
        .filter(
            connection ->
                IntStream.range(0, 3)
                    .allMatch(axis -> items[axis] <= 0 || items[axis] == connection.cell[axis]))
        .filter(
            connection ->
                connection.number >= items[3] && (items[4] <= 0 || connection.number <= items[4]));
  }

  void open(DeckRecord record, boolean isOpen) {
    picked(record).forEach(connection -> connection.isOpen = isOpen);
  }

  void multiply(DeckRecord record) {
    picked(record)
        .forEach(connection -> connection.factor *= record.number(2, Range.NON_NEGATIVE, 1));
  }

  boolean isEmpty() {
    return all.isEmpty();
  }

  boolean isAnyOpen() {
    return all.stream().anyMatch(connection -> connection.isOpen);
  }

  /**
   * Notes their state from a time on, and puts the new ones in order.
   *
   * @param head the well's i and j
   * @param order TRACK, DEPTH or INPUT, as in COMPORD
   */
  void record(double time, int[] head, String order) {
    if (order.equals("DEPTH")) {
      all.subList(ordered, all.size())
          .sort(Comparator.comparingInt(connection -> connection.cell[2]));
    }
    for (; ordered < all.size(); ordered++) {
      int[] last = ordered == 0 ? new int[] {head[0], head[1], 0} : all.get(ordered - 1).cell;
      List<Connection> rest = all.subList(ordered, all.size());
      if (order.equals("TRACK")) {
        Comparator<Connection> nearest =
            Comparator.<Connection>comparingDouble(
                    next -> Math.hypot(next.cell[0] - last[0], next.cell[1] - last[1]))
                .thenComparingInt(next -> Math.abs(next.cell[2] - last[2]));
        Collections.swap(rest, 0, rest.indexOf(Collections.min(rest, nearest)));
      }
    }
    all.forEach(
        connection ->
            connection.history.set(
                time, connection.isOpen && !connection.isReplaced ? connection.factor : 0));
  }

  /**
   * As a case's completions. Consecutive layers that are alike share an entry.
   *
   * @param opening the time before which the well is shut anyway
   */
  String toToml(double opening) {
    List<Connection> used =
        all.stream()
            .filter(connection -> !connection.isReplaced || !connection.history.isAlways(0))
            .toList();
    List<String> keys =
        used.stream()
            .map(
                connection -> {
                  StepTable multiplier = connection.history.from(opening);
                  return connection.keys
                      + (multiplier.isAlways(1) ? "" : ", multiplier = " + multiplier.toToml(""));
                })
            .toList();
    List<String> entries = new ArrayList<>();
    for (int first = 0, end = 1; first < used.size(); first = end++) {
      int[] cell = used.get(first).cell;
      while (end < used.size()
          && keys.get(end).equals(keys.get(first))
          && Arrays.equals(
              used.get(end).cell, new int[] {cell[0], cell[1], cell[2] + end - first})) {
        end++;
      }
      String layers =
          end - first == 1
              ? "" + cell[2]
              : "[%d, %d]".formatted(cell[2], cell[2] + end - first - 1);
      entries.add(
          "{ i = %d, j = %d, k = %s%s }".formatted(cell[0], cell[1], layers, keys.get(first)));
    }
    return CaseText.list(entries.stream());
  }
}
