package traceflow.input.eclipse;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.failure.Spelling;
import traceflow.input.text.Notation;
import traceflow.input.text.NumericArray;
import traceflow.input.text.Quantity;
import traceflow.input.text.TextFile;
import traceflow.mesh.LogicalGrid;
import traceflow.model.CellValues;

/**
 * A file of Eclipse keywords, with those that it includes: a deck, a grid or some arrays. The ranks
 * read it together, so making it and {@link #read} are collective.
 */
public final class KeywordFile {
  public static final String ACTNUM = "ACTNUM";

  /** Keywords that edit arrays, and are not implemented. Ignoring them would give wrong values. */
  private static final Pattern OTHER_OPERATORS =
      Pattern.compile("IMPORT|OPERATER?|ADDREG|COPYREG|COPYBOX|EQUALREG|MULTIREG|ARITHMETIC");

  /** Keywords that affect an Eclipse run but are ignored unless the case reads them. */
  private record Unapplied(Pattern keywords, String advice) {
    Unapplied(String keywords, String advice) {
      this(Pattern.compile(keywords), advice);
    }
  }

  private static final List<Unapplied> UNAPPLIED =
      List.of(
          new Unapplied(
              "NTG|MULT(PV|FLT|[XYZ]-?)",
              "give the arrays to net_to_gross, pore_volume_multiplier and [multipliers], and faults as [faults.NAME]"),
          new Unapplied(
              "PORV|MINPVV?|MINPORV|MULT(REG[DHPT]|(R|THT)-?)|TRAN([XYZR]|THT)|NNC|EDITNNCR?|PINCH(REG|OUT|XY)?|PERM(XY|YZ|ZX)",
              "if that matters, multiply it into the arrays"),
          new Unapplied(
              "COORD|ZCORN|D[XYZR]V?|DTHETAV?|TOPS|DEPTHZ?|GDFILE|RADIAL|COARSEN|DUAL(PORO|PERM)",
              "the cells are those of the case's mesh"),
          new Unapplied(
              "(SAT|IMB|PVT|ROCK|EQL)NUM|SWATINIT|I?S[WG](L|CR|U)|I?SO[WG]CR|I?PC[WG]|KR[WOG]|JFUNC|THPRES|EQUIL|AQU(NUM|CON|ANCON|CT|FETP|FLUX)",
              "the rock laws, the initial state and the boundaries are the case's"),
          new Unapplied(
              ACTNUM,
              "cells are left out by mesh.active, or else by the first file with an ACTNUM"));

  /** The unit of pressure in each system of units. Permeabilities are in mD in all of them. */
  private static final Map<String, String> PRESSURE_UNITS =
      Map.of("METRIC", "bar", "FIELD", "psi", "LAB", "atm", "PVT-M", "atm");

  /** No rank can hold a run with less memory for each cell of its grid, in bytes. */
  private static final double LEAST_BYTES = 100;

  private final String name;
  private final Communicator comm;
  private final Consumer<String> warnings;
  private final Statements statements;
  private final List<ArrayEdit> edits;
  private final ArrayReader reader;
  private final Set<String> used = new HashSet<>();

  /** {@code path} is where the file lies. */
  public KeywordFile(
      Communicator comm,
      TextFile file,
      Path path,
      Optional<Notation> stated,
      Consumer<String> warnings) {
    this.comm = comm;
    this.warnings = warnings;
    name = file.name();
    statements = new Statements(comm, file, path, warnings);
    edits = ArrayEdit.of(statements.all);
    reader = new ArrayReader(comm, stated);
  }

  /** {@code origin} is where the case names the file. */
  public static KeywordFile at(
      Communicator comm,
      Path path,
      String origin,
      Optional<Notation> stated,
      Consumer<String> warnings) {
    return new KeywordFile(
        comm, comm.computeCollectively(() -> TextFile.at(path, origin)), path, stated, warnings);
  }

  public String name() {
    return name;
  }

  /** Whether it has a RUNSPEC section. */
  public boolean isDeck() {
    return statements.isDeck;
  }

  /** Whether it is this file, or includes it. */
  public boolean includes(Path path) {
    return statements.files.contains(IncludePaths.identity(path));
  }

  public List<Statement> statements() {
    return statements.all;
  }

  /** The last keyword of a name, which replaces any earlier one. */
  public Optional<Statement> find(String keyword) {
    used.add(keyword);
    return all(keyword).reduce((earlier, later) -> later);
  }

  public Stream<Statement> all(String keyword) {
    return statements.all.stream().filter(statement -> statement.name().equals(keyword));
  }

  /** By name, the first place of each array that an operator changes, and of each local grid. */
  public Map<String, String> indirectKeywords() {
    Map<String, String> places = new LinkedHashMap<>();
    edits.stream()
        .filter(edit -> edit.record().isPresent())
        .forEach(edit -> places.putIfAbsent(edit.array(), edit.place()));
    for (KeywordText text : statements.texts) {
      text.blockOpeners().stream()
          .filter(opener -> !opener.name().matches("SKIP.*|END.*"))
          .forEach(opener -> places.putIfAbsent(opener.name(), text.place(opener.line())));
    }
    return places;
  }

  /** Warns of keywords that are ignored. Call it after the case has read all that it wants. */
  public void warnOfUnapplied() {
    for (Unapplied kind : UNAPPLIED) {
      Map<String, String> found = new LinkedHashMap<>();
      edits.stream()
          .filter(
              edit ->
                  !used.contains(edit.array()) && kind.keywords().matcher(edit.array()).matches())
          .forEach(
              edit ->
                  found.put(
                      edit.array(),
                      edit.array() + " (" + edit.place().replace(name + ":", "line ") + ")"));
      if (!found.isEmpty()) {
        warnings.accept(
            "%s has %s, which Traceflow does not apply; %s"
                .formatted(name, String.join(", ", found.values()), kind.advice()));
      }
    }
  }

  /** Whether the file has a keyword, or an operator that sets an array of that name. */
  public boolean has(String keyword) {
    return placeOf(keyword).isPresent();
  }

  /** The file and line at which an array is last changed. */
  public Optional<String> placeOf(String keyword) {
    return edits.stream()
        .filter(edit -> edit.array().equals(keyword))
        .reduce((earlier, later) -> later)
        .map(ArrayEdit::place);
  }

  /** METRIC, FIELD or the like, if the file names a system of units. */
  public Optional<String> unitSystem() {
    // FIELD is also a group name at the start of records, so it must be alone on its line.
    return statements.all.stream()
        .filter(
            statement ->
                PRESSURE_UNITS.containsKey(statement.name())
                    && (statement.keyword.standsAlone() || isDeck()))
        .map(Statement::name)
        .findFirst();
  }

  /** Returns the unit of a quantity in the file's unit system, or "" if the file names none. */
  public String unit(Quantity quantity) {
    return unitSystem()
        .map(
            system ->
                switch (quantity) {
                  case PERMEABILITY -> "mD";
                  case PRESSURE, FLUID_PRESSURE -> PRESSURE_UNITS.get(system);
                  default -> "";
                })
        .orElse("");
  }

  /** The dimensions that SPECGRID or DIMENS gives. */
  public Optional<LogicalGrid> grid() {
    List<DeckRecord> records =
        Stream.of("DIMENS", "SPECGRID").flatMap(this::all).map(Statement::record).toList();
    List<LogicalGrid> grids = records.stream().map(this::gridOf).toList();
    for (int k = 1; k < grids.size(); k++) {
      if (!grids.get(k).equals(grids.get(0))) {
        throw records
            .get(k)
            .error(
                "gives a grid of %s, but %s gives %s"
                    .formatted(grids.get(k), records.get(0).place(), grids.get(0)));
      }
    }
    return grids.stream().findFirst();
  }

  private LogicalGrid gridOf(DeckRecord record) {
    int[] lengths =
        IntStream.rangeClosed(1, 3).map(item -> record.integer(item, 1, 100_000_000)).toArray();
    double cells = (double) lengths[0] * lengths[1] * lengths[2];
    double most = Math.min(1 << 27, Runtime.getRuntime().maxMemory() / LEAST_BYTES) * comm.size();
    if (cells > most) {
      throw record.error(
          "gives %s cells, over the limit of %s for these ranks and their memory"
              .formatted(Numbers.brief(cells), Numbers.rounded(most, 2)));
    }
    return new LogicalGrid(lengths[0], lengths[1], lengths[2], false);
  }

  /**
   * Reads an array, with all the changes that the file makes to it.
   *
   * @param most a longer array is counted but not stored
   * @param meshGrid the cells that a BOX counts if the file has no dimensions; else they are in a
   *     row
   */
  public NumericArray read(
      String keyword, Quantity quantity, String origin, long most, Optional<LogicalGrid> meshGrid) {
    String wanted = keyword.toUpperCase(Locale.ROOT);
    List<ArrayEdit> own = editsOf(wanted, origin);
    Optional<LogicalGrid> grid = grid();
    ArrayReader.Values values = new ArrayReader.Values(new double[0], 0);
    boolean isPlain =
        own.stream()
            .allMatch(
                edit ->
                    edit.record().isEmpty()
                        && edit.box().isEmpty()
                        && edit.target().equals(wanted));
    if (isPlain) {
      values = reader.read(own.get(own.size() - 1).statement(), most);
    }
    boolean isComplete =
        isPlain && !comm.any(Arrays.stream(values.values()).anyMatch(Double::isNaN));
    if (isComplete && !(wanted.matches("TOPS|D[XYZ]") && values.count() < most)) {
      warnOfReplaced(own);
    } else {
      LogicalGrid cells =
          grid.or(
                  () ->
                      meshGrid.map(mesh -> new LogicalGrid(mesh.nx(), mesh.ny(), mesh.nz(), false)))
              .orElseGet(
                  () -> new LogicalGrid((int) Math.min(most, Integer.MAX_VALUE), 1, 1, false));
      values =
          new ArrayReader.Values(
              cells.cellCount() > most
                  ? new double[0]
                  : new GridArrays(comm, reader, cells).evaluate(wanted, edits),
              cells.cellCount());
    }
    return new NumericArray(
        keyword + " in " + name,
        values.values(),
        values.count(),
        grid.map(known -> List.of(known.nx(), known.ny(), known.nz())).orElse(List.of()),
        unit(quantity));
  }

  /** As {@link #read}, for an array that must have this many values, by their index. */
  public CellValues values(String keyword, long count) {
    NumericArray array = read(keyword, Quantity.NUMBER, name, count, Optional.empty());
    if (array.count() != count) {
      throw new BadInputException(
          "%s: %s has %d values, but a grid of %s needs %d"
              .formatted(
                  placeOf(keyword).orElseThrow(),
                  keyword,
                  array.count(),
                  grid().orElseThrow(),
                  count));
    }
    return new CellValues(comm, array.values(), index -> index);
  }

  private List<ArrayEdit> editsOf(String keyword, String origin) {
    for (Statement statement : statements.all) {
      if (OTHER_OPERATORS.matcher(statement.name()).matches() && !statement.keyword.isProse()) {
        throw statement.error("is not applied; write out the arrays that it gives");
      }
    }
    List<ArrayEdit> own = edits.stream().filter(edit -> edit.array().equals(keyword)).toList();
    if (own.isEmpty()) {
      throw new BadInputException(
          "%s: %s has no keyword %s%s".formatted(origin, name, keyword, whyMissing(keyword)));
    }
    used.add(keyword);
    return own;
  }

  private static void warnOfReplaced(List<ArrayEdit> own) {
    Statement last = own.get(own.size() - 1).statement();
    own.stream()
        .limit(own.size() - 1L)
        .map(ArrayEdit::statement)
        .filter(other -> !other.keyword.isProse())
        .forEach(
            other ->
                other.text.warn(
                    other.keyword,
                    "this %s is skipped, since that of %s replaces it"
                        .formatted(
                            last.name(),
                            other.text.equals(last.text)
                                ? "line " + last.keyword.line()
                                : last.place())));
  }

  private String whyMissing(String keyword) {
    List<String> present = edits.stream().map(ArrayEdit::array).distinct().toList();
    return statements.texts.stream()
        .flatMap(text -> text.openerAround(keyword).stream())
        .findFirst()
        .map(
            opener ->
                " except in the block that the %s of line %d skips"
                    .formatted(opener.name(), opener.line()))
        .orElseGet(
            () ->
                present.isEmpty()
                    ? "; it has none at all"
                    : "; " + Spelling.suggest(keyword, present));
  }
}
