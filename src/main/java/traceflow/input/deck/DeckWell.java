package traceflow.input.deck;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import traceflow.input.eclipse.DeckRecord;
import traceflow.input.text.TextFile;
import traceflow.model.SummarySettings.Phase;
import traceflow.model.TwoPhaseModel;

/** A well of a deck: its present state, as the keywords change it, and that state's history. */
final class DeckWell {
  /**
   * The limits on a well, by their names in WCONPROD. An injector's surface rate is its phase's.
   */
  enum Limit {
    WRAT,
    ORAT,
    GRAT,
    LRAT,
    RESV,
    BHP;

    static Limit of(Phase phase) {
      return values()[phase.ordinal()];
    }
  }

  /**
   * What a well of a case cannot change, so that each value needs a well of its own.
   *
   * @param datum the reference depth, or NaN
   */
  private record Role(Optional<Phase> injected, double datum, boolean crossflow) {}

  /** A role's keys in a case, each with its unit and its history. */
  private static final class Controls {
    final StepTable open = StepTable.zero();
    final Map<String, StepTable> tables = new LinkedHashMap<>();
    final Map<String, String> units = new HashMap<>();

    void set(String key, String unit, double time, double value) {
      tables.computeIfAbsent(key, unseen -> new StepTable()).set(time, value);
      units.put(key, unit);
    }
  }

  final String name;
  final int[] head = new int[2];
  final WellConnections connections = new WellConnections();
  final Map<Limit, Double> limits = new EnumMap<>(Limit.class);
  double datum = Double.NaN;
  boolean crossflow;
  String order = "TRACK";
  Optional<Phase> injected = Optional.empty();

  /** OPEN, STOP or SHUT. */
  String status = "SHUT";

  /**
   * Under history matching, the one limit that holds beside the BHP; the others are observed rates.
   */
  Optional<Limit> observed = Optional.empty();

  /** The WPIMULT for all its connections in the present report step, of which the last counts. */
  Optional<DeckRecord> multiplier = Optional.empty();

  private final Deck deck;
  private final String place;
  private final Map<Role, Controls> roles = new LinkedHashMap<>();
  private double opening = Double.NaN;

  DeckWell(Deck deck, String name, String place) {
    this.deck = deck;
    this.name = name;
    this.place = place;
  }

  /** Notes the present state as that from a time on, in days. */
  void record(double time) {
    multiplier.ifPresent(connections::multiply);
    multiplier = Optional.empty();
    connections.record(time, head, order);
    // As in Eclipse, a well whose connections have all closed stays shut until it is opened anew.
    status = connections.isAnyOpen() ? status : "SHUT";
    roles.values().forEach(controls -> controls.open.set(time, 0));
    if (!status.equals("SHUT") && !limits.isEmpty()) {
      opening = Double.isNaN(opening) ? time : opening;
      recordControls(time);
    }
  }

  private Controls recordControls(double time) {
    Controls controls =
        roles.computeIfAbsent(new Role(injected, datum, crossflow), unseen -> new Controls());
    controls.open.set(time, 1);
    boolean isLiquid = !deck.phases.contains(Phase.GAS);
    double total =
        status.equals("STOP") ? 0 : isLiquid ? target(Limit.LRAT) : Double.POSITIVE_INFINITY;
    if (injected.isPresent()) {
      controls.set(
          "rate",
          deck.units.rate(injected.get()),
          time,
          Math.min(total, target(Limit.of(injected.get()))));
    } else {
      controls.set("rate", deck.units.rate(Phase.OIL), time, total);
      for (int index = 0; index < 2; index++) {
        Phase phase = deck.phases.get(index);
        String key = TwoPhaseModel.PHASES.get(index) + "_rate";
        // Beside gas, the liquid rate is that of the one liquid.
        double liquid = !isLiquid && index == 0 ? target(Limit.LRAT) : Double.POSITIVE_INFINITY;
        controls.set(key, deck.units.rate(phase), time, Math.min(liquid, target(Limit.of(phase))));
        boolean isVoidage = observed.equals(Optional.of(Limit.RESV));
        controls.set(
            "voidage." + key,
            deck.units.rate(phase),
            time,
            isVoidage ? limit(Limit.of(phase)) : Double.POSITIVE_INFINITY);
      }
    }
    controls.set("reservoir_rate", deck.units.reservoirRate(), time, target(Limit.RESV));
    controls.set(
        "pressure",
        deck.units.pressure(),
        time,
        limits.getOrDefault(
            Limit.BHP,
            injected.isPresent() ? deck.units.greatestPressure() : deck.units.atmosphere()));
    return controls;
  }

  private double limit(Limit limit) {
    return limits.getOrDefault(limit, Double.POSITIVE_INFINITY);
  }

  private double target(Limit limit) {
    return observed.isEmpty() || observed.get() == limit ? limit(limit) : Double.POSITIVE_INFINITY;
  }

  /** Writes a well for each of its roles. */
  void write(CaseText text) {
    if (connections.isEmpty()) {
      deck.warn(
          place + ": the well " + TextFile.excerpt(name) + " has no COMPDAT, and is left out");
      return;
    }
    if (roles.isEmpty()) {
      recordControls(0).open.set(0, 0);
    }
    text.at(place);
    int count = 0;
    for (Map.Entry<Role, Controls> entry : roles.entrySet()) {
      if (count++ == 0) {
        text.table("wells", name)
            .put("completions", connections.toToml(Double.isNaN(opening) ? 0 : opening));
      } else {
        text.table("wells", name + " " + count).put("same_as", CaseText.quoted(name));
      }
      write(text, entry.getKey(), entry.getValue());
    }
  }

  private void write(CaseText text, Role role, Controls controls) {
    role.injected()
        .ifPresent(
            phase ->
                text.put(
                    "inject",
                    CaseText.quoted(TwoPhaseModel.PHASES.get(deck.phases.indexOf(phase)))));
    controls.tables.forEach(
        (key, table) -> {
          if (!table.isAlways(Double.POSITIVE_INFINITY)) {
            text.put(key, table.toToml(Objects.requireNonNull(controls.units.get(key))));
          }
        });
    if (!controls.open.isAlways(1)) {
      text.put("open", controls.open.toToml(""));
    }
    if (!Double.isNaN(role.datum())) {
      text.put("datum_depth", CaseText.quantity(role.datum(), deck.units.length()));
    }
    text.put("crossflow", String.valueOf(role.crossflow()));
    // The pressure of a deck's cell is that of its oil, or of its gas if there is no oil.
    text.put(
        "drawdown", CaseText.quoted(deck.phases.get(0) == Phase.OIL ? "wetting" : "nonwetting"));
  }
}
