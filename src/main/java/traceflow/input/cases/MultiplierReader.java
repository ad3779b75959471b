package traceflow.input.cases;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.mesh.IndexBox;
import traceflow.mesh.LogicalGrid;
import traceflow.model.Faults;
import traceflow.model.Field;
import traceflow.model.Multipliers;
import traceflow.model.Range;

/** Reads [multipliers] and [faults.NAME]. */
final class MultiplierReader {
  private MultiplierReader() {}

  static Multipliers read(Section root, CellFields cells) {
    List<Optional<Field>> bySide =
        root.has("multipliers")
            ? root.attempt(() -> bySide(root.section("multipliers"), cells)).orElse(List.of())
            : Collections.nCopies(Multipliers.SIDES.size(), Optional.empty());
    List<Faults.Segment> segments =
        !root.has("faults")
            ? List.of()
            : root.eachIn("faults", (name, fault) -> segments(fault, cells)).stream()
                .flatMap(List::stream)
                .toList();
    String origin = root.originOf(segments.isEmpty() ? "multipliers" : "faults");
    Multipliers multipliers =
        new Multipliers(
            bySide,
            segments.isEmpty() ? Faults.NONE : new Faults(cells.grid(origin), segments),
            origin);
    if (multipliers.exist()) {
      root.attempt(() -> cells.requireUnrefined(origin));
    }
    return multipliers;
  }

  private static List<Optional<Field>> bySide(Section table, CellFields cells) {
    table.allow("x_minus", "x", "y_minus", "y", "z_minus", "z");
    return Multipliers.SIDES.stream()
        .map(
            side ->
                Optional.of(side)
                    .filter(table::has)
                    .map(key -> cells.required(table, key, Quantity.NUMBER, Range.NON_NEGATIVE)))
        .toList();
  }

  private static List<Faults.Segment> segments(Section fault, CellFields cells) {
    fault.allow("multiplier", "faces");
    LogicalGrid grid = cells.grid(fault.origin());
    double multiplier = fault.orElse("multiplier", 1).number(Quantity.NUMBER, Range.NON_NEGATIVE);
    List<Faults.Segment> segments = new ArrayList<>();
    for (Value faces : fault.required("faces").items(1, Integer.MAX_VALUE)) {
      List<Value> items = faces.items(7, 7);
      int[] bounds = new int[6];
      Arrays.setAll(
          bounds,
          k -> items.get(k).integer(k % 2 == 0 ? 1 : bounds[k - 1] + 1, grid.length(k / 2)) - 1);
      segments.add(
          new Faults.Segment(
              new IndexBox(bounds), items.get(6).indexAmong(Multipliers.SIDES), multiplier));
    }
    return multiplier == 1 ? List.of() : segments;
  }
}
