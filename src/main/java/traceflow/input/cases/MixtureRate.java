package traceflow.input.cases;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.CompositionalModel;
import traceflow.model.Field;
import traceflow.model.Range;

/** Reads a mixture's rate, whose unit makes it a standard gas volume, a mass or an amount. */
final class MixtureRate {
  /** The quantities in which one kind of rate may be given. */
  record Kind(Quantity volume, Quantity mass, Quantity amount) {}

  static final Kind TOTAL = new Kind(Quantity.FLOW, Quantity.MASS_FLOW, Quantity.MOLAR_FLOW);
  static final Kind PER_AREA = new Kind(Quantity.VELOCITY, Quantity.MASS_FLUX, Quantity.MOLAR_FLUX);
  static final Kind PER_VOLUME =
      new Kind(Quantity.RATE, Quantity.MASS_SOURCE, Quantity.MOLAR_SOURCE);

  private final Kind kind;
  private Quantity given;

  private MixtureRate(Kind kind) {
    this.kind = kind;
    given = kind.volume;
  }

  /**
   * Returns the rate as a standard gas volume.
   *
   * @param molarMass of the fluid, in kg/mol; empty for a producer
   */
  static Field read(Section section, String key, Kind kind, Range range, OptionalDouble molarMass) {
    MixtureRate reader = new MixtureRate(kind);
    Field field = TimeFields.required(section, key, reader::quantityOf, range);
    if (reader.given == kind.volume) {
      return field;
    }
    if (reader.given == kind.mass && molarMass.isEmpty()) {
      throw new BadInputException(
          field.origin()
              + " is a mass per time, but the molar mass of what a producer draws is not known beforehand; give it in mol/s, or as a standard gas volume in m3/day");
    }
    section.setQuantity(key, reader.given);
    double moles = reader.given == kind.mass ? 1 / molarMass.orElseThrow() : 1;
    return new Field(
        field.formula().times(moles / CompositionalModel.STANDARD_MOLAR_DENSITY),
        range,
        field.origin());
  }

  private Quantity quantityOf(List<Value> values) {
    given =
        values.stream()
            .flatMap(value -> value.unit().stream())
            .flatMap(unit -> Stream.of(kind.mass, kind.amount).filter(q -> q.isMeasuredIn(unit)))
            .findFirst()
            .orElse(kind.volume);
    for (Value value : values) {
      if (given != kind.volume && value.unit().isEmpty() && !needsNoUnit(value)) {
        throw value.error(
            "has no known unit, but other values of its table are %s; give it a unit such as %s"
                .formatted(given.description(), given.examples()));
      }
    }
    return given;
  }

  private static boolean needsNoUnit(Value value) {
    return Value.inSi(value.content()).filter(x -> x == 0 || x.isInfinite()).isPresent();
  }
}
