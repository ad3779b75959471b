package traceflow.input.deck;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.eclipse.KeywordFile;
import traceflow.input.eclipse.Statement;
import traceflow.input.text.Quantity;
import traceflow.mesh.LogicalGrid;

/** Writes a deck as a case with data files of its own, in which all operators have been applied. */
public final class DeckImport implements Deck.DataFiles {
  public static final String CASE = "case.toml";
  private static final String GRID = "grid.grdecl";
  private static final String PROPERTIES = "properties.inc";
  private static final int WORDS_IN_LINE = 8;

  private final Deck deck;
  private final KeywordFile file;

  /** The arrays that the case refers to. */
  private final Set<String> properties = new LinkedHashSet<>();

  private final String text;

  public DeckImport(Path path) {
    deck = new Deck(ThreadRanks.alone(), path);
    file = deck.file;
    text = deck.translate(this).text();
  }

  @Override
  public String grid() {
    return GRID;
  }

  /** An array that is the same everywhere becomes a number. */
  @Override
  public String array(String keyword, String unit, String keys) {
    double[] values = values(keyword);
    if (keys.isEmpty() && Arrays.stream(values).allMatch(value -> value == values[0])) {
      return CaseText.quantity(values[0], unit);
    }
    properties.add(keyword);
    return Deck.reference(CaseText.quoted(PROPERTIES), keyword, unit, keys);
  }

  private double[] values(String keyword) {
    long most =
        keyword.equals("ZCORN")
            ? 8 * deck.grid.cellCount()
            : keyword.equals("COORD") ? 24 * deck.grid.cellCount() : deck.grid.cellCount();
    return file.read(keyword, Quantity.NUMBER, file.name(), most, Optional.empty()).values();
  }

  /** Whether a file is one of the deck's own. */
  public boolean reads(Path path) {
    return file.includes(path);
  }

  /** The names of the files that {@link #write} makes. */
  public List<String> fileNames() {
    return properties.isEmpty() ? List.of(CASE, GRID) : List.of(CASE, GRID, PROPERTIES);
  }

  public void write(Path folder) throws IOException {
    Files.createDirectories(folder);
    try (Writer out = Files.newBufferedWriter(folder.resolve(GRID))) {
      writeGrid(out);
    }
    if (!properties.isEmpty()) {
      try (Writer out = Files.newBufferedWriter(folder.resolve(PROPERTIES))) {
        writeArrays(out, properties.stream());
      }
    }
    Files.writeString(folder.resolve(CASE), text.replaceFirst("\n", "\nformat_version = 1\n"));
  }

  private void writeGrid(Writer out) throws IOException {
    LogicalGrid grid = deck.grid;
    out.write(
        "%s\n\nSPECGRID\n %d %d %d 1 F /\n"
            .formatted(deck.units.isField() ? "FIELD" : "METRIC", grid.nx(), grid.ny(), grid.nz()));
    for (String keyword : List.of("GRIDUNIT", "MAPUNITS", "MAPAXES", "PINCH", "MINPV", "MINPORV")) {
      for (Statement statement : file.find(keyword).stream().toList()) {
        out.write(
            statement.record().items().stream()
                .map(item -> item.isEmpty() ? " 1*" : " " + item)
                .collect(Collectors.joining("", "\n" + keyword + "\n", " /\n")));
      }
    }
    boolean needsPores = Stream.of("PINCH", "MINPV", "MINPORV").anyMatch(file::has);
    writeArrays(
        out,
        Stream.of(
                ("COORD ZCORN DX DY DZ DXV DYV DZV TOPS ACTNUM"
                        + (needsPores ? " PORO NTG MULTPV" : ""))
                    .split(" "))
            .filter(file::has));
  }

  private void writeArrays(Writer out, Stream<String> keywords) throws IOException {
    for (String keyword : keywords.toList()) {
      double[] values = values(keyword);
      out.write("\n" + keyword);
      for (int first = 0, end = 1, words = 0; first < values.length; first = end++) {
        while (end < values.length && Double.compare(values[end], values[first]) == 0) {
          end++;
        }
        double value = values[first];
        out.write(words++ % WORDS_IN_LINE == 0 ? "\n " : " ");
        out.write(end - first > 1 || Double.isNaN(value) ? end - first + "*" : "");
        out.write(
            Double.isNaN(value)
                ? ""
                : value == (long) value ? Long.toString((long) value) : Double.toString(value));
      }
      out.write(" /\n");
    }
  }
}
