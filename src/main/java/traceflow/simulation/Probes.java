package traceflow.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.discretization.CellField;
import traceflow.flow.PointCells;
import traceflow.model.Point;
import traceflow.partition.Subdomain;
import traceflow.scheme.Scheme;

/** Samples every scalar field at the case's probe points, as columns of the history. */
final class Probes {
  private final Communicator comm;
  private final List<String> columns = new ArrayList<>();
  private final PointCells[] places;
  private final CellField[] fields;
  private final double[] values;
  private final double[] scratch = new double[1];

  /** Collective. */
  Probes(Subdomain domain, Scheme scheme, Map<String, Point> points) {
    comm = domain.comm();
    fields = scheme.fields().stream().filter(f -> f.components() == 1).toArray(CellField[]::new);
    places =
        points.values().stream().map(at -> new PointCells(domain, at)).toArray(PointCells[]::new);
    for (String name : points.keySet()) {
      Stream.of(fields).forEach(field -> columns.add(field.name() + ":" + name));
    }
    values = new double[columns.size()];
  }

  List<String> columns() {
    return columns;
  }

  /** Writes the current values to the end of a row. Collective. */
  void history(double[] row) {
    if (values.length > 0) {
      for (int k = 0; k < values.length; k++) {
        values[k] = places[k / fields.length].partOfMean(fields[k % fields.length], scratch);
      }
      comm.allReduce(values, values.length, Reduction.SUM);
      System.arraycopy(values, 0, row, row.length - values.length, values.length);
    }
  }
}
