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
    return read(name, well, WellReader::injectedPhase);
  }

  private static double[] injectedPhase(Section well) {
    int phase = well.required("inject").choice(Phase.class).ordinal();
    String ofOtherPhase = Well.RATE_KEYS.get(2 - phase);
    if (well.has(ofOtherPhase)) {
      throw new BadInputException(
          "%s is the rate of a phase that the well does not inject; give %s"
              .formatted(well.originOf(ofOtherPhase), Well.RATE_KEYS.get(1 + phase)));
    }
    return new double[] {1 - phase, phase};
  }

  /**
   * Reads a well of a compositional case. {@code injected} reads the injected fluid's fractions.
   */
  static Well readCompositional(String name, Section well, Function<Section, double[]> injected) {
    Well read = read(name, well, injected);
    for (String key : Well.RATE_KEYS.subList(1, Well.RATE_KEYS.size())) {
      if (well.has(key)) {
        throw new BadInputException(
            well.originOf(key)
                + " is for two-phase flow: a mixture's phases change on their way up the well; give rate");
      }
    }
    if (read.crossflow()) {
      throw new BadInputException(
          well.originOf("crossflow")
              + " is for two-phase flow: a mixture's wells have no crossflow; remove the key");
    }
    return read;
  }

  private static Well read(String name, Section well, Function<Section, double[]> injected) {
    well.allow(
        "from",
        "to",
        "radius",
        "skin",
        "inject",
        "rate",
        "wetting_rate",
        "nonwetting_rate",
        "pressure",
        "datum",
        "open",
        "crossflow");
    if (!well.has("pressure") && Well.RATE_KEYS.stream().noneMatch(well::has)) {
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
        Well.RATE_KEYS.stream()
            .map(
                key ->
                    TimeFields.optional(well, key, Quantity.FLOW, Range.NON_NEGATIVE)
                        .map(WellReader::inTimeOnly))
            .toList(),
        TimeFields.optional(well, "pressure", Quantity.FLUID_PRESSURE, Range.ANY)
            .map(WellReader::inTimeOnly),
        well.optional("datum").map(Value::point),
        inTimeOnly(
            TimeFields.optional(well, "open", Quantity.NUMBER, Range.FRACTION)
                .orElse(new Field(new Formula.Constant(1), Range.ANY, well.origin()))),
        well.orElse("crossflow", false).flag());
  }

  private static Field inTimeOnly(Field field) {
    if (field.formula().dependsOnPlace()) {
      throw new BadInputException(field.origin() + " cannot depend on x, y or z; use t only");
    }
    return field;
  }
}
