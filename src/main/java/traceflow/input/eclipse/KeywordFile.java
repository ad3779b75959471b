package traceflow.input.eclipse;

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
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Spelling;
import traceflow.input.eclipse.KeywordText.Keyword;
import traceflow.input.text.Notation;
import traceflow.input.text.NumericArray;
import traceflow.input.text.Quantity;
import traceflow.input.text.TextFile;

/**
 * A file of Eclipse keyword arrays: a keyword at the start of a line, then numbers up to a slash.
 * {@code 3*0.2} repeats a number, and a comment starts with two dashes. The ranks read it together,
 * so making it and {@link #read} are collective.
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
  private final Communicator comm;
  private final TextFile file;
  private final KeywordText text;
  private final Consumer<String> warnings;

  /** The keywords by name. As in Eclipse, a repeated keyword replaces the earlier one. */
  private final Map<String, Keyword> keywords = new LinkedHashMap<>();

  private final Set<String> used = new HashSet<>();
  private final Notation notation;

  public KeywordFile(
      Communicator comm, TextFile file, Optional<Notation> stated, Consumer<String> warnings) {
    this.comm = comm;
    this.file = file;
    this.warnings = warnings;
    name = file.name();
    try (file) {
      text = new KeywordText(comm, file, warnings);
      notation = stated.orElseGet(text::notation);
    }
    for (Keyword keyword : text.keywords()) {
      if (OPERATORS.contains(keyword.name())) {
        if (!keyword.isProse()) {
          throw text.error(
              keyword.line(),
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
        .filter(keyword -> PRESSURE_UNITS.containsKey(keyword.name()) && keyword.standsAlone())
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
                Stream.generate(text.from(keyword)::next)
                    .skip(1)
                    .limit(3)
                    .filter(word -> word.matches("\\d{1,9}"))
                    .map(Integer::valueOf)
                    .toList())
        .filter(counts -> counts.size() == 3)
        .findFirst()
        .orElse(List.of());
  }

  /** Reads a keyword's array. One of more than {@code most} values is counted but not stored. */
  public NumericArray read(String keyword, Quantity quantity, String origin, long most) {
    Keyword found = find(keyword, origin);
    try (file) {
      RepeatedValues values = new RepeatedValues();
      KeywordText.Words words = text.partAfter(found);
      String end = comm.computeCollectively(() -> readNumbers(words, values));
      int lastRank = (int) comm.min(end.isEmpty() ? comm.size() - 1 : comm.rank());
      boolean isLast = comm.rank() == lastRank;
      if (comm.any(comm.computeCollectively(() -> isLast && hasMoreAfter(end, words, keyword)))) {
        text.warn(found, keyword + " ends at its first slash; the numbers after that are skipped");
      }
      if (comm.rank() > lastRank) {
        values.clear();
      }
      long count = values.total(comm);
      return new NumericArray(
          keyword + " in " + name,
          count <= most ? values.block(comm) : new double[0],
          count,
          shape(),
          unit(quantity));
    }
  }

  /** Reads up to the first word that is not a number, and returns that word. */
  private String readNumbers(KeywordText.Words words, RepeatedValues values) {
    while (true) {
      String word = words.next();
      int star = word.indexOf('*');
      double repeats = star < 0 ? 1 : TextFile.number(word.substring(0, star));
      double value = notation.number(word.substring(star + 1));
      if (Double.isNaN(value) || !(repeats >= 1) || repeats != Math.rint(repeats)) {
        return word;
      }
      values.add(repeats, value);
    }
  }

  /** Refuses any end of an array but a slash, and returns whether a number follows that. */
  private boolean hasMoreAfter(String end, KeywordText.Words words, String keyword) {
    if (!end.equals(KeywordText.SLASH)) {
      throw text.error(
          words.line(),
          end.isEmpty()
              ? keyword + " does not end with a slash; the file is cut off, or lacks it"
              : has(end)
                  ? keyword + " has no slash before the next keyword; add one"
                  : "'%s' in %s is not a number, or a count and a number as in 3*0.2"
                      .formatted(TextFile.excerpt(end), keyword));
    }
    String beyond = words.nextInFile();
    return Notation.isNumber(beyond.substring(beyond.indexOf('*') + 1));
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
