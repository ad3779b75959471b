package traceflow.input.eclipse;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.failure.Spelling;
import traceflow.input.eclipse.KeywordText.Keyword;
import traceflow.input.text.Notation;
import traceflow.input.text.NumericArray;
import traceflow.input.text.Quantity;
import traceflow.input.text.TextFile;

/**
 * A file of Eclipse keyword arrays: a keyword at the start of a line, then numbers up to a slash.
 * {@code 3*0.2} repeats a number, and a comment starts with two dashes.
 */
public final class KeywordFile {
  public static final String ACTNUM = "ACTNUM";

  /**
   * Keywords that edit arrays or read them from other files. They are not implemented, and ignoring
   * them would give wrong values, so a file that has one is refused.
   */
  private static final Set<String> OPERATORS =
      Set.of(
          "BOX",
          "COPY",
          "EQUALS",
          "MULTIPLY",
          "ADD",
          "INCLUDE",
          "IMPORT",
          "OPERATE",
          "OPERATER",
          "ADDREG",
          "COPYREG",
          "COPYBOX",
          "EQUALREG",
          "MULTIREG",
          "MINVALUE",
          "MAXVALUE",
          "ARITHMETIC");

  /** Keywords that affect an Eclipse run but are ignored here, with the advice for the warning. */
  private record Unapplied(Pattern keywords, String advice) {
    Unapplied(String keywords, String advice) {
      this(Pattern.compile(keywords), advice);
    }
  }

  private static final List<Unapplied> UNAPPLIED =
      List.of(
          new Unapplied(
              "NTG|PORV|MINPVV?|MINPORV|MULT(PV|FLT|REG[DHPT]|([XYZR]|THT)-?)|TRAN([XYZR]|THT)"
                  + "|NNC|EDITNNCR?|PINCH(REG|OUT|XY)?|PERM(XY|YZ|ZX)",
              "if that matters, multiply it into the arrays"),
          new Unapplied(
              "COORD|ZCORN|D[XYZR]V?|DTHETAV?|TOPS|DEPTHZ?|GDFILE|RADIAL|COARSEN|DUAL(PORO|PERM)",
              "the cells are those of the case's mesh"),
          new Unapplied(
              "(SAT|IMB|PVT|ROCK|EQL)NUM|SWATINIT|I?S[WG](L|CR|U)|I?SO[WG]CR|I?PC[WG]|KR[WOG]"
                  + "|JFUNC|THPRES|EQUIL|AQU(NUM|CON|ANCON|CT|FETP|FLUX)",
              "the rock laws, the initial state and the boundaries are the case's"),
          new Unapplied(
              ACTNUM,
              "cells are left out by mesh.active, or else by the first file with an ACTNUM"));

  /** The unit of pressure in each system of units. Permeabilities are in mD in all of them. */
  private static final Map<String, String> PRESSURE_UNITS =
      Map.of("METRIC", "bar", "FIELD", "psi", "LAB", "atm", "PVT-M", "atm");

  private final String name;
  private final KeywordText text;
  private final Consumer<String> warnings;

  /** The keywords by name. As in Eclipse, a repeated keyword replaces the earlier one. */
  private final Map<String, Keyword> keywords = new LinkedHashMap<>();

  private final Set<String> used = new HashSet<>();
  private final Notation notation;

  public KeywordFile(TextFile file, Optional<Notation> stated, Consumer<String> warnings) {
    this.warnings = warnings;
    name = file.name();
    text = new KeywordText(file, warnings);
    notation =
        Notation.of(
            stated,
            name,
            () ->
                file.text().indexOf(',') < 0
                    ? Stream.empty()
                    : text.data().map(word -> word.substring(word.indexOf('*') + 1)));
    for (Keyword keyword : text.keywords()) {
      if (OPERATORS.contains(keyword.name())) {
        if (!keyword.isProse()) {
          throw text.error(
              keyword.start(),
              keyword.name() + " is not applied; write out the arrays that it gives");
        }
        text.warnOfProse(keyword);
      } else if (keyword.name().equals("SKIP300")) {
        text.warn(
            keyword,
            "the lines after SKIP300 are read, as Eclipse 100 does; write SKIP to leave them out");
      }
      keywords.put(keyword.name(), keyword);
    }
  }

  /**
   * Warns of keywords that are ignored. Call it after all arrays have been read, because the case
   * may itself read such a keyword.
   */
  public void warnOfUnapplied() {
    for (Unapplied kind : UNAPPLIED) {
      String found =
          keywords.values().stream()
              .filter(keyword -> !used.contains(keyword.name()))
              .filter(keyword -> kind.keywords().matcher(keyword.name()).matches())
              .map(keyword -> keyword.name() + " (line " + keyword.line() + ")")
              .collect(Collectors.joining(", "));
      if (!found.isEmpty()) {
        warnings.accept(
            "%s has %s, which Traceflow does not apply; %s".formatted(name, found, kind.advice()));
      }
    }
  }

  public boolean has(String keyword) {
    return keywords.containsKey(keyword);
  }

  /** Returns the unit of a quantity in the file's unit system, or "" if the file names none. */
  private String unit(Quantity quantity) {
    // FIELD is also a group name at the start of records, so it must be alone on its line.
    return text.keywords().stream()
        .filter(keyword -> PRESSURE_UNITS.containsKey(keyword.name()) && text.standsAlone(keyword))
        .findFirst()
        .map(
            system ->
                switch (quantity) {
                  case PERMEABILITY -> "mD";
                  case PRESSURE, FLUID_PRESSURE -> PRESSURE_UNITS.get(system.name());
                  default -> "";
                })
        .orElse("");
  }

  /** Returns the grid dimensions from SPECGRID or DIMENS, or an empty list. */
  private List<Integer> shape() {
    return Stream.of("SPECGRID", "DIMENS")
        .flatMap(keyword -> Stream.ofNullable(keywords.get(keyword)))
        .map(
            keyword ->
                IntStream.iterate(text.after(keyword.start()), text::after)
                    .limit(3)
                    .mapToObj(text::word)
                    .filter(word -> word.matches("\\d{1,9}"))
                    .map(Integer::valueOf)
                    .toList())
        .filter(counts -> counts.size() == 3)
        .findFirst()
        .orElse(List.of());
  }

  /** Reads a keyword's array. Values beyond the first {@code most} are counted but not stored. */
  public NumericArray read(String keyword, Quantity quantity, String origin, int most) {
    Keyword found = find(keyword, origin);
    DoubleArrayList values = new DoubleArrayList();
    double count = 0;
    int at = text.after(found.start());
    for (String word = text.word(at); !word.isEmpty(); word = text.word(at)) {
      int star = word.indexOf('*');
      double repeats = star < 0 ? 1 : TextFile.number(word.substring(0, star));
      double value = notation.number(word.substring(star + 1));
      if (Double.isNaN(value) || !(repeats >= 1) || repeats != Math.rint(repeats)) {
        throw text.error(
            at,
            has(word)
                ? keyword + " has no slash before the next keyword; add one"
                : "'"
                    + TextFile.excerpt(word)
                    + "' in "
                    + keyword
                    + " is not a number, or a count and a number as in 3*0.2");
      }
      count += repeats;
      while (count <= most && values.size() < count) {
        values.add(value);
      }
      at = text.after(at);
    }
    if (text.isEnd(at)) {
      throw text.error(
          at - 1, keyword + " does not end with a slash; the file is cut off, or lacks it");
    }
    String beyond = text.word(text.next(at + 1));
    if (Notation.isNumber(beyond.substring(beyond.indexOf('*') + 1))) {
      text.warn(found, keyword + " ends at its first slash; the numbers after that are skipped");
    }
    return new NumericArray(
        keyword + " in " + name, values.toArray(), (long) count, shape(), unit(quantity));
  }

  private Keyword find(String keyword, String origin) {
    String wanted = keyword.toUpperCase(Locale.ROOT);
    Keyword found = keywords.get(wanted);
    if (found == null) {
      throw new BadInputException(
          "%s: %s has no keyword %s%s".formatted(origin, name, keyword, whyMissing(wanted)));
    }
    used.add(wanted);
    text.keywords().stream()
        .filter(other -> other.name().equals(wanted) && other.line() < found.line())
        .filter(other -> !other.isProse())
        .forEach(
            other ->
                text.warn(
                    other,
                    "this %s is skipped, since that of line %d replaces it"
                        .formatted(wanted, found.line())));
    return found;
  }

  private String whyMissing(String keyword) {
    return text.openerAround(keyword)
        .map(
            opener ->
                " except in the block that the %s of line %d skips"
                    .formatted(opener.name(), opener.line()))
        .orElseGet(
            () ->
                keywords.isEmpty()
                    ? "; it has none at all"
                    : "; " + Spelling.suggest(keyword, keywords.keySet()));
  }
}
