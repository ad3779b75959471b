package traceflow.input.eclipse;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.input.text.TextFile;
import traceflow.mesh.IndexBox;
import traceflow.mesh.LogicalGrid;
import traceflow.model.Range;

/**
 * The items of a keyword up to a slash. They are numbered from 1, as in Eclipse's manual.
 *
 * @param items without their quotes; a defaulted one is empty
 * @param place the file and line
 */
public record DeckRecord(String keyword, List<String> items, String place) {
  public boolean isEmpty() {
    return items.isEmpty();
  }

  /** Whether an item is given, and not defaulted. */
  public boolean has(int item) {
    return item <= items.size() && !items.get(item - 1).isEmpty();
  }

  public BadInputException error(String problem) {
    return new BadInputException(place + ": " + keyword + " " + problem);
  }

  public BadInputException mustBe(int item, String expected) {
    return error(
        "has %s as item %d, which must be %s"
            .formatted(
                has(item) ? "'" + TextFile.excerpt(text(item)) + "'" : "nothing", item, expected));
  }

  /** Refuses more items than the keyword has, as after a slash was left out. */
  public DeckRecord atMost(int count) {
    if (IntStream.rangeClosed(count + 1, items.size()).anyMatch(this::has)) {
      throw error(
          "has %d items in a record, and takes %d at most; is a slash missing?"
              .formatted(items.size(), count));
    }
    return this;
  }

  public String text(int item) {
    if (!has(item)) {
      throw error("lacks item " + item + ", which has no default");
    }
    return items.get(item - 1);
  }

  /** In upper case. */
  public String word(int item, String fallback) {
    return has(item) ? text(item).toUpperCase(Locale.ROOT) : fallback;
  }

  /** One of some words in upper case. The first is the default, unless it is empty. */
  public String choice(int item, String... words) {
    String word = word(item, words[0]);
    if (word.isEmpty() || !List.of(words).contains(word)) {
      throw mustBe(
          item,
          Stream.of(words).filter(each -> !each.isEmpty()).collect(Collectors.joining(" or "))
              + " in Traceflow");
    }
    return word;
  }

  public double number(int item) {
    double number = TextFile.number(text(item));
    if (!Double.isFinite(number)) {
      throw mustBe(item, "a number");
    }
    return number;
  }

  public double number(int item, double fallback) {
    return has(item) ? number(item) : fallback;
  }

  public double number(int item, Range range, double fallback) {
    if (has(item) && !range.contains(number(item))) {
      throw mustBe(item, range.description());
    }
    return number(item, fallback);
  }

  public int integer(int item, int least, int most) {
    double number = number(item);
    if (number != Math.rint(number) || number < least || number > most) {
      throw mustBe(item, "a whole number from " + least + " to " + most);
    }
    return (int) number;
  }

  /** The six items from this one on. A defaulted one reaches to the grid's end. */
  public IndexBox box(int firstItem, LogicalGrid grid) {
    int[] bounds = new int[6];
    for (int k = 0; k < bounds.length; k++) {
      int least = k % 2 == 0 ? 1 : bounds[k - 1] + 1;
      int most = grid.length(k / 2);
      bounds[k] =
          (has(firstItem + k) ? integer(firstItem + k, least, most) : k % 2 == 0 ? 1 : most) - 1;
    }
    return new IndexBox(bounds);
  }

  /** Whether an item, in which * stands for any text and ? for a letter, fits a name. */
  public boolean matches(int item, String name) {
    String pattern = has(item) ? text(item) : "*";
    int afterStar = -1;
    int retry = 0;
    int at = 0;
    for (int k = 0; k < name.length(); ) {
      if (at < pattern.length() && pattern.charAt(at) == '*') {
        afterStar = ++at;
        retry = k;
      } else if (at < pattern.length()
          && (pattern.charAt(at) == '?' || pattern.charAt(at) == name.charAt(k))) {
        at++;
        k++;
      } else if (afterStar < 0) {
        return false;
      } else {
        at = afterStar;
        k = ++retry;
      }
    }
    return pattern.substring(at).chars().allMatch(letter -> letter == '*');
  }
}
