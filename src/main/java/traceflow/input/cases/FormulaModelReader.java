package traceflow.input.cases;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import traceflow.failure.BadInputException;
import traceflow.input.formula.FormulaParser;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.Field;
import traceflow.model.FormulaModel;
import traceflow.model.Range;

/** Reads a case that defines its own equations in coefficient form, under [unknowns]. */
final class FormulaModelReader {
  static final String UNKNOWNS = "unknowns";
  static final List<String> KEYS = List.of(UNKNOWNS, "boundaries");

  private final List<String> names;

  private FormulaModelReader(List<String> names) {
    this.names = names;
  }

  static FormulaModel read(Section root) {
    Section tables = root.section(UNKNOWNS);
    if (tables.keys().isEmpty()) {
      throw new BadInputException(
          tables.origin() + " is empty; add a table such as [unknowns.pressure]");
    }
    FormulaModelReader reader = new FormulaModelReader(tables.keys());
    return new FormulaModel(
        tables.each(reader::equation),
        root.eachIn("boundaries", reader::conditions).stream().flatMap(List::stream).toList());
  }

  private FormulaModel.Equation equation(String name, Section table) {
    if (!name.matches("[A-Za-z]\\w*")
        || FormulaParser.isReserved(name)
        || name.equals("material")
        || name.endsWith("_flux")) {
      throw new BadInputException(
          table.origin()
              + " cannot name an unknown; use letters, digits and underscores, and no name that formulas or results already have");
    }
    table.allow("initial", "scale", "storage", "diffusion", "mobility", "drift", "source");
    return new FormulaModel.Equation(
        name,
        table.required("initial").field(Quantity.ANY, Range.ANY),
        table.orElse("scale", 1).number(Quantity.ANY, Range.POSITIVE),
        terms(table, "storage", name, key -> table.orElse(key, 1), this::scalar),
        terms(table, "diffusion", name, table::required, this::tensor),
        field(table.orElse("mobility", 1), Range.NON_NEGATIVE),
        table.orElse("drift", List.of(0)).items(1, 3).stream().map(this::field).toList(),
        field(table.orElse("source", 0)));
  }

  /**
   * Reads one equation's storage or diffusion coefficients. A table gives the coefficient of each
   * unknown that it names; a single value is the coefficient of the equation's own unknown.
   */
  private List<FormulaModel.Term> terms(
      Section equation,
      String key,
      String own,
      Function<String, Value> single,
      BiFunction<Integer, Value, FormulaModel.Term> reader) {
    if (!equation.isTable(key)) {
      return List.of(reader.apply(names.indexOf(own), single.apply(key)));
    }
    Section table = equation.section(key).allow(names.toArray(String[]::new));
    return table.keys().stream()
        .map(name -> reader.apply(names.indexOf(name), table.required(name)))
        .toList();
  }

  private FormulaModel.Term scalar(int unknown, Value value) {
    return new FormulaModel.Term(unknown, List.of(List.of(field(value))), true);
  }

  private FormulaModel.Term tensor(int unknown, Value value) {
    if (!value.isList()) {
      return scalar(unknown, value);
    }
    List<Value> items = value.items(1, 3);
    int size = items.size();
    List<List<Field>> rows = new ArrayList<>();
    for (Value item : items) {
      List<Value> diagonal =
          new ArrayList<>(Collections.nCopies(size, new Value(0, item.origin())));
      diagonal.set(rows.size(), item);
      rows.add(
          (items.get(0).isList() ? item.items(size, size) : diagonal)
              .stream().map(this::field).toList());
    }
    return new FormulaModel.Term(unknown, rows, false);
  }

  private Field field(Value value) {
    return field(value, Range.ANY);
  }

  private Field field(Value value, Range range) {
    return value.field(Quantity.ANY, range, names);
  }

  private List<FormulaModel.Condition> conditions(String group, Section boundary) {
    return boundary
        .allow(names.toArray(String[]::new))
        .each(
            (name, table) -> {
              String key = table.allow("value", "inflow").oneOf("value", "inflow");
              return new FormulaModel.Condition(
                  group,
                  boundary.origin(),
                  names.indexOf(name),
                  key.equals("value"),
                  TimeFields.required(table, key, Quantity.ANY, Range.ANY));
            });
  }
}
