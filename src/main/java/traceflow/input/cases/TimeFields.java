package traceflow.input.cases;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import traceflow.input.table.Columns;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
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
    return required(section, key, values -> quantity, range);
  }

  /** The same for a key whose quantity follows from how its values are written. */
  static Field required(
      Section section, String key, Function<List<Value>, Quantity> quantityOf, Range range) {
    if (!section.isTable(key)) {
      Value value = section.required(key);
      return value.field(quantityOf.apply(List.of(value)), range);
    }
    Section table = section.section(key);
    Columns columns = Columns.read(table, List.of("times", "values"), 2, "interpolation");
    return new Field(
        new TimeTable(
            columns.numbers(0, Quantity.TIME, Range.ANY, Columns.Trend.RISING),
            columns.numbers(1, quantityOf.apply(columns.values(1)), range),
            table.choice("interpolation", TimeTable.Interpolation.STEP)),
        range,
        table.origin());
  }
}
