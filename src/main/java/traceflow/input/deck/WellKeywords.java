package traceflow.input.deck;

import static traceflow.input.deck.CaseText.quantity;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import traceflow.input.deck.DeckWell.Limit;
import traceflow.input.eclipse.DeckRecord;
import traceflow.input.text.TextFile;
import traceflow.model.Range;
import traceflow.model.SummarySettings.Phase;

/** Applies the keywords of a schedule to its wells. */
final class WellKeywords {
  /** A rate this large stands for no limit. */
  private static final double UNLIMITED = 1e15;

  /** The most connections that a deck may define in all. */
  private static final int MAX_CONNECTIONS = 5_000_000;

  final Map<String, DeckWell> wells = new LinkedHashMap<>();

  /** Those that a keyword has named since the last report step. */
  final Set<DeckWell> changed = new LinkedHashSet<>();

  private final Deck deck;
  private final DeckUnits units;
  private long connections;

  /** The control that WHISTCTL sets for all history wells, or NONE. */
  private String historyControl = "NONE";

  WellKeywords(Deck deck) {
    this.deck = deck;
    units = deck.units;
  }

  void apply(DeckRecord record) {
    switch (record.keyword()) {
      case "WELSPECS" -> specify(record.atMost(17));
      case "COMPDAT" -> named(record.atMost(14)).forEach(well -> complete(well, record));
      case "COMPORD" ->
          named(record.atMost(2))
              .forEach(well -> well.order = record.choice(2, "TRACK", "DEPTH", "INPUT"));
      case "WCONPROD" -> named(record.atMost(20)).forEach(well -> produce(well, record));
      case "WCONHIST" -> named(record.atMost(12)).forEach(well -> produceHistory(well, record));
      case "WCONINJE" -> named(record.atMost(15)).forEach(well -> inject(well, record));
      case "WCONINJH" -> named(record.atMost(12)).forEach(well -> injectHistory(well, record));
      case "WELTARG" -> named(record.atMost(3)).forEach(well -> retarget(well, record));
      case "WELOPEN" -> named(record.atMost(7)).forEach(well -> open(well, record));
      case "WPIMULT" -> named(record.atMost(7)).forEach(well -> multiply(well, record));
      case "WHISTCTL" -> {
        historyControl = record.choice(1, "NONE", "ORAT", "WRAT", "GRAT", "LRAT", "RESV");
        record.choice(2, "NO");
      }
      default -> requireValue(record, 2, 1, "efficiency factors are");
    }
  }

  /** Refuses an item that asks for something which is not supported. */
  private static void requireValue(DeckRecord record, int item, double value, String features) {
    if (record.number(item, value) != value) {
      throw record.mustBe(
          item, CaseText.number(value) + " or defaulted, since " + features + " not supported");
    }
  }

  /**
   * The wells that a record's first item names. A name must be known, but a pattern may fit none.
   */
  private List<DeckWell> named(DeckRecord record) {
    List<DeckWell> found =
        wells.containsKey(record.has(1) ? record.text(1) : "")
            ? List.of(Objects.requireNonNull(wells.get(record.text(1))))
            : wells.values().stream().filter(well -> record.matches(1, well.name)).toList();
    if (found.isEmpty() && record.has(1) && !record.text(1).matches(".*[*?].*")) {
      throw record.mustBe(1, "a well of an earlier WELSPECS");
    }
    if (found.isEmpty()) {
      deck.warn(record.place() + ": this record of " + record.keyword() + " fits no well");
    }
    changed.addAll(found);
    return found;
  }

  private void specify(DeckRecord record) {
    boolean isNew = !wells.containsKey(record.text(1));
    DeckWell well =
        wells.computeIfAbsent(record.text(1), name -> new DeckWell(deck, name, record.place()));
    for (int axis = 0; axis < 2; axis++) {
      well.head[axis] =
          isNew || record.has(3 + axis)
              ? record.integer(3 + axis, 1, deck.grid.length(axis))
              : well.head[axis];
    }
    well.datum = record.number(5, -1) < 0 ? well.datum : record.number(5);
    record.choice(8, "STD", "NO");
    well.crossflow = record.choice(10, "YES", "NO").equals("YES");
    record.choice(12, "SEG");
    requireValue(record, 13, 0, "the mean pressures of regions are");
    changed.add(well);
  }

  private void complete(DeckWell well, DeckRecord record) {
    int[] column = new int[2];
    Arrays.setAll(
        column,
        axis ->
            record.number(2 + axis, 0) == 0
                ? well.head[axis]
                : record.integer(2 + axis, 1, deck.grid.length(axis)));
    int first = record.integer(4, 1, deck.grid.nz());
    int last = record.integer(5, first, deck.grid.nz());
    boolean isOpen = record.choice(6, "OPEN", "SHUT").equals("OPEN");
    if (deck.file.has("SATNUM") || record.number(7, 0) != 1) {
      requireValue(record, 7, 0, "saturation tables of connections are");
    }
    requireValue(record, 12, 0, "D-factors are");
    connections += last - first + 1;
    if (connections > MAX_CONNECTIONS) {
      throw record.error("is beyond the limit of " + MAX_CONNECTIONS + " connections");
    }
    String keys = connectionKeys(record);
    IntStream.rangeClosed(first, last)
        .forEach(k -> well.connections.define(new int[] {column[0], column[1], k}, keys, isOpen));
  }

  private String connectionKeys(DeckRecord record) {
    if (record.number(8, 0) > 0) {
      return ", connection_factor = " + quantity(record.number(8), units.connectionFactor());
    }
    String direction = record.choice(13, "Z", "X", "Y").toLowerCase(Locale.ROOT);
    return ", radius = "
        + (record.has(9)
            ? quantity(record.number(9, Range.POSITIVE, 0) / 2, units.length())
            : quantity(0.5, "ft"))
        + (direction.equals("z") ? "" : ", direction = " + CaseText.quoted(direction))
        + (record.number(10, 0) > 0
            ? ", kh = " + quantity(record.number(10), "mD " + units.length())
            : "")
        + (record.number(11, 0) != 0 ? ", skin = " + CaseText.number(record.number(11)) : "")
        + (record.number(14, 0) > 0
            ? ", equivalent_radius = " + quantity(record.number(14), units.length())
            : "");
  }

  private static void setLimit(DeckWell well, Limit limit, DeckRecord record, int item) {
    well.limits.remove(limit);
    if (record.has(item) && record.number(item, Range.NON_NEGATIVE, 0) < UNLIMITED) {
      well.limits.put(limit, record.number(item));
    }
  }

  /** Gives a well a role and a status, with no limits but a history well's BHP. */
  private void begin(
      DeckWell well,
      DeckRecord record,
      int statusItem,
      Optional<Phase> injected,
      Optional<Limit> observed) {
    boolean keepsBhp =
        observed.isPresent()
            && well.observed.isPresent()
            && well.injected.isPresent() == injected.isPresent();
    well.limits.keySet().removeIf(limit -> limit != Limit.BHP || !keepsBhp);
    well.limits.putIfAbsent(
        Limit.BHP, injected.isPresent() ? units.greatestPressure() : units.atmosphere());
    well.status = record.choice(statusItem, "OPEN", "STOP", "SHUT");
    well.injected = injected;
    well.observed = observed;
  }

  private Limit producerControl(DeckRecord record, String word) {
    Limit limit = Limit.valueOf(word);
    if (limit.ordinal() < Phase.values().length
        && !deck.phases.contains(Phase.values()[limit.ordinal()])) {
      throw record.error("controls a well by " + word + ", but the deck lacks that phase");
    }
    return limit;
  }

  private void produce(DeckWell well, DeckRecord record) {
    begin(well, record, 2, Optional.empty(), Optional.empty());
    List<Limit> order =
        List.of(Limit.ORAT, Limit.WRAT, Limit.GRAT, Limit.LRAT, Limit.RESV, Limit.BHP);
    IntStream.range(0, order.size())
        .filter(k -> record.has(4 + k))
        .forEach(k -> setLimit(well, order.get(k), record, 4 + k));
    if (record.has(3) || well.status.equals("OPEN")) {
      Limit control =
          producerControl(
              record, record.choice(3, "", "ORAT", "WRAT", "GRAT", "LRAT", "RESV", "BHP"));
      if (control != Limit.BHP
          && well.status.equals("OPEN")
          && !record.has(4 + order.indexOf(control))) {
        throw record.mustBe(4 + order.indexOf(control), "the well's " + control);
      }
    }
    requireValue(record, 10, 0, "tubing-head pressures are");
  }

  private void produceHistory(DeckWell well, DeckRecord record) {
    String own =
        record.has(3) || record.word(2, "OPEN").equals("OPEN")
            ? record.choice(3, "", "ORAT", "WRAT", "GRAT", "LRAT", "RESV", "BHP")
            : "RESV";
    Limit control = producerControl(record, historyControl.equals("NONE") ? own : historyControl);
    begin(well, record, 2, Optional.empty(), Optional.of(control));
    List<Limit> order = List.of(Limit.ORAT, Limit.WRAT, Limit.GRAT);
    IntStream.range(0, order.size())
        .forEach(k -> well.limits.put(order.get(k), record.number(4 + k, Range.NON_NEGATIVE, 0)));
    well.limits.put(Limit.LRAT, record.number(4, 0) + record.number(5, 0));
    if (control == Limit.BHP) {
      well.limits.put(Limit.BHP, record.number(10));
    }
  }

  private Phase injectedPhase(DeckRecord record) {
    String word = record.choice(2, "", "WATER", "WAT", "GAS", "OIL");
    Phase phase = word.equals("WAT") ? Phase.WATER : Phase.valueOf(word);
    if (!deck.phases.contains(phase)) {
      throw record.error("injects " + phase + ", but the deck lacks that phase");
    }
    return phase;
  }

  private void inject(DeckWell well, DeckRecord record) {
    Phase phase = injectedPhase(record);
    begin(well, record, 3, Optional.of(phase), Optional.empty());
    List<Limit> order = List.of(Limit.of(phase), Limit.RESV, Limit.BHP);
    IntStream.range(0, order.size())
        .filter(k -> record.has(5 + k))
        .forEach(k -> setLimit(well, order.get(k), record, 5 + k));
    if (record.has(4) || well.status.equals("OPEN")) {
      int control =
          List.of("RATE", "RESV", "BHP").indexOf(record.choice(4, "", "RATE", "RESV", "BHP"));
      if (control < 2 && well.status.equals("OPEN") && !record.has(5 + control)) {
        throw record.mustBe(5 + control, "the well's rate");
      }
    }
    requireValue(record, 8, 0, "tubing-head pressures are");
    requireValue(record, 10, 0, "dissolved phases are");
  }

  private void injectHistory(DeckWell well, DeckRecord record) {
    Phase phase = injectedPhase(record);
    boolean isOnBhp = record.choice(12, "RATE", "BHP").equals("BHP");
    begin(well, record, 3, Optional.of(phase), Optional.of(isOnBhp ? Limit.BHP : Limit.of(phase)));
    well.limits.put(Limit.of(phase), record.number(4, Range.NON_NEGATIVE, 0));
    if (isOnBhp) {
      well.limits.put(Limit.BHP, record.number(5));
    }
  }

  private static void retarget(DeckWell well, DeckRecord record) {
    Limit limit =
        Limit.valueOf(record.choice(2, "", "ORAT", "WRAT", "GRAT", "LRAT", "RESV", "BHP"));
    if (well.limits.isEmpty() || !record.has(3)) {
      throw record.error("needs a value, and a well that has been given its controls before");
    }
    setLimit(well, limit, record, 3);
  }

  private void open(DeckWell well, DeckRecord record) {
    if (WellConnections.arePicked(record)) {
      well.connections.open(record, record.choice(2, "OPEN", "SHUT").equals("OPEN"));
      return;
    }
    well.status = record.choice(2, "OPEN", "STOP", "SHUT");
    if (well.limits.isEmpty() && !well.status.equals("SHUT")) {
      deck.warn(
          record.place()
              + ": the well "
              + TextFile.excerpt(well.name)
              + " has no controls yet, and stays shut");
    }
  }

  private static void multiply(DeckWell well, DeckRecord record) {
    if (WellConnections.arePicked(record)) {
      well.connections.multiply(record);
    } else {
      well.multiplier = Optional.of(record);
    }
  }
}
