package traceflow.input.cases;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.SummarySettings;

/** Reads [summary]. */
final class SummaryReader {
  private SummaryReader() {}

  static SummarySettings read(Section summary) {
    summary.allow("name", "units", "start", "phases");
    Value name = summary.orElse("name", "CASE");
    if (!name.text().matches("[\\p{L}\\p{N}_+-][\\p{L}\\p{N}_ .+-]{0,199}")) {
      throw name.mustBe("a file name of letters, digits, _, + and -");
    }
    summary.mayChangeOnResume("name");
    Value listed = summary.orElse("phases", List.of("water", "oil"));
    List<SummarySettings.Phase> phases =
        listed.items(2, 2).stream()
            .map(phase -> phase.choice(SummarySettings.Phase.class))
            .toList();
    if (phases.get(0).compareTo(phases.get(1)) >= 0) {
      throw listed.mustBe(
          "the wetting phase and then the other: two of water, oil and gas, in that order");
    }
    return new SummarySettings(
        name.text(),
        summary.choice("units", SummarySettings.Units.METRIC),
        start(summary.orElse("start", "2000-01-01")),
        phases);
  }

  private static LocalDateTime start(Value value) {
    String text = value.content().toString();
    try {
      return text.contains("T") ? LocalDateTime.parse(text) : LocalDate.parse(text).atStartOfDay();
    } catch (DateTimeException e) {
      throw value.mustBe("a date such as 2020-01-31, with a time as in 2020-01-31T12:00 or none");
    }
  }
}
