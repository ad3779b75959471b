package traceflow.input.toml;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.failure.EnumNames;
import traceflow.failure.Numbers;
import traceflow.failure.Spelling;
import traceflow.input.formula.FormulaParser;
import traceflow.input.text.Diagnostics;
import traceflow.input.text.Notation;
import traceflow.input.text.Quantity;
import traceflow.input.text.TextFile;
import traceflow.input.text.Unit;
import traceflow.model.Field;
import traceflow.model.Formula;
import traceflow.model.Point;
import traceflow.model.Range;

/**
 * One value of a case as it was written, with its conversions to numbers, fields and choices.
 *
 * @param origin the file, line and key, with which every message about the value starts
 * @param diagnostics receives the errors of conversions that can return a placeholder; the other
 *     conversions throw
 */
public record Value(Object content, String origin, Diagnostics diagnostics) {
  private static final Pattern NUMBER_AND_UNIT =
      Pattern.compile(
          "\\s*([-+]?(?:\\d++\\.?+\\d*+|\\.\\d++)(?:(?!d-1\\b)[eEdD][-+]?\\d++)?+)\\s*((?:[\\p{L}%/°]|1\\s*/).*?)\\s*");

  private static final Pattern DECIMAL_COMMA = Pattern.compile("(\\s*+[-+]?\\d++,\\d++)([^,]*+)");

  /** Creates a value whose conversions throw on the first error. */
  public Value(Object content, String origin) {
    this(content, origin, Diagnostics.STRICT);
  }

  /** Returns a constant within the range, with which reading continues after an error. */
  public static Field placeholder(Range range) {
    return new Field(new Formula.Constant(range.contains(0.25) ? 0.25 : 2), range, "");
  }

  /**
   * Replaces a decimal comma in the number at the start of a text by a point. A comma that could
   * also separate thousands, as in 1,000, is refused.
   */
  static String withDecimalPoint(String text, String origin) {
    Matcher parts = DECIMAL_COMMA.matcher(text);
    if (!parts.matches()) {
      return text;
    }
    if (Notation.POINT.reads(parts.group(1).strip())
        && !parts.group(2).matches("[eEdD][-+]?\\d.*")) {
      throw new BadInputException(
          "%s: the comma in '%s' may be a decimal mark or a thousands separator; write a point, or nothing"
              .formatted(origin, parts.group(1).strip()));
    }
    return text.replace(',', '.');
  }

  public BadInputException error(String problem) {
    return new BadInputException(origin + " " + problem);
  }

  public BadInputException mustBe(String expected) {
    String shown =
        content instanceof Map
            ? "a table"
            : content instanceof String ? "\"" + content + "\"" : "" + content;
    return error("is " + shown + "; it must be " + expected);
  }

  /** Converts a number, a number with a unit, or a formula to a field in SI units. */
  public Field field(Quantity quantity, Range range) {
    return field(quantity, range, List.of());
  }

  /** Converts the value to a field whose formula may also use the given variables. */
  public Field field(Quantity quantity, Range range, List<String> variables) {
    return diagnostics
        .attempt(
            () -> {
              Formula formula = formula(quantity, variables);
              if (formula instanceof Formula.Constant constant
                  && !range.contains(constant.value())) {
                throw mustBe(range.description());
              }
              if (!(content instanceof String text
                  && (NUMBER_AND_UNIT.matcher(withDecimalPoint(text, origin)).matches()
                      || unit().isPresent()))) {
                warnIfImplausibleInSi(
                    quantity,
                    formula.at(new double[3 + variables.size()], 0),
                    formula instanceof Formula.Constant);
              }
              return new Field(formula, range, origin);
            })
        .orElseGet(() -> placeholder(range));
  }

  /**
   * Warns of a value without a unit that is implausible in SI. A formula is tested at the origin.
   */
  private void warnIfImplausibleInSi(Quantity quantity, double value, boolean isConstant) {
    quantity
        .likelyUnit(value)
        .ifPresent(
            unit ->
                diagnostics.warn(
                    "%s is %s%s, with no unit, and so in SI; if it is in %s, %s"
                        .formatted(
                            origin,
                            Numbers.brief(value),
                            isConstant ? "" : " at the origin",
                            unit,
                            isConstant
                                ? "write \"" + Numbers.brief(value) + " " + unit + "\""
                                : "multiply it by "
                                    + Numbers.brief(Unit.parse(unit).orElseThrow().size()))));
  }

  /** Converts the value to a field that may vary in space but not in time. */
  public Field steadyField(Quantity quantity, Range range) {
    Field field = field(quantity, range);
    if (field.formula().dependsOnTime()) {
      diagnostics.report(error("cannot depend on t; use x, y and z only"));
    }
    return field;
  }

  public double number(Quantity quantity, Range range) {
    if (field(quantity, range).formula() instanceof Formula.Constant constant) {
      return constant.value();
    }
    diagnostics.report(error("cannot vary in space or time; give one number"));
    return placeholder(range).at(new double[3], 0);
  }

  private Formula formula(Quantity quantity, List<String> variables) {
    if (content instanceof Number number) {
      return new Formula.Constant(number.doubleValue());
    }
    if (!(content instanceof String written)) {
      throw mustBe(quantity.description() + ": a number, or a string with a unit or a formula");
    }
    String text = withDecimalPoint(written, origin);
    String suffix = unitAfterBracket(text);
    if (!suffix.isEmpty()) {
      return FormulaParser.parse(text.substring(0, text.lastIndexOf(')') + 1), origin, variables)
          .times(sizeOf(suffix, quantity));
    }
    Matcher parts = NUMBER_AND_UNIT.matcher(text);
    if (text.length() > FormulaParser.MAX_LENGTH || !parts.matches()) {
      return FormulaParser.parse(text, origin, variables);
    }
    String name = parts.group(2);
    if (quantity == Quantity.TEMPERATURE && (name.equals("degC") || name.equals("°C"))) {
      return new Formula.Constant(TextFile.number(parts.group(1)) + 273.15);
    }
    if (Unit.parse(name).isEmpty() && name.matches("(?s)(/|1|and\\b|or\\b).*")) {
      return FormulaParser.parse(text, origin, variables);
    }
    return new Formula.Constant(TextFile.number(parts.group(1)) * sizeOf(name, quantity));
  }

  /** The unit that follows a formula's last bracket, as in "(1 + x) bar", or "". */
  private static String unitAfterBracket(String text) {
    String rest = text.substring(text.lastIndexOf(')') + 1).strip();
    return text.contains(")") && rest.matches("(?s)\\p{L}.*") && Unit.parse(rest).isPresent()
        ? rest
        : "";
  }

  /** The known unit in which the value is written, if any. */
  public Optional<Unit> unit() {
    String text = content.toString();
    if (text.length() > FormulaParser.MAX_LENGTH) {
      return Optional.empty();
    }
    String suffix = unitAfterBracket(text);
    Matcher parts = NUMBER_AND_UNIT.matcher(text.replace(',', '.'));
    return !suffix.isEmpty()
        ? Unit.parse(suffix)
        : parts.matches() ? Unit.parse(parts.group(2)) : Optional.empty();
  }

  private double sizeOf(String name, Quantity quantity) {
    Optional<Unit> unit = Unit.parse(name);
    if (unit.isEmpty() || !quantity.isMeasuredIn(unit.get())) {
      String problem =
          unit.isEmpty() ? "the unknown unit '%s'" : "the unit '%s', which does not fit";
      throw error(
          "has %s; it is %s, so use a unit such as %s"
              .formatted(problem.formatted(name), quantity.description(), quantity.examples()));
    }
    return unit.get().size();
  }

  /** Returns the SI value of a number, or of a number with any known unit; otherwise empty. */
  public static Optional<Double> inSi(Object content) {
    Matcher parts = NUMBER_AND_UNIT.matcher(content.toString().replace(',', '.'));
    if (content instanceof Number number) {
      return Optional.of(number.doubleValue());
    }
    return content.toString().length() <= FormulaParser.MAX_LENGTH && parts.matches()
        ? Unit.parse(parts.group(2)).map(unit -> TextFile.number(parts.group(1)) * unit.size())
        : Optional.empty();
  }

  public int integer(int least, int most) {
    if (content instanceof Number number
        && number.doubleValue() == number.intValue()
        && number.intValue() >= least
        && number.intValue() <= most) {
      return number.intValue();
    }
    diagnostics.report(
        mustBe(least == most ? "" + least : "a whole number from " + least + " to " + most));
    return least;
  }

  public boolean flag() {
    if (content instanceof Boolean flag) {
      return flag;
    }
    diagnostics.report(mustBe("true or false, without quotes"));
    return false;
  }

  /** Converts an array of up to three components to a 3D vector, padded with zeros. */
  public double[] vector(Quantity quantity) {
    return Arrays.copyOf(
        items(1, 3).stream().mapToDouble(item -> item.number(quantity, Range.ANY)).toArray(), 3);
  }

  public Point point() {
    return new Point(vector(Quantity.LENGTH), items(1, 3).size(), origin);
  }

  public String text() {
    if (content instanceof String text) {
      return text;
    }
    throw mustBe("a string in quotes");
  }

  /** Converts the value to the enum constant of that name, ignoring case. */
  public <E extends Enum<E>> E choice(Class<E> type) {
    return type.getEnumConstants()[
        indexAmong(Stream.of(type.getEnumConstants()).map(EnumNames::of).toList())];
  }

  /**
   * Returns the index of this value among some names. If it is none of them, reports that and
   * returns 0.
   */
  public int indexAmong(List<String> names) {
    int index = names.indexOf(content.toString().toLowerCase(Locale.ROOT));
    if (index < 0) {
      diagnostics.report(
          error(
              "is '"
                  + TextFile.excerpt(content.toString())
                  + "'; "
                  + Spelling.suggest(content.toString(), names)));
    }
    return Math.max(0, index);
  }

  /** The same value in a unit, if it is a plain finite number and the unit is not empty. */
  public Value in(String unit) {
    return content instanceof Number number
            && Double.isFinite(number.doubleValue())
            && !unit.isEmpty()
        ? new Value(number + " " + unit, origin, diagnostics)
        : this;
  }

  public boolean isList() {
    return content instanceof List;
  }

  /** Returns the items of an array, whose length must be within the given limits. */
  public List<Value> items(int least, int most) {
    if (content instanceof List<?> items && items.size() >= least && items.size() <= most) {
      return IntStream.range(0, items.size())
          .mapToObj(i -> new Value(items.get(i), origin + "[" + (i + 1) + "]", diagnostics))
          .toList();
    }
    throw mustBe(
        "an array of "
            + (least == most
                ? "" + least
                : most == Integer.MAX_VALUE ? least + " or more" : least + " to " + most)
            + " values");
  }
}
