package traceflow.input.cases;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import traceflow.fluid.FluidModel;
import traceflow.input.text.Diagnostics;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.CompositionalModel;
import traceflow.model.Field;
import traceflow.model.Formula;
import traceflow.model.Multipliers;
import traceflow.model.NamedRegion;
import traceflow.model.PorousModel;
import traceflow.model.Range;
import traceflow.model.Well;

/** Reads the physics of a compositional case. */
final class CompositionalReader {
  static final List<String> KEYS =
      List.of(
          "gravity",
          "temperature",
          "components",
          "fluid_model",
          "salinity",
          "constant_properties_at",
          "diffusion",
          "rock",
          "materials",
          "multipliers",
          "faults",
          "fractures",
          "initial",
          "boundaries",
          "sources",
          "regions",
          "wells");

  private final MixtureReader fluid;
  private final PorousModel.Gravity gravity;
  private final CellFields cells;

  /** Empty after an error in it. */
  private final Optional<FluidModel> model;

  private CompositionalReader(Section root, CellFields cells) {
    fluid = root.attempt(() -> new MixtureReader(root)).orElseThrow(Diagnostics::alreadyReported);
    gravity = TwoPhaseReader.gravity(root);
    model = root.attempt(() -> fluid.at(root.required("temperature")));
    this.cells = cells;
  }

  static CompositionalModel read(Section root, CellFields cells) {
    FractureReader rock = new FractureReader(root, cells);
    Multipliers multipliers = MultiplierReader.read(root, cells);
    CompositionalReader reader = new CompositionalReader(root, cells);
    Optional<FluidModel> fluid = reader.model;
    Optional<double[]> diffusion = fluid.flatMap(read -> root.attempt(() -> diffusion(root, read)));
    Optional<CompositionalModel.Initial> initial =
        root.attempt(() -> reader.initial(root.section("initial")));
    List<CompositionalModel.Boundary> boundaries = root.eachIn("boundaries", reader::boundary);
    List<PorousModel.Source> sources =
        root.eachIn("sources", (name, table) -> reader.source(table));
    List<NamedRegion> regions = RegionReader.read(root, cells);
    WellReader wellReader = new WellReader(cells, reader.gravity);
    List<Well> wells =
        root.eachIn(
            "wells",
            (name, well) ->
                wellReader.readCompositional(
                    name,
                    well,
                    table -> reader.constantFractions(table, "inject"),
                    reader::molarMass));
    return new CompositionalModel(
        fluid.orElseThrow(Diagnostics::alreadyReported),
        diffusion.orElseThrow(Diagnostics::alreadyReported),
        reader.gravity,
        rock.materials,
        rock.fractures,
        multipliers,
        initial.orElseThrow(Diagnostics::alreadyReported),
        boundaries,
        sources,
        regions,
        wells);
  }

  /** A phase that the table omits has no diffusion. */
  private static double[] diffusion(Section root, FluidModel fluid) {
    if (!root.has("diffusion")) {
      return new double[2];
    }
    Section table = root.section("diffusion").allow(fluid.phaseNames().toArray(String[]::new));
    return fluid.phaseNames().stream()
        .mapToDouble(
            phase -> table.orElse(phase, 0).number(Quantity.DIFFUSIVITY, Range.NON_NEGATIVE))
        .toArray();
  }

  /** Mole fractions that may not depend on place or time. */
  private double[] constantFractions(Section section, String key) {
    return fluid.constant(
        fractions(
            section,
            key,
            (table, name) -> table.required(name).field(Quantity.NUMBER, Range.FRACTION)));
  }

  /** In kg/mol. It is a placeholder if the fluid or one of its components has an error. */
  private double molarMass(double[] fractions) {
    return model
        .filter(read -> read.names().size() == fractions.length)
        .map(
            read ->
                IntStream.range(0, fractions.length)
                    .mapToDouble(i -> fractions[i] * read.molarMass(i))
                    .sum())
        .orElse(1.0);
  }

  /** Splits a table's rate or inflow between the components, by its fractions. */
  private List<PorousModel.Rate> rates(Section section, MixtureRate.Kind inflow) {
    String key =
        section.either("inflow", "rate").orElseThrow(() -> section.missing("rate or inflow"));
    boolean isTotal = key.equals("rate");
    double[] fractions = constantFractions(section, "fractions");
    Field rate =
        MixtureRate.read(
            section,
            key,
            isTotal ? MixtureRate.TOTAL : inflow,
            Range.NON_NEGATIVE,
            OptionalDouble.of(molarMass(fractions)));
    return Arrays.stream(fractions)
        .mapToObj(
            fraction ->
                new PorousModel.Rate(
                    rate, isTotal, fraction * CompositionalModel.STANDARD_MOLAR_DENSITY))
        .toList();
  }

  private PorousModel.Source source(Section source) {
    source.allow("where", "at", "inflow", "rate", "fractions");
    RateReader.requireTotalAtPoint(source, "inflow", "rate");
    return RateReader.source(source, rates(source, MixtureRate.PER_VOLUME));
  }

  /**
   * Reads mole fractions, from an array or from a table keyed by component name. A component that
   * the table omits has the fraction 0.
   */
  private CompositionalModel.Fractions fractions(
      Section section, String key, BiFunction<Section, String, Field> reader) {
    CompositionalModel.Fractions fractions;
    if (section.isTable(key)) {
      Section table = section.section(key).allow(fluid.names().toArray(String[]::new));
      fractions =
          new CompositionalModel.Fractions(
              fluid.names().stream()
                  .map(
                      name ->
                          table.has(name)
                              ? reader.apply(table, name)
                              : new Field(new Formula.Constant(0), Range.FRACTION, table.origin()))
                  .toList(),
              table.origin());
    } else if (section.has(key) && !section.isList(key)) {
      throw section.required(key).mustBe("mole fractions, as { " + fluid.names().get(0) + " = 1 }");
    } else {
      fractions = fluid.fractions(section.required(key));
    }
    if (fractions.isConstant()) {
      fluid.constant(fractions);
    }
    return fractions;
  }

  private static boolean isHydrostatic(Section state) {
    return state.isTable("pressure") && state.section("pressure").hasAny("hydrostatic", "at");
  }

  private CompositionalModel.Initial initial(Section initial) {
    initial.allow("pressure", "fractions", "saturation");
    boolean isHydrostatic = isHydrostatic(initial);
    Section table =
        isHydrostatic ? initial.section("pressure").allow("hydrostatic", "at") : initial;
    return new CompositionalModel.Initial(
        cells.required(
            table,
            isHydrostatic ? "hydrostatic" : "pressure",
            Quantity.FLUID_PRESSURE,
            Range.POSITIVE),
        isHydrostatic ? Optional.of(TwoPhaseReader.datum(table, gravity)) : Optional.empty(),
        fractions(
            initial,
            "fractions",
            (section, key) -> cells.required(section, key, Quantity.NUMBER, Range.FRACTION)),
        Optional.of("saturation")
            .filter(initial::has)
            .map(key -> cells.required(initial, key, Quantity.NUMBER, Range.FRACTION)));
  }

  private CompositionalModel.Boundary boundary(String name, Section boundary) {
    boundary.allow("group", "where", "pressure", "inflow", "rate", "fractions");
    Optional<String> group = boundary.optional("group").map(Value::text);
    Optional<Field> where =
        boundary
            .optional("where")
            .map(condition -> condition.steadyField(Quantity.NUMBER, Range.ANY));
    if (!boundary.oneOf("pressure", "inflow", "rate").equals("pressure")) {
      List<Optional<PorousModel.Rate>> inflows =
          rates(boundary, MixtureRate.PER_AREA).stream().map(Optional::of).toList();
      return new CompositionalModel.Boundary(
          name,
          boundary.origin(),
          group,
          where,
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          inflows);
    }
    boolean isHydrostatic = isHydrostatic(boundary);
    Section table =
        isHydrostatic ? boundary.section("pressure").allow("hydrostatic", "at") : boundary;
    return new CompositionalModel.Boundary(
        name,
        boundary.origin(),
        group,
        where,
        Optional.of(
            TimeFields.required(
                table,
                isHydrostatic ? "hydrostatic" : "pressure",
                Quantity.FLUID_PRESSURE,
                Range.POSITIVE)),
        isHydrostatic ? Optional.of(TwoPhaseReader.datum(table, gravity)) : Optional.empty(),
        boundary.has("fractions")
            ? Optional.of(
                fractions(
                    boundary,
                    "fractions",
                    (each, key) -> TimeFields.required(each, key, Quantity.NUMBER, Range.FRACTION)))
            : Optional.empty(),
        Collections.nCopies(fluid.names().size(), Optional.empty()));
  }
}
