package traceflow.simulation;

import java.time.LocalDateTime;
import java.util.List;
import java.util.Optional;
import traceflow.model.Model;
import traceflow.model.OutputTimes;
import traceflow.model.SummarySettings;
import traceflow.model.TwoPhaseModel;

/** The history's columns for a run that has dates: Eclipse's TIME in days, and the calendar. */
final class DateColumns {
  private static final double DAY = 86400;

  private final Optional<LocalDateTime> start;
  private final OutputTimes outputs;

  DateColumns(Model model, OutputTimes outputs) {
    this.outputs = outputs;
    start =
        model instanceof TwoPhaseModel flow
            ? flow.summary().map(SummarySettings::start)
            : Optional.empty();
  }

  List<String> names() {
    return start.isEmpty() ? List.of() : List.of("TIME", "DAY", "MONTH", "YEAR", "report_step");
  }

  /** Writes the values for a time in s, from {@code row[offset]} on. */
  void write(double time, double[] row, int offset) {
    if (start.isPresent()) {
      LocalDateTime date = start.get().plusSeconds(Math.round(time));
      row[offset] = time / DAY;
      row[offset + 1] = date.getDayOfMonth();
      row[offset + 2] = date.getMonthValue();
      row[offset + 3] = date.getYear();
      row[offset + 4] = time == 0 ? 0 : outputs.reportStep(time);
    }
  }
}
