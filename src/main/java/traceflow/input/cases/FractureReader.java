package traceflow.input.cases;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.input.table.CsvFile;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.Fracture;
import traceflow.model.Point;
import traceflow.model.PorousModel;
import traceflow.model.Range;

/** Reads [fractures.NAME]. */
final class FractureReader {
  private static final List<String> KEYS =
      List.of("points", "file", "group", "decimal", "aperture");
  private static final int MAX_POINTS = 1000;
  private static final int MAX_ROWS = 1_000_000;

  /** The titles of a file's columns that hold no coordinates. */
  private static final Pattern PROPERTY =
      Pattern.compile("(?i)(aperture|permeability|f?id|name)\\b.*");

  /** The rocks of the matrix, and then those of the fractures. */
  final List<PorousModel.Material> materials;

  final List<Fracture> fractures;

  FractureReader(Section root, CellFields cells) {
    MaterialReader rocks = new MaterialReader(root, cells);
    materials = new ArrayList<>(rocks.all(root));
    fractures =
        root.eachIn(
            "fractures",
            (name, table) -> {
              table.allow(
                  MaterialReader.keys(KEYS, MaterialReader.ROCK_KEYS, MaterialReader.LAW_KEYS));
              materials.add(rocks.ofFracture(name, table));
              return read(table, materials.size() - 1);
            });
    if (!fractures.isEmpty() && root.isTable("wells")) {
      Section wells = root.section("wells");
      wells.keys().stream()
          .filter(name -> wells.isTable(name) && wells.section(name).has("completions"))
          .findFirst()
          .ifPresent(
              name ->
                  root.warn(
                      wells.originOf(name)
                          + ": a well with completions is open to its cells alone; give it a path to open it to the fractures that it meets"));
    }
  }

  /**
   * The mesh's groups that the case makes fractures. It reports no error, since reading those does.
   */
  static Set<String> groups(Section root) {
    if (!root.isTable("fractures")) {
      return Set.of();
    }
    Section tables = root.section("fractures");
    return tables.keys().stream()
        .filter(tables::isTable)
        .flatMap(name -> tables.section(name).optional("group").stream())
        .map(group -> group.content().toString())
        .collect(Collectors.toSet());
  }

  private static Fracture read(Section table, int material) {
    String kind = table.oneOf("points", "file", "group");
    table.either("points", "group", "decimal");
    if (kind.equals("file")) {
      return new Fracture(table.origin(), material, inFile(table), Optional.empty());
    }
    List<Point> points =
        table.optional("points").stream()
            .flatMap(list -> list.items(2, MAX_POINTS).stream())
            .map(Value::point)
            .toList();
    return new Fracture(
        table.origin(),
        material,
        List.of(
            polygon(
                table.origin(),
                points,
                table.required("aperture"),
                table.optional("permeability"))),
        table.optional("group").map(group -> group.content().toString()));
  }

  /** The permeability is by default that between parallel plates, aperture^2 / 12. */
  private static Fracture.Polygon polygon(
      String origin, List<Point> points, Value aperture, Optional<Value> permeability) {
    double width = aperture.number(Quantity.LENGTH, Range.POSITIVE);
    return new Fracture.Polygon(
        origin,
        points,
        width,
        permeability
            .map(value -> value.number(Quantity.PERMEABILITY, Range.NON_NEGATIVE))
            .orElse(width * width / 12));
  }

  private static List<Fracture.Polygon> inFile(Section table) {
    CsvFile file = CsvFile.namedIn(ThreadRanks.alone(), table, false);
    for (String key : List.of("aperture", "permeability")) {
      if (table.has(key) && column(file, key) >= 0) {
        table.warn(table.originOf(key) + " replaces that column of " + file.name());
      }
    }
    List<Fracture.Polygon> polygons = new ArrayList<>();
    int[] hash = new int[1];
    file.forEachRow(
        row -> {
          String origin =
              "%s:%d: the fracture of %s".formatted(file.name(), row.line(), table.name());
          if (polygons.size() == MAX_ROWS) {
            throw new BadInputException(origin + " is beyond the limit of " + MAX_ROWS);
          }
          hash[0] = 31 * hash[0] + row.cells().hashCode();
          polygons.add(
              polygon(
                  origin,
                  points(file, row, origin),
                  property(table, file, row, "aperture")
                      .orElseThrow(() -> table.missing("aperture")),
                  property(table, file, row, "permeability")));
        });
    table.setFingerprint("file", hash[0]);
    return polygons;
  }

  private static int column(CsvFile file, String key) {
    return file.column(title -> title.matches("(?i)" + key + "\\b.*"));
  }

  private static Optional<Value> property(
      Section table, CsvFile file, CsvFile.Row row, String key) {
    int column = column(file, key);
    return table.has(key) || column < 0
        ? table.optional(key)
        : Optional.of(
            new Value(
                    file.cell(row, column),
                    "%s:%d: the %s of %s".formatted(file.name(), row.line(), key, table.name()))
                .in(file.unit(column)));
  }

  /** Four numbers are the ends of a line in the x-y plane. Otherwise each point has three. */
  private static List<Point> points(CsvFile file, CsvFile.Row row, String origin) {
    double[] numbers =
        IntStream.range(0, row.cells().size())
            .filter(
                column ->
                    !PROPERTY.matcher(file.title(column)).matches()
                        && !row.cells().get(column).isEmpty())
            .mapToDouble(
                column ->
                    new Value(file.cell(row, column), origin)
                        .in(file.unit(column))
                        .number(Quantity.LENGTH, Range.ANY))
            .toArray();
    int each = numbers.length == 4 ? 2 : 3;
    if (numbers.length % each != 0 || numbers.length < 4 || numbers.length > 3 * MAX_POINTS) {
      throw new BadInputException(
          "%s has %d coordinates; give x0, y0, x1 and y1, or x, y and z of up to %d points, and title any other column aperture, permeability or id"
              .formatted(origin, numbers.length, MAX_POINTS));
    }
    return IntStream.range(0, numbers.length / each)
        .mapToObj(
            k ->
                new Point(
                    Arrays.copyOf(Arrays.copyOfRange(numbers, each * k, each * k + each), 3),
                    each,
                    origin))
        .toList();
  }
}
