package traceflow.input.eclipse;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongToDoubleFunction;
import java.util.function.LongUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.input.text.TextFile;
import traceflow.mesh.IndexBox;
import traceflow.mesh.LogicalGrid;
import traceflow.model.CellValues;

/**
 * Applies the edits that lead to one array. Each rank has an equal block of the grid's cells, in
 * the order of the file, and a value that is not set is NaN. Every method is collective.
 */
final class GridArrays {
  /** The arrays that are 1 where they are not set. */
  private static final Pattern ONES = Pattern.compile("NTG|MULT.*|.*NUM");

  /** Those that may be given for the top layer alone, which the others then repeat. */
  private static final Pattern LAYERED = Pattern.compile("PORO|PERM[XYZ]|D[XYZ]");

  private final Communicator comm;
  private final ArrayReader reader;
  private final LogicalGrid grid;
  private final Block own;
  private final Map<String, double[]> arrays = new HashMap<>();

  GridArrays(Communicator comm, ArrayReader reader, LogicalGrid grid) {
    this.comm = comm;
    this.reader = reader;
    this.grid = grid;
    own = Block.of(comm, grid.cellCount());
  }

  double[] evaluate(String name, List<ArrayEdit> edits) {
    Set<String> needed = new HashSet<>(List.of(name, name + ArrayEdit.IN_EDIT));
    for (int k = edits.size() - 1; k >= 0; k--) {
      if (needed.contains(edits.get(k).target())) {
        edits.get(k).source().ifPresent(needed::add);
      }
    }
    edits.stream().filter(edit -> needed.contains(edit.target())).forEach(this::apply);
    double[] values = completed(name);
    Optional.ofNullable(arrays.get(name + ArrayEdit.IN_EDIT))
        .ifPresent(factors -> Arrays.setAll(values, k -> values[k] * factors[k]));
    return values;
  }

  private double[] array(String name) {
    return arrays.computeIfAbsent(
        name,
        unset -> {
          double[] values = new double[(int) own.length()];
          Arrays.fill(values, ONES.matcher(name).matches() ? 1 : Double.NaN);
          return values;
        });
  }

  /** An array as it is for use, with its top layer repeated if that alone is set. */
  private double[] completed(String name) {
    double[] values = array(name);
    long layer = (long) grid.nx() * grid.ny();
    if (LAYERED.matcher(name).matches()
        && !comm.any(
            cells().anyMatch(cell -> cell >= layer && !Double.isNaN(values[local(cell)])))) {
      CellValues top = new CellValues(comm, values.clone(), cell -> cell % layer);
      top.fetch(cells());
      Arrays.setAll(values, k -> top.of(own.first() + k));
    }
    return values;
  }

  private LongStream cells() {
    return LongStream.range(own.first(), own.end());
  }

  private int local(long cell) {
    return (int) (cell - own.first());
  }

  private double[] operand(String name, ArrayEdit edit) {
    if (!arrays.containsKey(name) && !ONES.matcher(name).matches()) {
      throw edit.record()
          .orElseThrow()
          .error("uses " + TextFile.excerpt(name) + ", which has no values yet");
    }
    return completed(name);
  }

  private void apply(ArrayEdit edit) {
    IndexBox box = edit.cells(grid);
    LongToDoubleFunction result;
    if (edit.record().isEmpty()) {
      result = data(edit, box);
    } else if (edit.source().isPresent()) {
      double[] source = operand(edit.source().get(), edit);
      result = cell -> source[local(cell)];
    } else {
      double[] before = edit.modifies() ? operand(edit.target(), edit) : array(edit.target());
      DoubleUnaryOperator operator = edit.operator();
      result = cell -> operator.applyAsDouble(before[local(cell)]);
    }
    double[] values = array(edit.target());
    for (long cell = own.first(); cell < own.end(); cell++) {
      double value =
          edit.box().isEmpty() || box.position(grid, cell) >= 0
              ? result.applyAsDouble(cell)
              : Double.NaN;
      values[local(cell)] = Double.isNaN(value) ? values[local(cell)] : value;
    }
  }

  /** The numbers after a keyword, by cell. */
  private LongToDoubleFunction data(ArrayEdit edit, IndexBox box) {
    ArrayReader.Values read = reader.read(edit.statement(), box.cellCount());
    boolean isTopLayer =
        edit.target().matches("TOPS|D[XYZ]")
            && read.count() == box.cellCount() / (box.last(2) - box.first(2) + 1);
    if (read.count() != box.cellCount() && !isTopLayer) {
      throw edit.statement()
          .error(
              "has %d values, but %s has %d cells; give one for each"
                  .formatted(
                      read.count(),
                      edit.box()
                          .map(record -> "the BOX of " + record.place())
                          .orElse("the grid of " + grid),
                      box.cellCount()));
    }
    LongUnaryOperator position =
        edit.box().isEmpty() ? cell -> cell : cell -> box.position(grid, cell);
    CellValues given = new CellValues(comm, read.values(), index -> index);
    given.fetch(cells().map(position).filter(index -> index >= 0 && index < read.count()));
    return cell ->
        position.applyAsLong(cell) < read.count()
            ? given.of(position.applyAsLong(cell))
            : Double.NaN;
  }
}
