package traceflow.input.cases;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.Field;
import traceflow.model.Formula;
import traceflow.model.PorousModel;
import traceflow.model.Range;
import traceflow.model.TwoPhaseModel;

/** Reads prescribed inflows and sources. */
final class RateReader {
  private RateReader() {}

  /** Reads whichever a table has of a key for each m2 or m3, and a key for the total. */
  static Optional<PorousModel.Rate> rate(
      Section section, String specific, Quantity quantity, String total, Range range) {
    return section
        .either(specific, total)
        .map(
            key ->
                new PorousModel.Rate(
                    TimeFields.required(
                        section, key, key.equals(total) ? Quantity.FLOW : quantity, range),
                    key.equals(total),
                    1));
  }

  /** A source of two-phase flow, which has a rate for each phase. */
  static PorousModel.Source phaseSource(Section source) {
    source.allow("where", "at", "wetting", "nonwetting", "wetting_rate", "nonwetting_rate");
    if (!source.hasAny("wetting", "nonwetting", "wetting_rate", "nonwetting_rate")) {
      throw source.missing("a rate, such as wetting_rate");
    }
    List<PorousModel.Rate> rates = new ArrayList<>();
    for (String phase : TwoPhaseModel.PHASES) {
      requireTotalAtPoint(source, phase, phase + "_rate");
      if (source.has(phase + "_rate") || source.isTable(phase)) {
        rates.add(rate(source, phase, Quantity.RATE, phase + "_rate", Range.ANY).orElseThrow());
      } else {
        Field field =
            source.has("at")
                ? new Field(new Formula.Constant(0), Range.ANY, source.origin())
                : source.orElse(phase, 0).field(Quantity.RATE, Range.ANY);
        rates.add(new PorousModel.Rate(field, false, 1));
      }
    }
    return source(source, rates);
  }

  static void requireTotalAtPoint(Section source, String specific, String total) {
    source.either("where", "at");
    if (source.has("at") && source.has(specific)) {
      throw source
          .required(specific)
          .error("is per volume, but a point has none; write " + total + ", in m3/s");
    }
  }

  /** Reads where a source with these rates lies. */
  static PorousModel.Source source(Section source, List<PorousModel.Rate> rates) {
    // A total rate is distributed over its cells once, so their region cannot move.
    boolean mayMove = rates.stream().noneMatch(PorousModel.Rate::isTotal);
    return new PorousModel.Source(
        source.origin(),
        source.optional("at").map(Value::point),
        source
            .optional("where")
            .map(
                where ->
                    mayMove
                        ? where.field(Quantity.NUMBER, Range.ANY)
                        : where.steadyField(Quantity.NUMBER, Range.ANY)),
        rates);
  }
}
