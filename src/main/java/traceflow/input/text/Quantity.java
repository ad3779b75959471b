package traceflow.input.text;

import java.util.Optional;

/**
 * The physical quantities of a case, each with its SI dimension and example units for messages.
 * Some share a dimension and differ only in their plausible range; see {@link #likelyUnit}.
 */
public enum Quantity {
  /** A value in the user's own equations, for which any unit is accepted. */
  ANY("a quantity", "m, bar, kg/m3", 0, 0, 0),
  NUMBER("a plain number", "%", 0, 0, 0),
  LENGTH("a length", "m, cm, ft", 0, 1, 0),
  TIME("a time", "s, h, day, year", 0, 0, 1),
  PERMEABILITY("a permeability", "m2, D, mD", 0, 2, 0),
  TRANSMISSIBILITY("a permeability times a length", "m3, mD m, cP rb/day/psi", 0, 3, 0),
  PRESSURE("a pressure", "Pa, kPa, bar, psi", 1, -1, -2),
  FLUID_PRESSURE("a pressure", "Pa, kPa, bar, psi", 1, -1, -2),
  COMPRESSIBILITY("an inverse pressure", "1/Pa, 1/kPa, 1/bar", -1, 1, 2),
  LIQUID_DENSITY("a density", "kg/m3, g/cm3", 1, -3, 0),
  RADIUS("a length", "m, cm, in", 0, 1, 0),
  PER_PRESSURE("an inverse pressure", "1/Pa, 1/kPa, 1/bar", -1, 1, 2),
  DENSITY("a density", "kg/m3, g/cm3", 1, -3, 0),
  VISCOSITY("a viscosity", "Pa s, cP", 1, -1, -1),
  VELOCITY("a velocity", "m/s, mm/h, m/day", 0, 1, -1),
  DIFFUSIVITY("a diffusion coefficient", "m2/s, cm2/s", 0, 2, -1),
  ACCELERATION("an acceleration", "m/s2", 0, 1, -2),
  FLOW("a volume per time", "m3/s, L/min, m3/day", 0, 3, -1),
  RATE("a rate per volume", "1/s, 1/day", 0, 0, -1),
  MASS_FLOW("a mass per time", "kg/s, t/day, Mt/year", 1, 0, -1),
  MASS_FLUX("a mass per area and time", "kg/m2/s", 1, -2, -1),
  MASS_SOURCE("a mass per volume and time", "kg/m3/s", 1, -3, -1),
  MOLAR_FLOW("an amount per time", "mol/s, kmol/day", new Unit(1, 0, 0, -1, 1, 0)),
  MOLAR_FLUX("an amount per area and time", "mol/m2/s", new Unit(1, 0, -2, -1, 1, 0)),
  MOLAR_SOURCE("an amount per volume and time", "mol/m3/s", new Unit(1, 0, -3, -1, 1, 0)),
  TEMPERATURE("a temperature", "K, degC", new Unit(1, 0, 0, 0, 0, 1)),
  MOLAR_MASS("a molar mass", "kg/mol, g/mol", new Unit(1, 1, 0, 0, -1, 0)),
  MOLAR_VOLUME("a molar volume", "m3/mol, cm3/mol", new Unit(1, 0, 3, 0, -1, 0)),
  MOLALITY("a molality", "mol/kg", new Unit(1, -1, 0, 0, 1, 0)),
  CONCENTRATION("a concentration", "mol/m3, mol/L", new Unit(1, 0, -3, 0, 1, 0));

  private final String description;
  private final String examples;

  @SuppressWarnings("ImmutableEnumChecker") // A record of numbers.
  private final Unit si;

  Quantity(String description, String examples, int mass, int length, int time) {
    this(description, examples, new Unit(1, mass, length, time));
  }

  Quantity(String description, String examples, Unit si) {
    this.description = description;
    this.examples = examples;
    this.si = si;
  }

  /** Names the quantity in a message, as in "a pressure". */
  public String description() {
    return description;
  }

  /** Lists some of its units for a message. */
  public String examples() {
    return examples;
  }

  public boolean isMeasuredIn(Unit unit) {
    return this == ANY
        || si.equals(
            new Unit(
                1, unit.mass(), unit.length(), unit.time(), unit.amount(), unit.temperature()));
  }

  public boolean isMeasuredIn(String unit) {
    return Unit.parse(unit).filter(this::isMeasuredIn).isPresent();
  }

  /**
   * Whether the unit written in a file conflicts with the unit in which its values are read ({@code
   * taken}, which is empty for SI). Text that is not a unit of this quantity is a conflict only if
   * the case states no unit, and for a plain number only if it suggests a percentage.
   */
  public boolean contradicts(String written, String taken) {
    if (written.isEmpty() || written.equals("-")) {
      return false;
    }
    return isMeasuredIn(written)
        ? !Unit.isAbout(written, Unit.parse(taken).map(Unit::size).orElse(1.0))
        : taken.isEmpty() && (this != NUMBER || written.matches("(?i).*(%|per ?cent|pct).*"));
  }

  /**
   * Returns the unit in which a value without a unit was probably meant, if the value is
   * implausible in SI. For example, a permeability above 1e-6 is more likely in mD than in m2.
   */
  public Optional<String> likelyUnit(double value) {
    double size = Double.isFinite(value) ? Math.abs(value) : 0;
    return Optional.ofNullable(
        switch (this) {
          case PERMEABILITY -> size > 1e-6 ? "mD" : null;
          case VISCOSITY -> size > 0.1 ? "cP" : null;
          case FLUID_PRESSURE -> size >= 1 && size < 1000 ? "bar" : null;
          case COMPRESSIBILITY -> size > 2e-5 ? "1/bar" : null;
          case LIQUID_DENSITY -> size > 0 && size < 20 ? "g/cm3" : null;
          case FLOW -> size > 0.5 ? "m3/day" : null;
          case VELOCITY -> size > 0.1 ? "m/day" : null;
          case ACCELERATION -> size > 20 ? (size > 100 ? "cm/s2" : "ft/s2") : null;
          case RADIUS -> size > 2 ? "cm" : null;
          case MOLAR_MASS -> size > 1.5 ? "g/mol" : null;
          case MOLAR_VOLUME -> size > 0.05 ? "cm3/mol" : null;
          default -> null;
        });
  }
}
