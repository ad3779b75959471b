package traceflow.input;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.exceptions.HdfException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.mesh.Box;
import traceflow.mesh.MeshSource;
import traceflow.model.CellValues;
import traceflow.model.Field;
import traceflow.model.Range;

/** Reads the values that may also come cell by cell from a keyword, CSV or HDF5 file. */
final class CellFields {
  private static final String ACTNUM = "ACTNUM";

  /** The longest array that a rank holds. */
  private static final int MAX_VALUES = 1 << 30;

  private final Supplier<MeshSource> mesh;
  private final double[] gravity;
  private final Map<Path, KeywordFile> keywordFiles = new LinkedHashMap<>();

  CellFields(Supplier<MeshSource> mesh, double[] gravity) {
    this.mesh = mesh;
    this.gravity = gravity;
  }

  /** A field that varies in space only. */
  Field required(Section section, String key, Quantity quantity, Range range) {
    return section
        .attempt(
            () ->
                section.isTable(key)
                    ? inFile(section.section(key), quantity, range)
                    : section.required(key).steadyField(quantity, range))
        .orElseGet(() -> Value.standIn(range));
  }

  Field inFile(Section table, Quantity quantity, Range range) {
    table.allow("file", "keyword", "column", "dataset", "unit", "factor", "decimal");
    String kind = table.either("keyword", "column", "dataset").orElse("column");
    Path path = table.path("file");
    Numbered array =
        switch (kind) {
          case "keyword" ->
              keywordFiles
                  .computeIfAbsent(path, unread -> keywordFile(table, path))
                  .read(table.required(kind).text(), table.originOf(kind), most());
          case "dataset" -> dataset(table, path);
          default -> column(table, path);
        };
    double factor =
        table.orElse("factor", 1).number(Quantity.NUMBER, Range.ANY)
            * table
                .optional("unit")
                .map(
                    unit ->
                        new Value("1 " + unit.text(), unit.origin())
                            .number(quantity, Range.POSITIVE))
                .orElse(1.0);
    Arrays.setAll(array.values(), k -> factor * array.values()[k]);
    if (!table.hasAny("unit") && factor == 1) {
      quantity
          .doubt(Arrays.stream(array.values()).max().orElse(0))
          .ifPresent(
              unit ->
                  table.warn(
                      "%s has no unit, so %s is taken in SI; if it is in %s, add unit = \"%s\""
                          .formatted(table.origin(), array.name(), unit, unit)));
    }
    table.identify("file", Arrays.hashCode(array.values()));
    return new Field(
        byCell(array, kind.equals("keyword"), table.origin()),
        range,
        table.origin() + ", from " + array.name() + ",");
  }

  private static KeywordFile keywordFile(Section table, Path path) {
    KeywordFile file =
        new KeywordFile(TextFile.read(path, table.originOf("file")), Notation.statedIn(table));
    if (!file.ignored().isEmpty()) {
      table.warn(
          "%s has %s, which Traceflow does not apply; if that matters, multiply it into the arrays"
              .formatted(path, String.join(", ", file.ignored())));
    }
    return file;
  }

  /** The first ACTNUM among the keyword files that were read. */
  Optional<Field> actnum() {
    return keywordFiles.values().stream()
        .filter(file -> file.has(ACTNUM))
        .findFirst()
        .map(file -> file.read(ACTNUM, ACTNUM, most()))
        .map(array -> new Field(byCell(array, true, "the mesh"), Range.ANY, array.name()));
  }

  private long cellCount() {
    return mesh.get().outline(Communicator.alone()).cellCount();
  }

  private int most() {
    return (int) Math.min(MAX_VALUES, cellCount());
  }

  private CellValues byCell(Numbered array, boolean isTopFirst, String origin) {
    if (mesh.get() instanceof Box box && array.values().length == box.brickCount()) {
      return new CellValues(
          isTopFirst ? fromTheTop(array.values(), box) : array.values(), box.cellsPerBrick());
    }
    if (array.values().length != cellCount() || (isTopFirst && mesh.get() instanceof Box)) {
      String size =
          mesh.get() instanceof Box box
              ? Arrays.stream(box.cells())
                      .mapToObj(Integer::toString)
                      .collect(Collectors.joining(" x "))
                  + " = "
                  + (long) box.brickCount()
                  + " bricks"
              : cellCount() + " cells";
      throw new BadInputException(
          "%s: %s has %d values, but the mesh has %s before it is refined; give one for each"
              .formatted(origin, array.name(), array.count(), size));
    }
    return new CellValues(array.values(), 1);
  }

  /**
   * The last axis points up, unless gravity points along it; that of a flat box only if gravity
   * says so.
   */
  private double[] fromTheTop(double[] values, Box box) {
    int last = box.cells().length - 1;
    boolean pointsUp = gravity[last] < 0 || (gravity[last] == 0 && last == 2);
    int layer = values.length / box.cells()[last];
    return !pointsUp
        ? values
        : IntStream.range(0, values.length)
            .mapToDouble(k -> values[values.length - (k / layer + 1) * layer + k % layer])
            .toArray();
  }

  private static Numbered column(Section table, Path path) {
    if (!table.has("column") && path.toString().matches("(?i).*\\.(inc|grdecl|data|h5|hdf5)")) {
      throw table.lacks("keyword or dataset");
    }
    CsvFile file = CsvFile.namedIn(table, true);
    if (file.width() > 1 && !table.has("column")) {
      throw table.lacks(
          "column, or decimal = \"comma\" if the commas in " + file.name() + " are decimal marks");
    }
    int index = file.column(table.orElse("column", 1));
    if (!table.hasAny("unit", "factor") && !file.unit(index).isEmpty()) {
      table.suggest("unit", file.unit(index));
    }
    return new Numbered(
        file.name(),
        file.rows().stream().mapToDouble(row -> file.number(row, index)).toArray(),
        file.rows().size());
  }

  private Numbered dataset(Section table, Path path) {
    Value name = table.required("dataset");
    try {
      Files.size(path);
    } catch (IOException e) {
      throw TextFile.unreadable(path, table.originOf("file"), e);
    }
    try (HdfFile file = new HdfFile(path)) {
      Dataset dataset = file.getDatasetByPath(name.text());
      Object data = dataset.getSize() > most() ? new double[0] : dataset.getDataFlat();
      if (!data.getClass().getComponentType().isPrimitive()) {
        throw name.mistake("does not hold plain numbers");
      }
      return new Numbered(
          name.text() + " in " + path,
          IntStream.range(0, Array.getLength(data))
              .mapToDouble(k -> Array.getDouble(data, k))
              .toArray(),
          dataset.getSize());
    } catch (HdfException e) {
      throw name.mistake("cannot be read from " + path + ": " + e.getMessage());
    }
  }
}
