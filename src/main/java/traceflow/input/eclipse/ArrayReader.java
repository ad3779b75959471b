package traceflow.input.eclipse;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.input.text.Notation;
import traceflow.input.text.TextFile;

/** Reads the numbers that follow a keyword. {@code 3*0.2} repeats one, and {@code 3*} gives NaN. */
final class ArrayReader {
  private static final Pattern DECIMAL_COMMA =
      Pattern.compile("(\\d+\\*)?[-+]?\\d+,\\d+([eEdD][-+]?\\d+)?");

  private final Communicator comm;
  private final Optional<Notation> stated;
  private final Map<KeywordText, Notation> notations = new HashMap<>();

  /**
   * A rank's equal block of an array.
   *
   * @param values empty if the array was too long to keep
   * @param count the whole length
   */
  record Values(double[] values, long count) {}

  ArrayReader(Communicator comm, Optional<Notation> stated) {
    this.comm = comm;
    this.stated = stated;
  }

  /** An array of more than {@code most} values is counted but not stored. Collective. */
  Values read(Statement statement, long most) {
    KeywordText text = statement.text;
    try (TextFile open = text.file) {
      Notation notation =
          stated.orElseGet(() -> notations.computeIfAbsent(text, KeywordText::notation));
      RepeatedValues values = new RepeatedValues();
      KeywordText.Words words = text.partAfter(statement.keyword);
      String end = comm.computeCollectively(() -> readNumbers(words, notation, values));
      int lastRank = (int) comm.min(end.isEmpty() ? comm.size() - 1 : comm.rank());
      boolean isLast = comm.rank() == lastRank;
      if (comm.any(comm.computeCollectively(() -> isLast && hasMoreAfter(statement, end, words)))) {
        text.warn(
            statement.keyword,
            statement.name() + " ends at its first slash; the numbers after that are skipped");
      }
      if (comm.rank() > lastRank) {
        values.clear();
      }
      long count = values.total(comm);
      return new Values(count <= most ? values.block(comm) : new double[0], count);
    }
  }

  /** Reads up to the first word that is not a number, and returns that word. */
  private static String readNumbers(
      KeywordText.Words words, Notation notation, RepeatedValues values) {
    while (true) {
      String word = words.next();
      if (!add(word, notation, values) && !addSeparated(word, notation, values)) {
        return word;
      }
    }
  }

  private static boolean add(String word, Notation notation, RepeatedValues values) {
    int star = word.indexOf('*');
    double repeats = star < 0 ? 1 : TextFile.number(word.substring(0, star));
    double value = notation.number(word.substring(star + 1));
    boolean isValid =
        (!Double.isNaN(value) || (star > 0 && star == word.length() - 1))
            && repeats >= 1
            && repeats == Math.rint(repeats);
    if (isValid) {
      values.add(repeats, value);
    }
    return isValid;
  }

  /** A comma that belongs to no number parts two, unless it could be a stray decimal mark. */
  private static boolean addSeparated(String word, Notation notation, RepeatedValues values) {
    String[] parts = word.split(notation == Notation.COMMA ? ",$" : ",", -1);
    return parts.length > 1
        && !DECIMAL_COMMA.matcher(word).matches()
        && Stream.of(parts).allMatch(part -> part.isEmpty() || add(part, notation, values));
  }

  /** Refuses any end of an array but a slash, and returns whether a number follows that. */
  private static boolean hasMoreAfter(Statement statement, String end, KeywordText.Words words) {
    if (!end.equals(KeywordText.SLASH)) {
      boolean isKeyword =
          statement.text.keywords().stream().anyMatch(other -> other.name().equals(end));
      throw statement.text.error(
          words.line(),
          end.isEmpty()
              ? statement.name() + " does not end with a slash; the file is cut off, or lacks it"
              : isKeyword
                  ? statement.name() + " has no slash before the next keyword; add one"
                  : "'%s' in %s is not a number, or a count and a number as in 3*0.2"
                      .formatted(TextFile.excerpt(end), statement.name()));
    }
    String beyond = words.nextInFile();
    return Notation.isNumber(beyond.substring(beyond.indexOf('*') + 1));
  }
}
