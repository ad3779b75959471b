package traceflow.input.eclipse;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import traceflow.mesh.IndexBox;
import traceflow.mesh.LogicalGrid;

/**
 * One change to a grid array: the data after its keyword, or a record of EQUALS, ADD, MULTIPLY,
 * MINVALUE, MAXVALUE or COPY.
 *
 * @param record that of an operator
 * @param box the record that limits it to some cells; by default all
 */
record ArrayEdit(
    String target, Statement statement, Optional<DeckRecord> record, Optional<DeckRecord> box) {
  /** It follows the name of a multiplier in the EDIT section, which multiplies that of GRID. */
  static final String IN_EDIT = " in EDIT";

  private static final Set<String> OPERATORS =
      Set.of("EQUALS", "ADD", "MULTIPLY", "MINVALUE", "MAXVALUE", "COPY");

  static List<ArrayEdit> of(List<Statement> statements) {
    List<ArrayEdit> edits = new ArrayList<>();
    Optional<DeckRecord> box = Optional.empty();
    for (Statement statement : statements) {
      String name = statement.name();
      if (name.equals("BOX")) {
        box = Optional.of(statement.record().atMost(6));
      } else if (name.equals("ENDBOX") || KnownKeywords.SECTIONS.contains(name)) {
        box = Optional.empty();
      }
      if (!OPERATORS.contains(name)) {
        edits.add(
            new ArrayEdit(
                target(name, statement),
                statement,
                Optional.empty(),
                name.matches("COORD|ZCORN|D[XYZ]V") ? Optional.empty() : box));
        continue;
      }
      // A record without a box has that of the one before.
      Optional<DeckRecord> own = box;
      for (DeckRecord record : statement.records()) {
        own =
            IntStream.rangeClosed(3, 8).anyMatch(record.atMost(8)::has) ? Optional.of(record) : own;
        String target = record.text(name.equals("COPY") ? 2 : 1).toUpperCase(Locale.ROOT);
        edits.add(new ArrayEdit(target(target, statement), statement, Optional.of(record), own));
      }
    }
    return edits;
  }

  private static String target(String name, Statement statement) {
    if (!statement.section().equals("EDIT")) {
      return name;
    }
    return name.equals("PORV") && statement.name().equals("MULTIPLY")
        ? "MULTPV" + IN_EDIT
        : name.matches("MULT(PV|[XYZ]-?)") ? name + IN_EDIT : name;
  }

  /** The array's own name. */
  String array() {
    return target.replace(IN_EDIT, "");
  }

  String place() {
    return record.map(DeckRecord::place).orElseGet(statement::place);
  }

  /** The array that it copies. */
  Optional<String> source() {
    return record
        .filter(any -> statement.name().equals("COPY"))
        .map(copy -> target(copy.text(1).toUpperCase(Locale.ROOT), statement));
  }

  /** Whether the result depends on the array's earlier values. */
  boolean modifies() {
    return record.isPresent() && !statement.name().equals("EQUALS") && source().isEmpty();
  }

  IndexBox cells(LogicalGrid grid) {
    DeckRecord limits = box.orElseGet(() -> new DeckRecord("BOX", List.of(), place()));
    return limits.box(limits.keyword().equals("BOX") ? 1 : 3, grid);
  }

  /** What an operator with a number makes of a value. */
  DoubleUnaryOperator operator() {
    double number = record.orElseThrow().number(2);
    return switch (statement.name()) {
      case "ADD" -> value -> value + number;
      case "MULTIPLY" -> value -> value * number;
      case "MINVALUE" -> value -> Math.max(value, number);
      case "MAXVALUE" -> value -> Math.min(value, number);
      default -> value -> number;
    };
  }
}
