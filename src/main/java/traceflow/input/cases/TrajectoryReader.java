package traceflow.input.cases;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.mesh.LogicalGrid;
import traceflow.model.Field;
import traceflow.model.Point;
import traceflow.model.Range;
import traceflow.model.Trajectory;

/** Reads where a well is open to the rock. */
final class TrajectoryReader {
  private static final int MAX_ITEMS = 100_000;

  private TrajectoryReader() {}

  static Trajectory read(Section well, CellFields cells) {
    well.either("path", "completions", "to");
    String kind =
        well.either("from", "path", "completions")
            .orElseThrow(() -> well.missing("from, path or completions"));
    if (kind.equals("completions")) {
      Section list = well.items("completions", 1, MAX_ITEMS);
      LogicalGrid grid = cells.grid(well.originOf(kind));
      cells.requireUnrefined(well.originOf(kind));
      return new Trajectory(
          List.of(),
          Double.NaN,
          Double.NaN,
          list.keys().stream().flatMap(key -> completions(list.section(key), well, grid)).toList());
    }
    List<Point> path =
        kind.equals("path")
            ? well.required("path").items(2, MAX_ITEMS).stream().map(Value::point).toList()
            : List.of(
                well.required("from").point(),
                well.required(well.has("to") ? "to" : "from").point());
    return new Trajectory(path, radius(well), skin(well), List.of());
  }

  private static double radius(Section table) {
    return table.required("radius").number(Quantity.RADIUS, Range.POSITIVE);
  }

  private static double skin(Section table) {
    return table.orElse("skin", 0).number(Quantity.NUMBER, Range.ANY);
  }

  /**
   * One for each cell of an entry. Its radius and its skin are the well's, unless it has its own.
   */
  private static Stream<Trajectory.Completion> completions(
      Section entry, Section well, LogicalGrid grid) {
    entry.allow(
        "i",
        "j",
        "k",
        "direction",
        "radius",
        "skin",
        "kh",
        "equivalent_radius",
        "connection_factor",
        "multiplier");
    Stream.of("radius", "skin", "kh", "equivalent_radius")
        .forEach(key -> entry.either("connection_factor", key));
    int axis =
        entry
            .optional("direction")
            .map(value -> value.indexAmong(List.of("x", "y", "z")))
            .orElse(2);
    double radius =
        entry.has("connection_factor") ? Double.NaN : radius(entry.has("radius") ? entry : well);
    double skin =
        entry.has("skin") || well.has("skin") ? skin(entry.has("skin") ? entry : well) : 0;
    double kh = optional(entry, "kh", Quantity.TRANSMISSIBILITY);
    double equivalentRadius = optional(entry, "equivalent_radius", Quantity.LENGTH);
    double factor = optional(entry, "connection_factor", Quantity.TRANSMISSIBILITY);
    Field multiplier =
        WellReader.inTime(entry, "multiplier", Quantity.NUMBER, Range.NON_NEGATIVE)
            .orElse(Field.constant(1, entry.origin()));
    int[][] indices =
        IntStream.range(0, 3)
            .mapToObj(k -> indices(entry, "ijk".substring(k, k + 1), grid.length(k)))
            .toArray(int[][]::new);
    if (Stream.of(indices).filter(range -> range.length > 1).count() > 1) {
      throw new BadInputException(
          entry.origin()
              + " has a range in several of i, j and k; give an entry for each line of cells");
    }
    return Arrays.stream(indices[0])
        .boxed()
        .flatMap(
            i ->
                Arrays.stream(indices[1])
                    .boxed()
                    .flatMap(j -> Arrays.stream(indices[2]).mapToObj(k -> grid.origin(i, j, k))))
        .map(
            cell ->
                new Trajectory.Completion(
                    entry.origin(),
                    cell,
                    axis,
                    radius,
                    skin,
                    kh,
                    equivalentRadius,
                    factor,
                    multiplier));
  }

  private static double optional(Section entry, String key, Quantity quantity) {
    return entry
        .optional(key)
        .map(value -> value.number(quantity, Range.POSITIVE))
        .orElse(Double.NaN);
  }

  /** From 0. A range may run either way, and an axis of one cell needs no index. */
  private static int[] indices(Section entry, String key, int length) {
    Value given = length == 1 ? entry.orElse(key, 1) : entry.required(key);
    List<Value> ends = given.isList() ? given.items(2, 2) : List.of(given, given);
    int first = ends.get(0).integer(1, length) - 1;
    int last = ends.get(1).integer(1, length) - 1;
    return IntStream.rangeClosed(0, Math.abs(last - first))
        .map(k -> first < last ? first + k : first - k)
        .toArray();
  }
}
