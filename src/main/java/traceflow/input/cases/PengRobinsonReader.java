package traceflow.input.cases;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.failure.Spelling;
import traceflow.fluid.Component;
import traceflow.fluid.FluidModel;
import traceflow.fluid.KnownComponents;
import traceflow.fluid.Mixture;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.Range;

/** Reads the components' constants for the Peng-Robinson equation. */
final class PengRobinsonReader {
  private final List<String> names;
  private final double[][] interactions;
  private final List<Component> components;

  PengRobinsonReader(Section tables) {
    names = tables.keys();
    interactions = new double[names.size()][names.size()];
    components = tables.each(this::component);
  }

  private Component component(String name, Section table) {
    table.allow(
        "critical_temperature",
        "critical_pressure",
        "critical_volume",
        "molar_mass",
        "acentric_factor",
        "volume_shift",
        "interaction");
    if (!name.matches("[\\w+-]+")) {
      throw new BadInputException(
          table.origin() + " cannot name a component; use letters, digits, _, + and -");
    }
    Optional<Component> known = KnownComponents.named(name);
    if (known.isEmpty() && !table.hasAny("critical_temperature", "critical_pressure")) {
      throw new BadInputException(
          "%s is an unknown component; give its critical_temperature and the rest, or a known name: %s"
              .formatted(table.origin(), Spelling.suggest(name, KnownComponents.names())));
    }
    BiFunction<String, Function<Component, Double>, Value> property =
        (key, tabled) ->
            known
                .map(tabled)
                .map(value -> table.orElse(key, value))
                .orElseGet(() -> table.required(key));
    readInteractions(
        name,
        table
            .optionalSection("interaction")
            .allow(names.stream().filter(other -> !other.equals(name)).toArray(String[]::new)));
    return new Component(
        name,
        property
            .apply("critical_temperature", Component::criticalTemperature)
            .number(Quantity.TEMPERATURE, Range.POSITIVE),
        property
            .apply("critical_pressure", Component::criticalPressure)
            .number(Quantity.FLUID_PRESSURE, Range.POSITIVE),
        property
            .apply("critical_volume", Component::criticalVolume)
            .number(Quantity.MOLAR_VOLUME, Range.POSITIVE),
        property
            .apply("molar_mass", Component::molarMass)
            .number(Quantity.MOLAR_MASS, Range.POSITIVE),
        within(property.apply("acentric_factor", Component::acentricFactor), -0.5, 3),
        within(table.orElse("volume_shift", 0), -2, 0.9));
  }

  private void readInteractions(String name, Section table) {
    int i = names.indexOf(name);
    for (String other : table.keys()) {
      int j = names.indexOf(other);
      double delta = within(table.required(other), -1, 1);
      if (interactions[i][j] != 0 && interactions[i][j] != delta) {
        throw table
            .required(other)
            .mustBe(
                Numbers.brief(interactions[i][j])
                    + ", as "
                    + other
                    + " has it; give each pair once");
      }
      interactions[i][j] = delta;
      interactions[j][i] = delta;
    }
  }

  private static double within(Value value, double least, double most) {
    double number = value.number(Quantity.NUMBER, Range.ANY);
    if (number < least || number > most) {
      value
          .diagnostics()
          .report(value.mustBe("between " + Numbers.brief(least) + " and " + Numbers.brief(most)));
    }
    return number;
  }

  FluidModel at(Value given) {
    double temperature = given.number(Quantity.TEMPERATURE, Range.POSITIVE);
    for (Component component : components) {
      if (temperature < component.minTemperature() || temperature > component.maxTemperature()) {
        throw given.error(
            "is %s K, outside the equation of state's range for %s, which is %s to %s K"
                .formatted(
                    Numbers.brief(temperature),
                    component.name(),
                    Numbers.rounded(component.minTemperature(), 3),
                    Numbers.rounded(component.maxTemperature(), 3)));
      }
    }
    return new Mixture(components, interactions, temperature);
  }
}
