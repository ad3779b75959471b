package traceflow.output.series;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.exceptions.HdfException;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import traceflow.discretization.CellField;
import traceflow.output.folder.ResultFolder;
import traceflow.output.parallel.Rows;
import traceflow.output.parallel.Table;
import traceflow.output.parallel.Writers;

/** An HDF5 file of distributed tables, whose rows are in global cell or vertex order. */
record Hdf5File(Map<String, Object> attributes, List<Dataset> datasets) {
  /** The type of a dataset's numbers; both take eight bytes. */
  enum Type {
    REAL,
    INTEGER
  }

  /** One dataset. It is one-dimensional for a scalar field, and two-dimensional otherwise. */
  record Dataset(Rows rows, Type type, CellField field) {
    private Table table() {
      double[] values = new double[field.components()];
      return new Table(
          rows,
          values.length,
          ByteOrder.nativeOrder(),
          (item, row) -> {
            field.values().get(item, values);
            for (int k = 0; k < values.length; k++) {
              row[k] = type == Type.REAL ? Double.doubleToRawLongBits(values[k]) : (long) values[k];
            }
          });
    }
  }

  /** Starts writing the file in the background. Collective. */
  void write(Writers writers, String name, ResultFolder.FileWork whenPublished) {
    writers.write(
        name, this::layOut, datasets.stream().map(Dataset::table).toList(), whenPublished);
  }

  private long[] layOut(Path temporary) throws IOException {
    List<ReservedDataset> reserved = new ArrayList<>();
    Files.deleteIfExists(temporary);
    try (WritableHdfFile file = HdfFile.write(temporary)) {
      file.putAttribute("format_version", ResultFolder.FORMAT_VERSION);
      new TreeMap<>(attributes).forEach(file::putAttribute);
      for (Dataset dataset : datasets) {
        CellField field = dataset.field();
        Object row = dataset.type() == Type.REAL ? new double[1] : new long[1];
        long total = dataset.rows().total();
        ReservedDataset space =
            field.components() == 1
                ? new ReservedDataset(field.name(), file, row, new long[] {total})
                : new ReservedDataset(
                    field.name(), file, new Object[] {row}, new long[] {total, field.components()});
        space.putAttribute("unit", field.unit());
        file.putDataset(field.name(), space);
        reserved.add(space);
      }
    } catch (HdfException e) {
      throw new IOException(Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
    }
    return reserved.stream().mapToLong(ReservedDataset::dataAddress).toArray();
  }
}
