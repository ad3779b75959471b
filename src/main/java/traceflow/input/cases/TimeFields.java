package traceflow.input.cases;

import java.util.List;
import java.util.Optional;
import traceflow.input.table.Columns;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.model.Field;
import traceflow.model.Range;
import traceflow.model.TimeTable;

/** Reads values that may be a number, a formula, or a table over time. */
final class TimeFields {
  private TimeFields() {}

  static Optional<Field> optional(Section section, String key, Quantity quantity, Range range) {
    return section.has(key)
        ? Optional.of(required(section, key, quantity, range))
        : Optional.empty();
  }

  static Field required(Section section, String key, Quantity quantity, Range range) {
    if (!section.isTable(key)) {
      return section.required(key).field(quantity, range);
    }
    Section table = section.section(key);
    Columns columns = Columns.read(table, List.of("times", "values"), 2, "interpolation");
    return new Field(
        new TimeTable(
            columns.numbers(0, Quantity.TIME, Range.ANY, Columns.Trend.RISING),
            columns.numbers(1, quantity, range),
            table.choice("interpolation", TimeTable.Interpolation.STEP)),
        range,
        table.origin());
  }
}
