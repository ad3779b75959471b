package traceflow.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import traceflow.failure.BadInputException;
import traceflow.model.Field;
import traceflow.model.Permeability;
import traceflow.model.Range;
import traceflow.model.TwoPhaseModel;
import traceflow.physics.BrooksCorey;
import traceflow.physics.Fluid;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;
import traceflow.physics.VanGenuchten;

/** Reads the physics of a two-phase case. */
final class TwoPhaseReader {
  static final List<String> KEYS =
      List.of("gravity", "fluids", "materials", "initial", "boundaries", "sources");

  private static final String WETTING_PRESSURE = "wetting_pressure";
  private static final String NONWETTING_PRESSURE = "nonwetting_pressure";

  private TwoPhaseReader() {}

  static TwoPhaseModel read(Section root) {
    TwoPhaseModel.Gravity gravity = gravity(root.orElse("gravity", List.of(0, 0, 0)));
    Section fluidTables = root.section("fluids").allow("wetting", "nonwetting");
    List<Fluid> fluids =
        TwoPhaseModel.PHASES.stream().map(fluidTables::section).map(TwoPhaseReader::fluid).toList();
    Section materialTables = root.section("materials");
    List<TwoPhaseModel.Material> materials = materialTables.each(TwoPhaseReader::material);
    if (materials.isEmpty()) {
      throw new BadInputException(
          materialTables.origin() + " is empty; add a table such as [materials.sand]");
    }
    return new TwoPhaseModel(
        fluids,
        gravity,
        materials,
        initial(root.section("initial")),
        root.optionalSection("boundaries").each(TwoPhaseReader::boundary),
        root.optionalSection("sources").each((name, table) -> source(table)));
  }

  private static TwoPhaseModel.Gravity gravity(Value vector) {
    double[] components =
        vector.items(1, 3).stream()
            .mapToDouble(g -> g.number(Quantity.ACCELERATION, Range.ANY))
            .toArray();
    return new TwoPhaseModel.Gravity(Arrays.copyOf(components, 3), vector.origin());
  }

  private static Fluid fluid(Section fluid) {
    fluid.allow("density", "viscosity");
    return new Fluid(
        fluid.required("density").number(Quantity.DENSITY, Range.POSITIVE),
        fluid.required("viscosity").number(Quantity.VISCOSITY, Range.POSITIVE));
  }

  private static TwoPhaseModel.Material material(String name, Section material) {
    material.allow(
        "where",
        "porosity",
        "permeability",
        "residual_wetting",
        "residual_nonwetting",
        "brooks_corey",
        "van_genuchten");
    return new TwoPhaseModel.Material(
        name,
        material.origin(),
        material.optional("where").map(where -> where.steadyField(Quantity.NUMBER, Range.ANY)),
        material.required("porosity").steadyField(Quantity.NUMBER, Range.POSITIVE_FRACTION),
        permeability(material.required("permeability")),
        retention(material));
  }

  private static Permeability permeability(Value value) {
    List<Value> items = value.isList() ? value.items(1, 3) : List.of(value);
    if (items.get(0).isList()) {
      List<Field> entries =
          items.stream()
              .flatMap(row -> row.items(items.size(), items.size()).stream())
              .map(entry -> entry.steadyField(Quantity.PERMEABILITY, Range.ANY))
              .toList();
      return new Permeability(Permeability.Form.FULL, entries, value.origin());
    }
    return new Permeability(
        value.isList() ? Permeability.Form.DIAGONAL : Permeability.Form.SCALAR,
        items.stream()
            .map(entry -> entry.steadyField(Quantity.PERMEABILITY, Range.POSITIVE))
            .toList(),
        value.origin());
  }

  private static Retention retention(Section material) {
    double wetting = material.orElse("residual_wetting", 0).number(Quantity.NUMBER, Range.FRACTION);
    double nonwetting =
        material.orElse("residual_nonwetting", 0).number(Quantity.NUMBER, Range.FRACTION);
    if (wetting + nonwetting >= 1) {
      throw new BadInputException(
          material.origin()
              + ": the residual saturations leave no room to flow; their sum must be below 1");
    }
    String kind = material.oneOf("brooks_corey", "van_genuchten");
    Section law = material.section(kind);
    return new Retention(
        kind.equals("brooks_corey") ? brooksCorey(law) : vanGenuchten(law), wetting, nonwetting);
  }

  private static RockLaw brooksCorey(Section law) {
    law.allow("entry_pressure", "lambda");
    return new BrooksCorey(
        law.required("entry_pressure").number(Quantity.PRESSURE, Range.NON_NEGATIVE),
        law.required("lambda").number(Quantity.NUMBER, Range.POSITIVE));
  }

  private static RockLaw vanGenuchten(Section law) {
    law.allow("alpha", "n");
    return new VanGenuchten(
        law.required("alpha").number(Quantity.PER_PRESSURE, Range.POSITIVE),
        law.required("n").number(Quantity.NUMBER, Range.ABOVE_ONE));
  }

  private static TwoPhaseModel.Initial initial(Section initial) {
    initial.allow("saturation", WETTING_PRESSURE, NONWETTING_PRESSURE);
    return new TwoPhaseModel.Initial(
        initial.required("saturation").field(Quantity.NUMBER, Range.FRACTION),
        pressure(initial, initial.oneOf(NONWETTING_PRESSURE, WETTING_PRESSURE)));
  }

  private static TwoPhaseModel.Pressure pressure(Section section, String key) {
    return new TwoPhaseModel.Pressure(
        key.equals(WETTING_PRESSURE) ? TwoPhaseModel.WETTING : TwoPhaseModel.NONWETTING,
        section.required(key).field(Quantity.PRESSURE, Range.ANY));
  }

  private static TwoPhaseModel.Boundary boundary(String name, Section boundary) {
    boundary.allow(
        "saturation", WETTING_PRESSURE, NONWETTING_PRESSURE, "wetting_inflow", "nonwetting_inflow");
    Optional<Value> saturation = boundary.optional("saturation");
    Optional<String> pressure = boundary.either(NONWETTING_PRESSURE, WETTING_PRESSURE);
    if (saturation.isPresent() && pressure.isEmpty()) {
      throw saturation
          .get()
          .mistake("needs a pressure beside it; add wetting_pressure or nonwetting_pressure");
    }
    List<Optional<Field>> inflows = new ArrayList<>();
    for (String phase : TwoPhaseModel.PHASES) {
      boundary.either(phase + "_pressure", phase + "_inflow");
      inflows.add(
          boundary.optional(phase + "_inflow").map(q -> q.field(Quantity.VELOCITY, Range.ANY)));
    }
    return new TwoPhaseModel.Boundary(
        name,
        boundary.origin(),
        saturation.map(value -> value.field(Quantity.NUMBER, Range.FRACTION)),
        pressure.map(key -> pressure(boundary, key)),
        inflows);
  }

  private static TwoPhaseModel.Source source(Section source) {
    source.allow("where", "wetting", "nonwetting");
    return new TwoPhaseModel.Source(
        source.origin(),
        source.optional("where").map(where -> where.field(Quantity.NUMBER, Range.ANY)),
        TwoPhaseModel.PHASES.stream()
            .map(phase -> source.orElse(phase, 0).field(Quantity.RATE, Range.ANY))
            .toList());
  }
}
