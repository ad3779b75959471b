package traceflow.input.cases;

import java.util.List;
import java.util.Optional;
import traceflow.failure.BadInputException;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.NamedRegion;
import traceflow.model.Range;

/** Reads the [regions] tables of a case. */
final class RegionReader {
  private static final String KEY = "regions";

  private RegionReader() {}

  static List<NamedRegion> read(Section root, CellFields cells) {
    return root.eachIn(KEY, (name, table) -> region(name, table, cells));
  }

  /** Refuses regions in a case whose model has none among its keys. */
  static void requireSupport(Section root, List<String> modelKeys) {
    if (root.has(KEY) && !modelKeys.contains(KEY)) {
      throw new BadInputException(
          root.originOf(KEY)
              + " is for cases with components; leave it out, and sum a snapshot's fields over the cell_volumes of mesh.h5");
    }
  }

  /** A region with no keys is the mesh's group of its name. */
  private static NamedRegion region(String name, Section table, CellFields cells) {
    table.allow("where", "group", "material");
    return new NamedRegion(
        name,
        table.origin(),
        Optional.of("where")
            .filter(table::has)
            .map(key -> cells.required(table, key, Quantity.NUMBER, Range.ANY)),
        table.hasAny("where", "material")
            ? table.optional("group").map(Value::text)
            : Optional.of(table.orElse("group", name).text()),
        table.optional("material").map(Value::text));
  }
}
