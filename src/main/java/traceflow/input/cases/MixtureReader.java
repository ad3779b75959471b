package traceflow.input.cases;

import java.util.List;
import java.util.function.Function;
import traceflow.failure.BadInputException;
import traceflow.fluid.FluidModel;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.CompositionalModel;
import traceflow.model.Range;

/** Reads the components of a mixture, and checks temperatures and compositions against them. */
final class MixtureReader {
  static final String COMPONENTS = "components";

  private static final String MODEL = "fluid_model";

  /** The top-level keys that describe the fluid, which a case or a fluid file may have. */
  static final List<String> KEYS =
      List.of(COMPONENTS, MODEL, SolubilityReader.SALINITY, SolubilityReader.CONSTANT);

  private static final String SOLUBILITY = "solubility";
  private static final List<String> MODELS = List.of("peng-robinson", SOLUBILITY);

  private static final int MAX_COMPONENTS = 200;

  private final List<String> names;
  private final Function<Value, FluidModel> atTemperature;

  MixtureReader(Section root) {
    root.include(COMPONENTS, KEYS);
    Section tables =
        root.isList(COMPONENTS)
            ? root.emptyTables(COMPONENTS, MAX_COMPONENTS)
            : root.section(COMPONENTS);
    names = tables.keys();
    if (names.isEmpty() || names.size() > MAX_COMPONENTS) {
      throw new BadInputException(
          tables.origin()
              + " must have 1 to "
              + MAX_COMPONENTS
              + " tables, such as [components.CO2]");
    }
    String usual = SolubilityReader.isDefaultFor(tables) ? SOLUBILITY : MODELS.get(0);
    if (MODELS.get(root.orElse(MODEL, usual).indexAmong(MODELS)).equals(SOLUBILITY)) {
      atTemperature = new SolubilityReader(root, tables)::at;
      return;
    }
    for (String key : List.of(SolubilityReader.SALINITY, SolubilityReader.CONSTANT)) {
      if (root.has(key)) {
        throw root.required(key).error("needs fluid_model \"solubility\", and H2O as a component");
      }
    }
    atTemperature = new PengRobinsonReader(tables)::at;
  }

  FluidModel at(Value temperature) {
    return atTemperature.apply(temperature);
  }

  List<String> names() {
    return names;
  }

  /** Returns the items of a list that must have one value for each component. */
  List<Value> each(Value list) {
    if (!(list.content() instanceof List<?> items) || items.size() != names.size()) {
      throw list.mustBe(names.size() + " values, one for each of " + String.join(", ", names));
    }
    return list.items(names.size(), names.size());
  }

  /** Reads a mole fraction for each component. */
  CompositionalModel.Fractions fractions(Value list) {
    return new CompositionalModel.Fractions(
        each(list).stream().map(item -> item.field(Quantity.NUMBER, Range.FRACTION)).toList(),
        list.origin());
  }

  /** Evaluates mole fractions, which must be constant in space and time. */
  double[] constant(CompositionalModel.Fractions fractions) {
    if (!fractions.isConstant()) {
      throw new BadInputException(
          fractions.origin() + " cannot vary in space or time; give numbers");
    }
    double[] values = new double[names.size()];
    fractions.at(new double[3], 0, values);
    return values;
  }
}
