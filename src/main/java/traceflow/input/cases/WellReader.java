package traceflow.input.cases;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.Field;
import traceflow.model.Point;
import traceflow.model.PorousModel;
import traceflow.model.Range;
import traceflow.model.Trajectory;
import traceflow.model.TwoPhaseModel;
import traceflow.model.Well;

/** Reads the wells of a case, one after another. */
final class WellReader {
  /** The keys that only two-phase flow has. */
  private static final List<String> PHASE_KEYS =
      List.of("wetting_rate", "nonwetting_rate", "reservoir_rate", "voidage", "drawdown");

  private final CellFields cells;
  private final PorousModel.Gravity gravity;
  private final Map<String, Well> earlier = new HashMap<>();

  WellReader(CellFields cells, PorousModel.Gravity gravity) {
    this.cells = cells;
    this.gravity = gravity;
  }

  /** Reads a well of a two-phase case, in which an injector names one phase. */
  Well read(String name, Section well) {
    return read(
        name,
        well,
        WellReader::injectedPhase,
        fluid -> TimeFields.required(well, "rate", Quantity.FLOW, Range.LIMIT));
  }

  private static double[] injectedPhase(Section well) {
    int phase = well.required("inject").indexAmong(TwoPhaseModel.PHASES);
    String ofOtherPhase = Well.RATE_KEYS.get(2 - phase);
    if (well.has(ofOtherPhase)) {
      throw new BadInputException(
          "%s is the rate of a phase that the well does not inject; give %s"
              .formatted(well.originOf(ofOtherPhase), Well.RATE_KEYS.get(1 + phase)));
    }
    return new double[] {1 - phase, phase};
  }

  /**
   * Reads a well of a compositional case. {@code injected} reads the injected fluid's fractions, of
   * which {@code molarMass} gives that in kg/mol.
   */
  Well readCompositional(
      String name,
      Section well,
      Function<Section, double[]> injected,
      ToDoubleFunction<double[]> molarMass) {
    Well read =
        read(
            name,
            well,
            injected,
            fluid ->
                MixtureRate.read(
                    well,
                    "rate",
                    MixtureRate.TOTAL,
                    Range.LIMIT,
                    fluid.length == 0
                        ? OptionalDouble.empty()
                        : OptionalDouble.of(molarMass.applyAsDouble(fluid))));
    for (String key : PHASE_KEYS) {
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
    if (well.has("same_as")) {
      throw new BadInputException(
          well.originOf("same_as") + " is for two-phase flow; give the well its own place");
    }
    return read;
  }

  /** {@code totalRate} reads the key rate, given what the well injects. */
  private Well read(
      String name,
      Section well,
      Function<Section, double[]> injected,
      Function<double[], Field> totalRate) {
    well.allow(
        "from",
        "to",
        "path",
        "completions",
        "same_as",
        "radius",
        "skin",
        "inject",
        "rate",
        "wetting_rate",
        "nonwetting_rate",
        "reservoir_rate",
        "voidage",
        "pressure",
        "datum",
        "datum_depth",
        "open",
        "crossflow",
        "drawdown");
    if (!well.hasAny("pressure", "voidage") && Well.RATE_KEYS.stream().noneMatch(well::has)) {
      throw well.missing("rate or pressure");
    }
    Optional<Well> same = well.optional("same_as").map(other -> sameAs(other, well));
    Trajectory trajectory =
        same.map(Well::trajectory).orElseGet(() -> TrajectoryReader.read(well, cells));
    double[] fluid = well.has("inject") ? injected.apply(well) : new double[0];
    Well read =
        new Well(
            name,
            well.origin(),
            same.map(Well::reportedAs).orElse(name),
            trajectory,
            fluid,
            Well.RATE_KEYS.stream()
                .map(
                    key ->
                        key.equals("rate") && well.has(key)
                            ? Optional.of(uniform(totalRate.apply(fluid)))
                            : inTime(well, key, Quantity.FLOW, Range.LIMIT))
                .toList(),
            well.has("voidage") ? voidage(well.section("voidage")) : List.of(),
            inTime(well, "pressure", Quantity.FLUID_PRESSURE, Range.ANY),
            datum(well),
            inTime(well, "open", Quantity.NUMBER, Range.FRACTION)
                .orElse(Field.constant(1, well.origin())),
            well.orElse("crossflow", false).flag(),
            well.optional("drawdown").stream()
                .mapToInt(phase -> phase.indexAmong(TwoPhaseModel.PHASES))
                .findFirst());
    earlier.put(name, read);
    return read;
  }

  private Well sameAs(Value name, Section well) {
    Stream.of("from", "to", "path", "completions", "radius", "skin")
        .forEach(key -> well.either("same_as", key));
    return Optional.ofNullable(earlier.get(name.text()))
        .orElseThrow(() -> name.mustBe("the name of an earlier well"));
  }

  private static List<Field> voidage(Section table) {
    table.allow("wetting_rate", "nonwetting_rate");
    return TwoPhaseModel.PHASES.stream()
        .map(
            phase ->
                inTime(table, phase + "_rate", Quantity.FLOW, Range.LIMIT)
                    .orElse(Field.constant(0, table.origin())))
        .toList();
  }

  private Optional<Point> datum(Section well) {
    if (!well.either("datum", "datum_depth").equals(Optional.of("datum_depth"))) {
      return well.optional("datum").map(Value::point);
    }
    double depth = well.required("datum_depth").number(Quantity.LENGTH, Range.ANY);
    return Optional.of(
        new Point(
            Arrays.stream(gravity.direction()).map(down -> depth * down).toArray(),
            3,
            well.originOf("datum_depth")));
  }

  /** Reads a value that may vary in time, but not in space. */
  static Optional<Field> inTime(Section table, String key, Quantity quantity, Range range) {
    return TimeFields.optional(table, key, quantity, range).map(WellReader::uniform);
  }

  private static Field uniform(Field field) {
    if (field.formula().dependsOnPlace()) {
      throw new BadInputException(field.origin() + " cannot depend on x, y or z; use t only");
    }
    return field;
  }
}
