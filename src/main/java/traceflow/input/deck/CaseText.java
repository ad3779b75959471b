package traceflow.input.deck;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tomlj.Toml;
import traceflow.failure.Numbers;
import traceflow.input.text.TextFile;

/**
 * A case in TOML while it is written. Each line remembers the place in the deck that it comes from.
 */
final class CaseText {
  private static final int LINE_WIDTH = 100;

  private final List<String> lines = new ArrayList<>();
  private final List<String> places = new ArrayList<>();
  private String place;

  CaseText(String deckName) {
    place = deckName;
  }

  /** Sets the file and line for what follows. */
  CaseText at(String deckPlace) {
    place = deckPlace;
    return this;
  }

  CaseText comment(String text) {
    return add("# " + TextFile.printable(text));
  }

  CaseText table(String... names) {
    return add("")
        .add(
            Stream.of(names)
                .map(name -> name.matches("[\\w-]+") ? name : quoted(name))
                .collect(Collectors.joining(".", "[", "]")));
  }

  CaseText put(String key, String value) {
    return add(key + " = " + value);
  }

  CaseText add(String text) {
    for (String line : text.split("\n", -1)) {
      lines.add(line);
      places.add(place);
    }
    return this;
  }

  String text() {
    return String.join("\n", lines) + "\n";
  }

  /** The place of a line, counted from 1. */
  String placeOf(int line) {
    return places.get(Math.min(line, places.size()) - 1);
  }

  static String quoted(String text) {
    return "\"" + Toml.tomlEscape(text) + "\"";
  }

  /** With 15 digits, which keeps those of the deck and hides the rounding of sums. */
  static String number(double value) {
    return value == Double.POSITIVE_INFINITY ? "inf" : Numbers.rounded(value, 15);
  }

  static String quantity(double value, String unit) {
    return unit.isEmpty() || Double.isInfinite(value)
        ? number(value)
        : quoted(number(value) + " " + unit);
  }

  static String numbers(double... values) {
    return list(Arrays.stream(values).mapToObj(CaseText::number));
  }

  /** A long list is broken into lines. */
  static String list(Stream<String> items) {
    List<String> all = items.toList();
    if (all.stream().mapToInt(item -> item.length() + 2).sum() < LINE_WIDTH - 20) {
      return "[" + String.join(", ", all) + "]";
    }
    StringBuilder text = new StringBuilder("[");
    int lineStart = -LINE_WIDTH;
    for (String item : all) {
      if (text.length() - lineStart + item.length() > LINE_WIDTH || item.startsWith("{")) {
        lineStart = text.append("\n ").length();
      }
      text.append(' ').append(item).append(',');
    }
    return text.append("\n]").toString();
  }
}
