package traceflow.input.deck;

import com.carrotsearch.hppc.DoubleArrayList;

/** A value that changes at some times of a schedule, which are in days. */
final class StepTable {
  private final DoubleArrayList times = new DoubleArrayList();
  private final DoubleArrayList values = new DoubleArrayList();

  /** One that is 0 from the start. */
  static StepTable zero() {
    StepTable table = new StepTable();
    table.set(0, 0);
    return table;
  }

  /** The time must not be before the last one. */
  void set(double time, double value) {
    if (!times.isEmpty() && times.get(times.size() - 1) == time) {
      times.removeLast();
      values.removeLast();
    }
    if (values.isEmpty() || values.get(values.size() - 1) != value) {
      times.add(time);
      values.add(value);
    }
  }

  /** The same without what is over by a time. */
  StepTable from(double time) {
    StepTable rest = new StepTable();
    for (int k = 0; k < times.size(); k++) {
      rest.set(Math.max(time, times.get(k)), values.get(k));
    }
    return rest;
  }

  /** Whether it never has another value. */
  boolean isAlways(double value) {
    return values.isEmpty() || (values.size() == 1 && values.get(0) == value);
  }

  /** As a case writes it. */
  String toToml(String unit) {
    if (values.size() == 1) {
      return CaseText.quantity(values.get(0), unit);
    }
    return "{ units = [\"day\", \"%s\"], times = %s, values = %s }"
        .formatted(unit, CaseText.numbers(times.toArray()), CaseText.numbers(values.toArray()));
  }
}
