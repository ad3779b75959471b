package traceflow.input.deck;

import com.carrotsearch.hppc.DoubleArrayList;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import traceflow.failure.EnumNames;
import traceflow.failure.Numbers;
import traceflow.input.eclipse.DeckRecord;
import traceflow.input.eclipse.KnownKeywords;
import traceflow.input.eclipse.Statement;

/** Follows a deck's schedule through its report steps, and writes its wells and times. */
final class Schedule {
  private static final List<String> MONTHS =
      List.of("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC");
  private static final LocalDateTime DEFAULT_START = LocalDateTime.of(1983, 1, 1, 0, 0);
  private static final int MAX_REPORTS = 100_000;

  /** In days; it keeps the dates within the calendar. */
  private static final double MAX_TIME = 3e9;

  /**
   * A deck's grid is its model, however coarse, so the time error must be small by itself and not
   * only beside the grid's. This keeps the wells' totals within about 1% of those with short steps.
   */
  private static final double MAX_ERROR = 0.002;

  private final Deck deck;
  private final WellKeywords keywords;
  private final LocalDateTime start;

  /** The report times so far, in days. */
  private final DoubleArrayList times = new DoubleArrayList();

  private double time;

  Schedule(Deck deck) {
    this.deck = deck;
    keywords = new WellKeywords(deck);
    start =
        deck.file.find("START").map(statement -> date(statement.record())).orElse(DEFAULT_START);
    for (Statement statement : deck.file.statements()) {
      if (KnownKeywords.use(statement.name()).orElseThrow() == KnownKeywords.Use.SCHEDULE) {
        statement.records().stream().filter(record -> !record.isEmpty()).forEach(this::apply);
      }
    }
    if (times.isEmpty()) {
      throw deck.lacks("a report step, as TSTEP or DATES in SCHEDULE");
    }
    keywords.changed.forEach(well -> well.record(time));
  }

  private void apply(DeckRecord record) {
    switch (record.keyword()) {
      case "TSTEP" ->
          IntStream.rangeClosed(1, record.items().size())
              .forEach(item -> advanceTo(time + record.number(item), record));
      case "TIME" ->
          IntStream.rangeClosed(1, record.items().size())
              .forEach(item -> advanceTo(record.number(item), record));
      case "DATES" -> {
        double days = (double) ChronoUnit.SECONDS.between(start, date(record)) / 86400;
        // Many decks begin by repeating their start.
        if (days != 0 || time != 0) {
          advanceTo(days, record);
        }
      }
      default -> keywords.apply(record);
    }
  }

  private void advanceTo(double days, DeckRecord record) {
    if (!(days > time * (1 + 1e-9) && days < MAX_TIME)) {
      throw record.error(
          "goes to day %s, but the schedule is at day %s; each step must go forward, and end before day %s"
              .formatted(Numbers.brief(days), Numbers.brief(time), Numbers.brief(MAX_TIME)));
    }
    if (times.size() == MAX_REPORTS) {
      throw record.error("is beyond the limit of " + MAX_REPORTS + " report steps");
    }
    keywords.changed.forEach(well -> well.record(time));
    keywords.changed.clear();
    time = Double.parseDouble(Numbers.rounded(days, 14));
    times.add(time);
  }

  private static LocalDateTime date(DeckRecord record) {
    int month = MONTHS.indexOf(record.atMost(4).word(2, "").replace("JLY", "JUL")) + 1;
    if (month == 0) {
      throw record.mustBe(2, "a month such as JAN");
    }
    try {
      LocalDate day = LocalDate.of(record.integer(3, 1, 9999), month, record.integer(1, 1, 31));
      return day.atTime(
          LocalTime.parse(record.word(4, "00:00").replaceFirst("^(\\d):", "0$1:")).withNano(0));
    } catch (DateTimeException e) {
      throw record.error(
          "has no valid date; write one as 31 JAN 2020, with a time such as 12:00:00 or none");
    }
  }

  void write(CaseText text) {
    keywords.wells.values().forEach(well -> well.write(text));
    text.at(deck.required("SCHEDULE").place());
    text.table("time")
        .put("end", CaseText.quantity(time, "day"))
        .put("max_error", CaseText.number(MAX_ERROR));
    text.table("output")
        .put(
            "times",
            CaseText.list(
                Arrays.stream(times.toArray()).mapToObj(day -> CaseText.quantity(day, "day"))));
    text.table("summary")
        .put("name", CaseText.quoted(deck.name().replaceAll("[^\\p{L}\\p{N}_ .+-]|^[ .]|^$", "_")))
        .put("units", CaseText.quoted(deck.units.isField() ? "field" : "metric"))
        .put(
            "start",
            CaseText.quoted(
                start.toLocalTime().equals(LocalTime.MIDNIGHT)
                    ? start.toLocalDate().toString()
                    : start.toString()))
        .put(
            "phases",
            CaseText.list(deck.phases.stream().map(phase -> CaseText.quoted(EnumNames.of(phase)))));
  }
}
