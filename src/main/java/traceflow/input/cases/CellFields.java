package traceflow.input.cases;

import com.carrotsearch.hppc.DoubleArrayList;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.exceptions.HdfException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.input.eclipse.KeywordFile;
import traceflow.input.mesh.MeshFile;
import traceflow.input.table.CsvFile;
import traceflow.input.text.FileBytes;
import traceflow.input.text.Hdf5Array;
import traceflow.input.text.NumericArray;
import traceflow.input.text.Quantity;
import traceflow.input.text.TextFile;
import traceflow.input.text.Unit;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.mesh.Box;
import traceflow.mesh.LogicalGrid;
import traceflow.mesh.MeshSource;
import traceflow.model.CellData;
import traceflow.model.CellValues;
import traceflow.model.Field;
import traceflow.model.Range;

/**
 * Reads rock properties and other spatial fields, which may be a number, a formula, or an array
 * with one value for each cell in an Eclipse keyword, CSV, HDF5 or VTU file. The ranks read such an
 * array together.
 */
final class CellFields {
  /** The most values of an array that a rank keeps. */
  private static final long MAX_VALUES = 1 << 30;

  final KeywordFiles keywordFiles;

  private final JointReading ranks;
  private final IntSupplier refinements;
  private final List<CellValues> arrays = new ArrayList<>();
  private final Supplier<MeshSource> mesh;
  private final double[] gravity;

  CellFields(
      JointReading ranks,
      KeywordFiles keywordFiles,
      Supplier<MeshSource> mesh,
      IntSupplier refinements,
      double[] gravity) {
    this.keywordFiles = keywordFiles;
    this.refinements = refinements;
    this.ranks = ranks;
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
    table.allow(
        "file", "keyword", "column", "dataset", "array", "unit", "factor", "offset", "equals",
        "decimal");
    String kind = table.either("keyword", "column", "dataset", "array").orElse("column");
    Path path = table.path("file");
    Communicator comm = ranks.at(table.name());
    NumericArray array =
        switch (kind) {
          case "keyword" ->
              keywordFiles
                  .namedIn(table)
                  .read(
                      table.required(kind).text(),
                      quantity,
                      table.originOf(kind),
                      most(comm),
                      arrayGrid());
          case "dataset" -> dataset(comm, table, path);
          case "array" ->
              MeshFile.at(path, table.originOf("file")).cellArray(comm, table.required(kind));
          default -> column(comm, table, path, quantity);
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
    table
        .optional("offset")
        .map(offset -> offset.number(quantity, Range.ANY))
        .ifPresent(offset -> Arrays.setAll(array.values(), k -> offset + array.values()[k]));
    table
        .optional("equals")
        .map(wanted -> wanted.number(quantity, Range.ANY))
        .ifPresent(
            wanted -> Arrays.setAll(array.values(), k -> array.values()[k] == wanted ? 1 : 0));
    double largest =
        comm.max(
            Arrays.stream(array.values()).filter(value -> !Double.isNaN(value)).max().orElse(0));
    warnOfUnit(table, array, quantity, factor, largest);
    warnOfShape(table, array);
    table.setFingerprint("file", array.fingerprint(comm));
    return new Field(
        byCell(comm, array, kind.equals("keyword"), table.origin()),
        range,
        table.origin() + ", from " + array.name() + ",");
  }

  private static void warnOfUnit(
      Section table, NumericArray array, Quantity quantity, double factor, double largest) {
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
          .likelyUnit(largest)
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

  /** The cells that the arrays have values for, if they are in rows and layers. */
  private Optional<LogicalGrid> arrayGrid() {
    return mesh.get() instanceof Box box ? Optional.of(box.bricks()) : mesh.get().grid();
  }

  /** The mesh's numbering by i, j and k, for a key that needs one. */
  LogicalGrid grid(String origin) {
    return mesh.get()
        .grid()
        .orElseThrow(
            () ->
                new BadInputException(
                    origin
                        + " needs cells with an i, j and k: a corner-point grid, or a box of hexahedra or quadrilaterals"));
  }

  /** Refuses a key that refers to whole cells of the input, if those are refined. Returns true. */
  boolean requireUnrefined(String origin) {
    if (refinements.getAsInt() > 0) {
      throw new BadInputException(
          origin + " refers to the cells as they are given, so mesh.refine must be 0");
    }
    return true;
  }

  /** Returns the active-cell flags of the first keyword file read that has an ACTNUM. */
  Optional<Field> actnum() {
    Communicator comm = ranks.at(KeywordFile.ACTNUM);
    return keywordFiles
        .withActnum()
        .map(
            file ->
                file.read(KeywordFile.ACTNUM, Quantity.NUMBER, "the mesh", most(comm), arrayGrid()))
        .map(array -> new Field(byCell(comm, array, true, "the mesh"), Range.ANY, array.name()));
  }

  /** Adds an array to the case's {@link #data}. */
  CellValues register(CellValues array) {
    arrays.add(array);
    return array;
  }

  CellData data() {
    return new CellData(List.copyOf(arrays));
  }

  private long most(Communicator comm) {
    return Math.min(MAX_VALUES * comm.size(), mesh.get().inputCellCount(comm));
  }

  private CellValues byCell(
      Communicator comm, NumericArray array, boolean isTopFirst, String origin) {
    long cells = mesh.get().inputCellCount(comm);
    double kept = comm.sum(array.values().length);
    if (mesh.get() instanceof Box box && kept == box.brickCount()) {
      int perBrick = box.cellsPerBrick();
      LongUnaryOperator index = isTopFirst ? fromTheTop(box) : brick -> brick;
      return register(
          new CellValues(comm, array.values(), cell -> index.applyAsLong(cell / perBrick)));
    }
    if (kept != (double) cells || (isTopFirst && mesh.get() instanceof Box)) {
      String size =
          mesh.get() instanceof Box box
              ? product(Arrays.stream(box.cells())) + " = " + (long) box.brickCount() + " bricks"
              : cells + " cells";
      throw new BadInputException(
          "%s: %s has %d values, but the mesh has %s before it is refined; give one for each"
              .formatted(origin, array.name(), array.count(), size));
    }
    return register(new CellValues(comm, array.values(), cell -> cell));
  }

  /**
   * Maps a brick to its index in an Eclipse array, whose layers run from the top down. The layers
   * are reversed if the box's last axis points up: that is, if gravity points against it, or if the
   * box is 3D and gravity has no component along it.
   */
  private LongUnaryOperator fromTheTop(Box box) {
    int last = box.cells().length - 1;
    boolean pointsUp = gravity[last] < 0 || (gravity[last] == 0 && last == 2);
    long bricks = (long) box.brickCount();
    long layer = bricks / box.cells()[last];
    return brick -> pointsUp ? bricks - (brick / layer + 1) * layer + brick % layer : brick;
  }

  private static NumericArray column(
      Communicator comm, Section table, Path path, Quantity quantity) {
    if (!table.has("column") && path.toString().matches("(?i).*\\.(inc|grdecl|data|h5|hdf5)")) {
      throw table.missing("keyword or dataset");
    }
    CsvFile file = CsvFile.namedIn(comm, table, true);
    if (file.width() > 1 && !table.has("column")) {
      throw table.missing(
          "column, or decimal = \"comma\" if the commas in " + file.name() + " are decimal marks");
    }
    int index = file.column(table.orElse("column", 1));
    file.duplicateTitleWarning(index).ifPresent(table::warn);
    if (!table.hasAny("unit", "factor") && !file.unit(index).isEmpty()) {
      table.setIfAbsent("unit", file.unit(index));
    }
    DoubleArrayList values = new DoubleArrayList();
    file.forEachRow(row -> values.add(file.number(row, index)));
    return new NumericArray(
        file.name(),
        values.toArray(),
        (long) comm.sum(values.size()),
        List.of(),
        file.writtenUnit(index, quantity));
  }

  private NumericArray dataset(Communicator comm, Section table, Path path) {
    long most = most(comm);
    return comm.computeCollectively(() -> dataset(comm, table, path, most));
  }

  private static NumericArray dataset(Communicator comm, Section table, Path path, long most) {
    Value name = table.required("dataset");
    FileBytes.at(path, table.originOf("file")).close();
    try (HdfFile file = new HdfFile(path)) {
      Dataset dataset = file.getDatasetByPath(name.text());
      Hdf5Array data = new Hdf5Array(dataset);
      if (!data.holdsNumbers()) {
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
          data.values(Block.of(comm, data.length() > most ? 0 : data.length())),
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
