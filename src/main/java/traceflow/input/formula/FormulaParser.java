package traceflow.input.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.failure.Spelling;
import traceflow.input.text.TextFile;
import traceflow.model.Formula;

/**
 * A recursive-descent parser of formulas in x, y, z and t. From the lowest precedence to the
 * highest, the operators are {@code or}, {@code and}, {@code not}, comparisons (which chain, as in
 * {@code 0 < x < 1}), sums, products, signs and powers. A condition evaluates to 1 or 0.
 */
public final class FormulaParser {
  /** The limits on length and nesting keep parsing and evaluation from overflowing the stack. */
  public static final int MAX_LENGTH = 4000;

  private static final int MAX_DEPTH = 64;

  private static final Pattern TOKEN =
      Pattern.compile(
          "(?:\\d+\\.?\\d*|\\.\\d+)(?:[eEdD][-+]?\\d+)?|[\\p{L}_][\\p{L}\\w]*|\\*\\*|[<>=!]=|&&|\\|\\||\\S");
  private static final List<String> COMPARISONS = List.of("<", "<=", ">", ">=", "==", "!=");
  private static final List<String> NAMES =
      List.of(
          "x", "y", "z", "t", "pi", "if", "min", "max", "abs", "sqrt", "exp", "log", "log10", "sin",
          "cos", "tan", "atan", "tanh", "floor", "noise");

  private interface Node {
    double at(double[] point, double time);
  }

  /**
   * A parsed formula.
   *
   * @param switches the comparisons and floor functions that depend on t alone, whose jumps {@link
   *     #nextChange} locates so that a time step can end on them
   */
  private record Parsed(
      Node root, boolean dependsOnTime, boolean dependsOnPlace, List<Node> switches)
      implements Formula {
    private static final double[] NOWHERE = {};

    /**
     * Each switch is sampled at this many times in the interval, and a change is then located by
     * bisection. A switch that changes and changes back between two samples is missed.
     */
    private static final int SAMPLES = 16;

    @Override
    public double at(double[] point, double time) {
      return root.at(point, time);
    }

    @Override
    public double nextChange(double after, double until) {
      double first = Double.POSITIVE_INFINITY;
      for (int k = 0; k < switches.size(); k++) {
        first = Math.min(first, nextJump(switches.get(k), after, until));
      }
      return first;
    }

    private static double nextJump(Node node, double after, double until) {
      double state = node.at(NOWHERE, after);
      for (int k = 1; k <= SAMPLES; k++) {
        double late = after + (until - after) * k / SAMPLES;
        if (Double.compare(node.at(NOWHERE, late), state) != 0) {
          double early = after;
          for (double t = (early + late) / 2; early < t && t < late; t = (early + late) / 2) {
            if (Double.compare(node.at(NOWHERE, t), state) == 0) {
              early = t;
            } else {
              late = t;
            }
          }
          return late;
        }
      }
      return Double.POSITIVE_INFINITY;
    }
  }

  /** Counts the references parsed so far: to coordinates or variables, and to t. */
  private record Uses(int place, int time) {}

  private final String origin;
  private final List<String> variables;
  private final Matcher tokens;
  private String token = "";
  private int depth;
  private Uses uses = new Uses(0, 0);
  private final List<Node> switches = new ArrayList<>();

  private FormulaParser(String text, String origin, List<String> variables) {
    this.origin = origin;
    this.variables = variables;
    tokens = TOKEN.matcher(text);
    advance();
  }

  public static boolean isReserved(String name) {
    return NAMES.contains(name) || List.of("and", "or", "not").contains(name);
  }

  /**
   * Parses a formula. One without variables is returned as a {@link Formula.Constant}.
   *
   * @param origin the file, line and key of the formula, for messages
   * @param variables further variable names, whose values follow the three coordinates in the point
   */
  public static Formula parse(String text, String origin, List<String> variables) {
    if (text.length() > MAX_LENGTH) {
      throw new BadInputException(
          origin + " is longer than " + MAX_LENGTH + " characters; shorten it");
    }
    FormulaParser parser = new FormulaParser(text, origin, variables);
    Node root = parser.disjunction();
    if (!parser.token.isEmpty()) {
      throw parser.unexpected("an operator such as * or +");
    }
    Uses uses = parser.uses;
    return uses.place() + uses.time() > 0
        ? new Parsed(root, uses.time() > 0, uses.place() > 0, parser.switches)
        : new Formula.Constant(root.at(new double[3], 0));
  }

  private Node disjunction() {
    Node node = conjunction();
    while (accept("or") || accept("||")) {
      node = combine(node, conjunction(), (a, b) -> truth(a != 0 || b != 0));
    }
    return node;
  }

  private Node conjunction() {
    Node node = negation();
    while (accept("and") || accept("&&")) {
      node = both(node, negation());
    }
    return node;
  }

  private Node negation() {
    return accept("not") || accept("!")
        ? apply(nested(this::negation), a -> truth(a == 0))
        : comparison();
  }

  private Node comparison() {
    Uses beforeLeft = uses;
    Node left = sum();
    Node chain = null;
    while (COMPARISONS.contains(token)) {
      DoubleBinaryOperator test =
          switch (advance()) {
            case "<" -> (a, b) -> truth(a < b);
            case "<=" -> (a, b) -> truth(a <= b);
            case ">" -> (a, b) -> truth(a > b);
            case ">=" -> (a, b) -> truth(a >= b);
            case "==" -> (a, b) -> truth(a == b);
            default -> (a, b) -> truth(a != b);
          };
      Uses beforeRight = uses;
      Node right = sum();
      Node comparison = noteSwitch(beforeLeft, combine(left, right, test));
      beforeLeft = beforeRight;
      chain = chain == null ? comparison : both(chain, comparison);
      left = right;
    }
    return chain == null ? left : chain;
  }

  /** Records a discontinuous node as a switch if t is the only variable since {@code before}. */
  private Node noteSwitch(Uses before, Node node) {
    if (uses.place() == before.place() && uses.time() > before.time()) {
      switches.add(node);
    }
    return node;
  }

  private Node sum() {
    Node node = product();
    while (token.equals("+") || token.equals("-")) {
      DoubleBinaryOperator operator = advance().equals("+") ? Double::sum : (a, b) -> a - b;
      node = combine(node, product(), operator);
    }
    return node;
  }

  private Node product() {
    Node node = signed();
    while (token.equals("*") || token.equals("/")) {
      DoubleBinaryOperator operator = advance().equals("*") ? (a, b) -> a * b : (a, b) -> a / b;
      node = combine(node, signed(), operator);
    }
    return node;
  }

  private Node signed() {
    if (accept("-")) {
      return apply(nested(this::signed), a -> -a);
    }
    if (accept("+")) {
      return nested(this::signed);
    }
    Node base = atom();
    return accept("^") || accept("**") ? combine(base, nested(this::signed), Math::pow) : base;
  }

  private Node atom() {
    if (accept("(")) {
      return lastArgument();
    }
    if (token.matches("\\.?\\d.*")) {
      double value = TextFile.number(advance());
      return (point, time) -> value;
    }
    if (!token.matches("[\\p{L}_].*")) {
      throw unexpected("a number, a name or '('");
    }
    String name = advance();
    if (variables.contains(name)) {
      uses = new Uses(uses.place() + 1, uses.time());
      int index = 3 + variables.indexOf(name);
      return (point, time) -> point[index];
    }
    if (!NAMES.contains(name)) {
      List<String> known = Stream.concat(variables.stream(), NAMES.stream()).toList();
      throw new BadInputException(
          origin
              + ": the formula has the unknown name '"
              + name
              + "'; "
              + Spelling.suggest(name, known));
    }
    return switch (name) {
      case "x", "y", "z" -> {
        uses = new Uses(uses.place() + 1, uses.time());
        int axis = name.charAt(0) - 'x';
        yield (point, time) -> point[axis];
      }
      case "t" -> {
        uses = new Uses(uses.place(), uses.time() + 1);
        yield (point, time) -> time;
      }
      case "pi" -> (point, time) -> Math.PI;
      default -> call(name);
    };
  }

  private Node call(String name) {
    expect("(");
    return switch (name) {
      case "if" -> {
        Node condition = argument();
        Node then = argument();
        Node otherwise = lastArgument();
        yield (point, time) -> (condition.at(point, time) != 0 ? then : otherwise).at(point, time);
      }
      case "noise" -> {
        Node x = argument();
        Node y = argument();
        Node z = argument();
        Node seed = lastArgument();
        yield (point, time) ->
            Noise.at(x.at(point, time), y.at(point, time), z.at(point, time), seed.at(point, time));
      }
      case "floor" -> noteSwitch(uses, apply(lastArgument(), Math::floor));
      case "min" -> combine(argument(), lastArgument(), Math::min);
      case "max" -> combine(argument(), lastArgument(), Math::max);
      default -> apply(lastArgument(), function(name));
    };
  }

  private static DoubleUnaryOperator function(String name) {
    return switch (name) {
      case "abs" -> Math::abs;
      case "sqrt" -> Math::sqrt;
      case "exp" -> Math::exp;
      case "log" -> Math::log;
      case "log10" -> Math::log10;
      case "sin" -> Math::sin;
      case "cos" -> Math::cos;
      case "tan" -> Math::tan;
      case "atan" -> Math::atan;
      case "tanh" -> Math::tanh;

      default -> throw new IllegalArgumentException(name);
    };
  }

  private Node argument() {
    Node node = nested(this::disjunction);
    expect(",");
    return node;
  }

  private Node lastArgument() {
    Node node = nested(this::disjunction);
    expect(")");
    return node;
  }

  private Node nested(Supplier<Node> rule) {
    if (++depth > MAX_DEPTH) {
      throw new BadInputException(origin + " nests more than " + MAX_DEPTH + " deep; simplify it");
    }
    Node node = rule.get();
    depth--;
    return node;
  }

  private static Node apply(Node operand, DoubleUnaryOperator function) {
    return (point, time) -> function.applyAsDouble(operand.at(point, time));
  }

  private static Node combine(Node left, Node right, DoubleBinaryOperator operator) {
    return (point, time) -> operator.applyAsDouble(left.at(point, time), right.at(point, time));
  }

  private static Node both(Node left, Node right) {
    return combine(left, right, (a, b) -> truth(a != 0 && b != 0));
  }

  private static double truth(boolean holds) {
    return holds ? 1 : 0;
  }

  /** Moves to the next token and returns the previous one. The end of the text is the token "". */
  private String advance() {
    String current = token;
    token = tokens.find() ? tokens.group() : "";
    return current;
  }

  private boolean accept(String expected) {
    boolean found = token.equals(expected);
    if (found) {
      advance();
    }
    return found;
  }

  private void expect(String expected) {
    if (!accept(expected)) {
      throw unexpected("'" + expected + "'");
    }
  }

  private BadInputException unexpected(String wanted) {
    String found =
        token.isEmpty()
            ? "it ends"
            : "it has '" + token + "', at character " + (tokens.start() + 1);
    return new BadInputException(origin + ": the formula needs " + wanted + " where " + found);
  }
}
