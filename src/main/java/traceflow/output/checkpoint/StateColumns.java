package traceflow.output.checkpoint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import traceflow.comm.halo.Halo;
import traceflow.mesh.Mesh;
import traceflow.output.parallel.Table;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * Maps a run's state arrays to the columns of a table with one row for each cell. A face's values
 * are stored in the rows of both adjacent cells, so under any partition a rank finds all its state
 * in the rows of its own cells.
 */
final class StateColumns implements StateVisitor {
  /** One state array. {@code facesPerRow} is 0 for an array over cells. */
  private record Column(String name, int width, int facesPerRow, double[] values) {
    int count() {
      return width * Math.max(1, facesPerRow);
    }
  }

  private final Subdomain domain;
  private final Mesh mesh;
  private final int maxFaces;
  private final BiFunction<String, double[], double[]> lists;
  private final List<Column> columns = new ArrayList<>();
  private final Set<String> guesses = new HashSet<>();

  /** Collective. Calls of {@link #list} are delegated to {@code lists}. */
  StateColumns(Subdomain domain, BiFunction<String, double[], double[]> lists) {
    this.domain = domain;
    this.lists = lists;
    mesh = domain.mesh();
    maxFaces = (int) domain.comm().max(mesh.mostFaces());
  }

  @Override
  public void cells(String name, int width, double[] values) {
    columns.add(new Column(name, width, 0, values));
  }

  @Override
  public void faces(String name, int width, double[] values) {
    columns.add(new Column(name, width, maxFaces, values));
  }

  @Override
  public void guess(String name, int width, double[] values) {
    guesses.add(name);
    if (width > 0) {
      faces(name, width, values);
    }
  }

  @Override
  public double[] list(String name, double[] values) {
    return lists.apply(name, values);
  }

  /** Returns the column names in order, each with its number of words in a row. */
  Map<String, Integer> layout() {
    Map<String, Integer> layout = new LinkedHashMap<>();
    columns.forEach(column -> layout.put(column.name(), column.count()));
    return layout;
  }

  /**
   * Takes the columns of a stored file, in its order. Returns false if they are not the state's.
   */
  boolean fitTo(Map<String, Integer> stored) {
    columns.removeIf(
        column ->
            guesses.contains(column.name())
                && stored.getOrDefault(column.name(), 0) != column.count());
    Set<String> kept = layout().keySet();
    // A column with no values is passed over.
    stored.forEach(
        (name, count) -> {
          if (guesses.contains(name) && !kept.contains(name)) {
            columns.add(new Column(name, count, 0, new double[0]));
          }
        });
    List<String> names = List.copyOf(stored.keySet());
    columns.sort(Comparator.comparingInt(column -> names.indexOf(column.name())));
    return layout().equals(stored);
  }

  /** Fetches the ghost faces' values, and returns the function that fills a row. Collective. */
  Table.Words rows() {
    double[][] ghosts = columns.stream().map(this::ghostValues).toArray(double[][]::new);
    return (cell, row) -> {
      for (int c = 0, at = 0; c < ghosts.length; at += columns.get(c++).count()) {
        Column column = columns.get(c);
        int own =
            column.facesPerRow() == 0
                ? column.values().length
                : column.width() * domain.ownedFaceCount();
        Arrays.fill(row, at, at + column.count(), 0);
        for (int item = 0; item < items(column, cell); item++) {
          int from = offset(column, cell, item);
          for (int k = 0; k < column.width(); k++) {
            double value = from < own ? column.values()[from + k] : ghosts[c][from - own + k];
            row[at + item * column.width() + k] = Double.doubleToRawLongBits(value);
          }
        }
      }
    };
  }

  private double[] ghostValues(Column column) {
    double[] ghosts =
        new double[column.facesPerRow() == 0 ? 0 : column.width() * domain.faces().ghostCount()];
    if (column.facesPerRow() > 0) {
      Halo halo = domain.faces().halo(column.width());
      halo.start(column.values());
      halo.finish(ghosts, 0);
    }
    return ghosts;
  }

  /** Sets the arrays for one cell from the row that starts at {@code words[first]}. */
  void restore(int cell, long[] words, int first) {
    int at = first;
    for (Column column : columns) {
      for (int item = 0; item < items(column, cell); item++) {
        int to = offset(column, cell, item);
        for (int k = 0; k < column.width() && to < column.values().length; k++) {
          column.values()[to + k] = Double.longBitsToDouble(words[at + item * column.width() + k]);
        }
      }
      at += column.count();
    }
  }

  private int items(Column column, int cell) {
    return column.facesPerRow() == 0 ? 1 : mesh.faceCount(cell);
  }

  private int offset(Column column, int cell, int item) {
    return column.width()
        * (column.facesPerRow() == 0 ? cell : domain.face(mesh.firstHalfFace(cell) + item));
  }
}
