package traceflow.input.cases;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.Equilibrium;
import traceflow.model.Field;
import traceflow.model.Formula;
import traceflow.model.Hydrostatic;
import traceflow.model.Point;
import traceflow.model.PorousModel;
import traceflow.model.Range;
import traceflow.model.TwoPhaseModel;
import traceflow.physics.Fluid;

/** Reads the physics of a two-phase case. */
final class TwoPhaseReader {
  static final List<String> KEYS =
      List.of(
          "gravity",
          "fluids",
          "rock",
          "materials",
          "multipliers",
          "faults",
          "fractures",
          "initial",
          "equilibrium",
          "boundaries",
          "sources",
          "wells",
          "summary");

  private static final String WETTING_PRESSURE = "wetting_pressure";
  private static final String NONWETTING_PRESSURE = "nonwetting_pressure";

  private static final TwoPhaseModel.State NO_STATE =
      new TwoPhaseModel.State(Optional.empty(), List.of());

  private final PorousModel.Gravity gravity;
  private final List<Fluid> fluids;

  private TwoPhaseReader(Section root) {
    gravity = gravity(root);
    Optional<Section> tables =
        root.attempt(() -> root.section("fluids").allow("wetting", "nonwetting"));
    fluids =
        TwoPhaseModel.PHASES.stream()
            .map(
                phase ->
                    tables
                        .flatMap(
                            both ->
                                root.attempt(
                                    () ->
                                        FluidReader.read(
                                            both.section(phase),
                                            phase.equals("wetting")
                                                ? Quantity.LIQUID_DENSITY
                                                : Quantity.DENSITY)))
                        .orElse(new Fluid(1, 1)))
            .toList();
  }

  static TwoPhaseModel read(Section root, CellFields cells) {
    TwoPhaseReader reader = new TwoPhaseReader(root);
    FractureReader rock = new FractureReader(root, cells);
    return new TwoPhaseModel(
        reader.fluids,
        reader.gravity,
        rock.materials,
        rock.fractures,
        MultiplierReader.read(root, cells),
        root.attempt(
                () ->
                    root.either("initial", "equilibrium").equals(Optional.of("equilibrium"))
                        ? NO_STATE
                        : reader.initial(root.section("initial"), cells))
            .orElse(NO_STATE),
        root.has("equilibrium")
            ? root.attempt(() -> equilibria(root.section("equilibrium"), cells)).orElse(List.of())
            : List.of(),
        root.eachIn("boundaries", reader::boundary),
        root.eachIn("sources", (name, table) -> RateReader.phaseSource(table)),
        root.eachIn("wells", new WellReader(cells, reader.gravity)::read),
        root.has("summary")
            ? root.attempt(() -> SummaryReader.read(root.section("summary")))
            : Optional.empty());
  }

  private static List<Equilibrium> equilibria(Section tables, CellFields cells) {
    if (tables.keys().isEmpty()) {
      throw new BadInputException(
          tables.origin() + " is empty; add a table such as [equilibrium.all]");
    }
    return tables.each(
        (name, region) ->
            new Equilibrium(
                region
                    .allow(
                        "where",
                        "datum_depth",
                        "pressure",
                        "contact_depth",
                        "capillary_pressure",
                        "slices")
                    .origin(),
                Optional.of("where")
                    .filter(region::has)
                    .map(key -> cells.required(region, key, Quantity.NUMBER, Range.ANY)),
                region.required("datum_depth").number(Quantity.LENGTH, Range.ANY),
                region.required("pressure").number(Quantity.FLUID_PRESSURE, Range.ANY),
                region.required("contact_depth").number(Quantity.LENGTH, Range.ANY),
                region.orElse("capillary_pressure", 0).number(Quantity.PRESSURE, Range.ANY),
                region.orElse("slices", 1).integer(1, 1000)));
  }

  static PorousModel.Gravity gravity(Section root) {
    Value vector = root.orElse("gravity", List.of(0, 0, 0));
    return new PorousModel.Gravity(
        root.attempt(() -> vector.vector(Quantity.ACCELERATION)).orElse(new double[] {1, 0, 0}),
        vector.origin());
  }

  /** Reads the datum of a hydrostatic pressure, the point at which its value is given. */
  static Point datum(Section table, PorousModel.Gravity gravity) {
    if (gravity.isNone()) {
      throw new BadInputException(
          table.origin()
              + " is hydrostatic, but the case has no gravity; add it before the first table");
    }
    Value at = table.required("at");
    // Require every coordinate along which gravity acts, since a missing one would default to 0.
    at.items(
        IntStream.rangeClosed(1, 3).filter(k -> gravity.vector()[k - 1] != 0).max().orElseThrow(),
        3);
    return at.point();
  }

  /** Reads a saturation, or a pressure that is not hydrostatic. */
  private interface FieldReader {
    Field read(Section section, String key, Quantity quantity, Range range);
  }

  private TwoPhaseModel.State initial(Section initial, CellFields cells) {
    TwoPhaseModel.State state =
        state(
            initial.allow("saturation", WETTING_PRESSURE, NONWETTING_PRESSURE),
            (section, key, quantity, range) ->
                section.isTable(key)
                    ? cells.inFile(section.section(key), quantity, range)
                    : section.required(key).field(quantity, range));
    if (!state.isComplete()) {
      throw initial.missing(state.hasPressure() ? "saturation" : "saturation and a pressure");
    }
    return state;
  }

  private TwoPhaseModel.State state(Section section, FieldReader reader) {
    Optional<Field> saturation =
        section.has("saturation")
            ? Optional.of(reader.read(section, "saturation", Quantity.NUMBER, Range.FRACTION))
            : Optional.empty();
    TwoPhaseModel.State state =
        new TwoPhaseModel.State(
            saturation,
            List.of(
                pressure(section, WETTING_PRESSURE, 0, reader),
                pressure(section, NONWETTING_PRESSURE, 1, reader)));
    if (saturation.isPresent() && !state.hasPressure()) {
      throw new BadInputException(
          saturation.get().origin()
              + " needs a pressure beside it; add wetting_pressure or nonwetting_pressure");
    }
    if (saturation.isPresent() && state.pressures().stream().allMatch(Optional::isPresent)) {
      throw new BadInputException(
          saturation.get().origin() + " cannot stand beside both pressures; keep two of the three");
    }
    return state;
  }

  private Optional<Field> pressure(Section section, String key, int phase, FieldReader reader) {
    if (!section.isTable(key) || !section.section(key).hasAny("hydrostatic", "at")) {
      return section.has(key)
          ? Optional.of(reader.read(section, key, Quantity.FLUID_PRESSURE, Range.ANY))
          : Optional.empty();
    }
    Section table = section.section(key).allow("hydrostatic", "at");
    Formula formula =
        new Hydrostatic(
            fluids.get(phase),
            gravity.vector(),
            datum(table, gravity).coordinates(),
            TimeFields.required(table, "hydrostatic", Quantity.FLUID_PRESSURE, Range.ANY)
                .formula());
    return Optional.of(new Field(formula, Range.ANY, table.origin()));
  }

  private TwoPhaseModel.Boundary boundary(String name, Section boundary) {
    boundary.allow(
        "group",
        "where",
        "saturation",
        WETTING_PRESSURE,
        NONWETTING_PRESSURE,
        "wetting_inflow",
        "nonwetting_inflow",
        "wetting_rate",
        "nonwetting_rate",
        "free_outflow",
        "min_wetting_pressure",
        "max_wetting_pressure",
        "seepage");
    TwoPhaseModel.State outside = state(boundary, TimeFields::required);
    List<Optional<PorousModel.Rate>> inflows = new ArrayList<>();
    for (String phase : TwoPhaseModel.PHASES) {
      boundary.either(phase + "_pressure", phase + "_inflow", phase + "_rate");
      inflows.add(
          RateReader.rate(
              boundary, phase + "_inflow", Quantity.VELOCITY, phase + "_rate", Range.ANY));
    }
    Value free = boundary.orElse("free_outflow", false);
    if (free.flag() && (outside.isComplete() || (!outside.hasPressure() && gravity.isNone()))) {
      throw free.error(
          outside.isComplete()
              ? "takes its saturation from inside; give one pressure, and no saturation"
              : "needs a pressure beside it, or gravity to drain by");
    }
    return new TwoPhaseModel.Boundary(
        name,
        boundary.origin(),
        boundary.optional("group").map(Value::text),
        boundary.optional("where").map(where -> where.steadyField(Quantity.NUMBER, Range.ANY)),
        outside,
        inflows,
        free.flag(),
        limits(boundary, outside));
  }

  private TwoPhaseModel.Limits limits(Section boundary, TwoPhaseModel.State outside) {
    boolean hasInflow = boundary.hasAny("wetting_inflow", "wetting_rate");
    List<Optional<Field>> limits = new ArrayList<>();
    for (String key : List.of("min_wetting_pressure", "max_wetting_pressure")) {
      Optional<Field> limit = pressure(boundary, key, TwoPhaseModel.WETTING, TimeFields::required);
      if (limit.isPresent() && !hasInflow) {
        throw new BadInputException(
            limit.get().origin()
                + " limits a prescribed flux; add wetting_inflow or wetting_rate, which may be 0");
      }
      limits.add(limit);
    }
    Optional<Value> seepage = boundary.optional("seepage").filter(Value::flag);
    if (seepage.isEmpty()) {
      return new TwoPhaseModel.Limits(limits.get(0), limits.get(1));
    }
    if (hasInflow) {
      throw seepage
          .get()
          .error(
              "lets no water in; for rain or evaporation on a seepage face, give max_wetting_pressure in its place");
    }
    Optional<Field> air = outside.pressures().get(TwoPhaseModel.NONWETTING);
    if (air.isEmpty() || outside.isComplete() || boundary.orElse("free_outflow", false).flag()) {
      throw seepage
          .get()
          .error(
              "needs nonwetting_pressure beside it, and no saturation, wetting_pressure or free_outflow");
    }
    return new TwoPhaseModel.Limits(Optional.empty(), air);
  }
}
