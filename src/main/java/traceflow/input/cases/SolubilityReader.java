package traceflow.input.cases;

import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.fluid.Flash;
import traceflow.fluid.FluidModel;
import traceflow.fluid.solubility.SolubilityFluid;
import traceflow.fluid.solubility.Substance;
import traceflow.input.text.Diagnostics;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.Range;

/** Reads the fluid of water and gas, whose components have no constants to give. */
final class SolubilityReader {
  static final String SALINITY = "salinity";
  static final String CONSTANT = "constant_properties_at";

  private static final String MODEL = "fluid_model \"solubility\"";

  private final Section root;
  private final List<String> names;
  private final double salinity;
  private final OptionalDouble heldAt;

  SolubilityReader(Section root, Section tables) {
    this.root = root;
    names = tables.keys();
    Set<Substance> found = EnumSet.noneOf(Substance.class);
    if (tables.each((name, table) -> substance(name, table, found)).size() < names.size()) {
      throw Diagnostics.alreadyReported();
    }
    if (!found.contains(Substance.WATER) || found.size() == 1) {
      throw new BadInputException(
          tables.origin() + " must have H2O, and CO2 or CH4 or both, under " + MODEL);
    }
    salinity = molality(root.orElse(SALINITY, 0));
    heldAt =
        root.optional(CONSTANT).stream()
            .mapToDouble(value -> value.number(Quantity.FLUID_PRESSURE, Range.POSITIVE))
            .findAny();
  }

  /** Whether there is water, without the critical constants that Peng-Robinson would need. */
  static boolean isDefaultFor(Section tables) {
    boolean isDefault = false;
    // Each table is opened in turn, since the effective case lists them in the order of opening.
    for (String name : tables.keys()) {
      isDefault |=
          !(tables.isTable(name)
                  && tables.section(name).hasAny("critical_temperature", "critical_pressure"))
              && Substance.named(name).equals(Optional.of(Substance.WATER));
    }
    return isDefault;
  }

  private static Substance substance(String name, Section table, Set<Substance> found) {
    Substance substance =
        Substance.named(name)
            .orElseThrow(
                () ->
                    new BadInputException(
                        "%s is not a component of %s, which a fluid with water has; it knows H2O, CO2 and CH4"
                            .formatted(table.origin(), MODEL)));
    if (!found.add(substance)) {
      throw new BadInputException(
          table.origin() + " repeats " + substance.formula() + " by another name; name it once");
    }
    if (!table.keys().isEmpty()) {
      throw new BadInputException(
          "%s has no meaning under %s, whose correlations are built in; leave the table empty"
              .formatted(table.originOf(table.keys().get(0)), MODEL));
    }
    return substance;
  }

  /** A value with a unit of mass per mass, such as %, is the salt's fraction of the brine. */
  private static double molality(Value given) {
    boolean isFraction = given.unit().filter(Quantity.NUMBER::isMeasuredIn).isPresent();
    double number =
        given.number(isFraction ? Quantity.NUMBER : Quantity.MOLALITY, Range.NON_NEGATIVE);
    double molality =
        isFraction ? number / ((1 - number) * SolubilityFluid.SALT_MOLAR_MASS) : number;
    if (!(molality >= 0 && molality <= SolubilityFluid.MAX_SALINITY)) {
      throw given.error(
          "is more NaCl than water dissolves; give at most %s mol/kg, or a mass fraction as \"3.5 %%\""
              .formatted(Numbers.brief(SolubilityFluid.MAX_SALINITY)));
    }
    return molality;
  }

  FluidModel at(Value given) {
    double temperature = given.number(Quantity.TEMPERATURE, Range.POSITIVE);
    if (temperature < SolubilityFluid.MIN_TEMPERATURE
        || temperature > SolubilityFluid.MAX_TEMPERATURE) {
      throw given.error(
          "is %s K, outside the range of %s, which is %s to %s K"
              .formatted(
                  Numbers.brief(temperature),
                  MODEL,
                  Numbers.brief(SolubilityFluid.MIN_TEMPERATURE),
                  Numbers.brief(SolubilityFluid.MAX_TEMPERATURE)));
    }
    double boiling = SolubilityFluid.vapourPressure(temperature, salinity);
    if (heldAt.stream().anyMatch(held -> held <= boiling || held > Flash.MAX_PRESSURE)) {
      throw root.required(CONSTANT)
          .mustBe(
              "between water's vapour pressure of "
                  + Numbers.rounded(boiling, 4)
                  + " Pa and 10 GPa");
    }
    SolubilityFluid fluid = new SolubilityFluid(names, temperature, salinity, heldAt);
    fluid.warnings().forEach(root::warn);
    return fluid;
  }
}
