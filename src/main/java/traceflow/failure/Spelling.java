package traceflow.failure;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Suggests a valid name for a misspelt one. */
public final class Spelling {
  /** Longer names get no suggestion, because the edit distance takes quadratic time. */
  private static final int LONGEST = 100;

  private Spelling() {}

  /** Returns "did you mean ...?" with the nearest valid name, or a list of all if none is near. */
  public static String suggest(String wrong, Collection<String> valid) {
    if (valid.isEmpty()) {
      return "there are none";
    }
    return nearest(wrong, valid)
        .map(name -> "did you mean '" + name + "'?")
        .orElseGet(() -> "choose from " + String.join(", ", valid));
  }

  /** Returns the nearest name within an edit distance of a third of the length (at least 1). */
  public static Optional<String> nearest(String wrong, Collection<String> names) {
    int allowed = Math.max(1, wrong.length() / 3);
    return names.stream()
        .filter(
            name ->
                wrong.length() <= LONGEST
                    && Math.abs(name.length() - wrong.length()) <= allowed
                    && distance(wrong, name) <= allowed)
        .min(Comparator.comparingInt(name -> distance(wrong, name)));
  }

  /**
   * The edit distance, ignoring case: the fewest insertions, deletions, substitutions and swaps of
   * adjacent letters that turn one word into the other.
   */
  private static int distance(String first, String second) {
    char[] a = first.toLowerCase(Locale.ROOT).toCharArray();
    char[] b = second.toLowerCase(Locale.ROOT).toCharArray();
    int[][] d = new int[a.length + 1][b.length + 1];
    for (int i = 0; i <= a.length; i++) {
      for (int j = 0; j <= b.length; j++) {
        if (i == 0 || j == 0) {
          d[i][j] = i + j;
          continue;
        }
        int change = d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
        d[i][j] = Math.min(change, Math.min(d[i - 1][j], d[i][j - 1]) + 1);
        if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
          d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
        }
      }
    }
    return d[a.length][b.length];
  }
}
