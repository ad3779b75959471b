package traceflow.input.cases;

import java.util.List;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.input.table.Columns;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.model.Range;
import traceflow.physics.Compressibility;
import traceflow.physics.ConstantCompressibility;
import traceflow.physics.Fluid;
import traceflow.physics.Pvt;
import traceflow.physics.PvtTable;

/** Reads an immiscible phase. */
final class FluidReader {
  private FluidReader() {}

  static Fluid read(Section fluid, Quantity densityKind) {
    fluid.allow(
        "density",
        "viscosity",
        "compressibility",
        "reference_pressure",
        "formation_volume_factor",
        "viscosibility",
        "second_order",
        "table");
    double density = fluid.required("density").number(densityKind, Range.POSITIVE);
    if (fluid.has("table")) {
      Stream.of(
              "viscosity",
              "compressibility",
              "reference_pressure",
              "formation_volume_factor",
              "viscosibility",
              "second_order")
          .forEach(key -> fluid.either("table", key));
      return new Fluid(density, table(fluid.section("table")));
    }
    double viscosity = fluid.required("viscosity").number(Quantity.VISCOSITY, Range.POSITIVE);
    double fvf =
        fluid
            .optional("formation_volume_factor")
            .map(value -> value.number(Quantity.NUMBER, Range.POSITIVE))
            .orElse(1.0);
    double viscosibility =
        fluid
            .optional("viscosibility")
            .map(value -> value.number(Quantity.COMPRESSIBILITY, Range.ANY))
            .orElse(0.0);
    if (viscosibility != 0 && !fluid.has("reference_pressure")) {
      throw fluid.missing("reference_pressure");
    }
    return new Fluid(
        density,
        new ConstantCompressibility(fvf, viscosity, compressibility(fluid), viscosibility));
  }

  private static Compressibility compressibility(Section fluid) {
    if (!fluid.orElse("compressibility", 0).content().equals("ideal_gas")) {
      return MaterialReader.compressibility(fluid);
    }
    double pressure =
        fluid.required("reference_pressure").number(Quantity.FLUID_PRESSURE, Range.POSITIVE);
    return new Compressibility(1 / pressure, pressure);
  }

  private static Pvt table(Section table) {
    Columns columns =
        Columns.read(table, List.of("pressure", "formation_volume_factor", "viscosity"), 3);
    if (columns.rows() < 2) {
      throw new BadInputException(table.origin() + " needs two rows or more");
    }
    return new PvtTable(
        columns.numbers(0, Quantity.FLUID_PRESSURE, Range.ANY, Columns.Trend.RISING),
        columns.numbers(1, Quantity.NUMBER, Range.POSITIVE, Columns.Trend.NEVER_RISING),
        columns.numbers(2, Quantity.VISCOSITY, Range.POSITIVE));
  }
}
