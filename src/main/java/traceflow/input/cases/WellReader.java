package traceflow.input.cases;

import java.util.function.Function;
import traceflow.failure.BadInputException;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.Field;
import traceflow.model.Formula;
import traceflow.model.Point;
import traceflow.model.Range;
import traceflow.model.Well;

/** Reads a well. */
final class WellReader {
  private WellReader() {}

  private enum Phase {
    WETTING,
    NONWETTING
  }

  /** Reads a well of a two-phase case, in which an injector names one phase. */
  static Well read(String name, Section well) {
    return read(
        name,
        well,
        table ->
            table.required("inject").choice(Phase.class) == Phase.WETTING
                ? new double[] {1, 0}
                : new double[] {0, 1});
  }

  /** Reads a well of any model. {@code injected} reads the composition of the injected fluid. */
  static Well read(String name, Section well, Function<Section, double[]> injected) {
    well.allow("from", "to", "radius", "skin", "inject", "rate", "pressure", "datum", "open");
    if (!well.hasAny("rate", "pressure")) {
      throw well.missing("rate or pressure");
    }
    Point from = well.required("from").point();
    return new Well(
        name,
        well.origin(),
        from,
        well.optional("to").map(Value::point).orElse(from),
        well.required("radius").number(Quantity.RADIUS, Range.POSITIVE),
        well.orElse("skin", 0).number(Quantity.NUMBER, Range.ANY),
        well.has("inject") ? injected.apply(well) : new double[0],
        TimeFields.optional(well, "rate", Quantity.FLOW, Range.NON_NEGATIVE)
            .map(WellReader::inTimeOnly),
        TimeFields.optional(well, "pressure", Quantity.FLUID_PRESSURE, Range.ANY)
            .map(WellReader::inTimeOnly),
        well.optional("datum").map(Value::point),
        inTimeOnly(
            TimeFields.optional(well, "open", Quantity.NUMBER, Range.FRACTION)
                .orElse(new Field(new Formula.Constant(1), Range.ANY, well.origin()))));
  }

  private static Field inTimeOnly(Field field) {
    if (field.formula().dependsOnPlace()) {
      throw new BadInputException(field.origin() + " cannot depend on x, y or z; use t only");
    }
    return field;
  }
}
