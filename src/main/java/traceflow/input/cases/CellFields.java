package traceflow.input.cases;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.exceptions.HdfException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.input.eclipse.KeywordFile;
import traceflow.input.table.CsvFile;
import traceflow.input.text.NumericArray;
import traceflow.input.text.Quantity;
import traceflow.input.text.TextFile;
import traceflow.input.text.Unit;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.mesh.Box;
import traceflow.mesh.MeshSource;
import traceflow.model.CellValues;
import traceflow.model.Field;
import traceflow.model.Range;

/**
 * Reads rock properties and other spatial fields, which may be a number, a formula, or an array
 * with one value for each cell in an Eclipse keyword, CSV or HDF5 file.
 */
final class CellFields {
  /** The longest array that is read. Every rank holds the whole array. */
  private static final int MAX_VALUES = 1 << 30;

  private final Supplier<MeshSource> mesh;
  private final double[] gravity;
  private final Map<Path, KeywordFile> keywordFiles = new LinkedHashMap<>();

  CellFields(Supplier<MeshSource> mesh, double[] gravity) {
    this.mesh = mesh;
    this.gravity = gravity;
  }

  /** Reads a field that varies in space but not in time. */
  Field required(Section section, String key, Quantity quantity, Range range) {
    return section
        .attempt(
            () ->
                section.isTable(key)
                    ? inFile(section.section(key), quantity, range)
                    : section.required(key).steadyField(quantity, range))
        .orElseGet(() -> Value.placeholder(range));
  }

  Field inFile(Section table, Quantity quantity, Range range) {
    table.allow("file", "keyword", "column", "dataset", "unit", "factor", "decimal");
    String kind = table.either("keyword", "column", "dataset").orElse("column");
    Path path = table.path("file");
    NumericArray array =
        switch (kind) {
          case "keyword" ->
              keywordFiles
                  .computeIfAbsent(path, unread -> keywordFile(table, path))
                  .read(table.required(kind).text(), quantity, table.originOf(kind), most());
          case "dataset" -> dataset(table, path);
          default -> column(table, path, quantity);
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
    warnOfUnit(table, array, quantity, factor);
    warnOfShape(table, array);
    table.setFingerprint("file", Arrays.hashCode(array.values()));
    return new Field(
        byCell(array, kind.equals("keyword"), table.origin()),
        range,
        table.origin() + ", from " + array.name() + ",");
  }

  private static void warnOfUnit(
      Section table, NumericArray array, Quantity quantity, double factor) {
    Optional<String> taken = table.optional("unit").map(Value::text);
    // The case may convert the file's unit to SI by giving a factor instead of the unit.
    boolean isConverted = Unit.isAbout(array.unit(), factor);
    if (quantity.contradicts(array.unit(), taken.orElse("")) && !isConverted) {
      table.warn(
          "%s: %s is taken in %s, but the file gives its unit as '%s'; if that is right, say so with unit"
              .formatted(
                  table.origin(),
                  array.name(),
                  taken.orElse("SI"),
                  TextFile.excerpt(array.unit())));
    } else if (taken.isEmpty() && factor == 1) {
      quantity
          .likelyUnit(Arrays.stream(array.values()).max().orElse(0))
          .ifPresent(
              unit ->
                  table.warn(
                      "%s has no unit, so %s is taken in SI; if it is in %s, add unit = \"%s\""
                          .formatted(table.origin(), array.name(), unit, unit)));
    }
  }

  /**
   * Warns if the array's dimensions differ from the box's. With the same total count, as for 20 x
   * 10 on 10 x 20, the values would silently go to the wrong cells.
   */
  private void warnOfShape(Section table, NumericArray array) {
    List<Integer> shape = array.shape().stream().filter(length -> length > 1).toList();
    if (shape.size() > 1
        && mesh.get() instanceof Box box
        && !shape.equals(Arrays.stream(box.cells()).filter(n -> n > 1).boxed().toList())) {
      table.warn(
          "%s: %s has the shape %s, the fastest axis first, but is applied to a box of %s bricks"
              .formatted(
                  table.origin(),
                  array.name(),
                  product(array.shape().stream().mapToInt(n -> n)),
                  product(Arrays.stream(box.cells()))));
    }
  }

  private static String product(IntStream lengths) {
    return lengths.mapToObj(Integer::toString).collect(Collectors.joining(" x "));
  }

  private static KeywordFile keywordFile(Section table, Path path) {
    return new KeywordFile(
        TextFile.read(path, table.originOf("file")), table.statedNotation(), table::warn);
  }

  /** Returns the active-cell flags of the first keyword file read that has an ACTNUM. */
  Optional<Field> actnum() {
    return keywordFiles.values().stream()
        .filter(file -> file.has(KeywordFile.ACTNUM))
        .findFirst()
        .map(file -> file.read(KeywordFile.ACTNUM, Quantity.NUMBER, "the mesh", most()))
        .map(array -> new Field(byCell(array, true, "the mesh"), Range.ANY, array.name()));
  }

  /** Warns of ignored Eclipse keywords. Call it after every field has been read. */
  void warnOfUnapplied() {
    keywordFiles.values().forEach(KeywordFile::warnOfUnapplied);
  }

  private long cellCount() {
    return mesh.get().outline(ThreadRanks.alone()).cellCount();
  }

  private int most() {
    return (int) Math.min(MAX_VALUES, cellCount());
  }

  private CellValues byCell(NumericArray array, boolean isTopFirst, String origin) {
    if (mesh.get() instanceof Box box && array.values().length == box.brickCount()) {
      return new CellValues(
          isTopFirst ? fromTheTop(array.values(), box) : array.values(), box.cellsPerBrick());
    }
    if (array.values().length != cellCount() || (isTopFirst && mesh.get() instanceof Box)) {
      String size =
          mesh.get() instanceof Box box
              ? product(Arrays.stream(box.cells())) + " = " + (long) box.brickCount() + " bricks"
              : cellCount() + " cells";
      throw new BadInputException(
          "%s: %s has %d values, but the mesh has %s before it is refined; give one for each"
              .formatted(origin, array.name(), array.count(), size));
    }
    return new CellValues(array.values(), 1);
  }

  /**
   * Reorders an Eclipse array, whose layers run from the top down, into the box's order. The layers
   * are reversed if the box's last axis points up: that is, if gravity points against it, or if the
   * box is 3D and gravity has no component along it.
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

  private static NumericArray column(Section table, Path path, Quantity quantity) {
    if (!table.has("column") && path.toString().matches("(?i).*\\.(inc|grdecl|data|h5|hdf5)")) {
      throw table.missing("keyword or dataset");
    }
    CsvFile file = CsvFile.namedIn(table, true);
    if (file.width() > 1 && !table.has("column")) {
      throw table.missing(
          "column, or decimal = \"comma\" if the commas in " + file.name() + " are decimal marks");
    }
    int index = file.column(table.orElse("column", 1));
    file.duplicateTitleWarning(index).ifPresent(table::warn);
    if (!table.hasAny("unit", "factor") && !file.unit(index).isEmpty()) {
      table.setIfAbsent("unit", file.unit(index));
    }
    return new NumericArray(
        file.name(),
        file.rows().stream().mapToDouble(row -> file.number(row, index)).toArray(),
        file.rows().size(),
        List.of(),
        file.writtenUnit(index, quantity));
  }

  private NumericArray dataset(Section table, Path path) {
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
        throw name.error("does not hold plain numbers");
      }
      for (String packing : List.of("scale_factor", "add_offset")) {
        if (dataset.getAttributes().containsKey(packing)) {
          table.warn(
              "%s: the attribute %s of %s in %s is not applied; store the plain values"
                  .formatted(table.origin(), packing, name.text(), path));
        }
      }
      int[] lengths = dataset.getDimensions();
      return new NumericArray(
          name.text() + " in " + path,
          IntStream.range(0, Array.getLength(data))
              .mapToDouble(k -> Array.getDouble(data, k))
              .toArray(),
          dataset.getSize(),
          IntStream.range(0, lengths.length)
              .mapToObj(k -> lengths[lengths.length - 1 - k])
              .toList(),
          Stream.of("unit", "units")
              .flatMap(key -> Stream.ofNullable(dataset.getAttribute(key)))
              .map(Attribute::getData)
              .filter(String.class::isInstance)
              .map(Object::toString)
              .findFirst()
              .orElse(""));
    } catch (HdfException e) {
      throw name.error("cannot be read from " + path + ": " + e.getMessage());
    }
  }
}
