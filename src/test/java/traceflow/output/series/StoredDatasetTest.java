package traceflow.output.series;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Base64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import traceflow.Cases;
import traceflow.output.folder.ResultFolder;
import traceflow.report.Report;

class StoredDatasetTest {
  private static final long CELLS = 300_000_000;

  @TempDir private Path folder;

  /** The snapshot is a sparse file of 2.4 GB, with values in three of its cells. */
  @Test
  void theReportReadsAFieldOfOverTwoGigabytes() throws IOException {
    Cases.mcWhorter("time.end=1").run(folder);
    ResultFolder results = new ResultFolder(folder);
    for (String name : results.snapshots()) {
      Files.delete(folder.resolve(name));
    }
    Path snapshot = folder.resolve(ResultFolder.snapshot(0));
    long address = reserve(snapshot);
    long[] cells = {(1 << 27) - 1, 1 << 28, CELLS - 1};
    double[] values = {0.25, 0.35, 0.75};
    try (FileChannel file = FileChannel.open(snapshot, StandardOpenOption.WRITE)) {
      for (int k = 0; k < cells.length; k++) {
        ByteBuffer value = ByteBuffer.allocate(8).order(ByteOrder.nativeOrder());
        file.write(value.putDouble(0, values[k]), address + 8 * cells[k]);
      }
    }
    Files.writeString(
        folder.resolve(ResultFolder.VIEWS),
        "{\"format_version\": 1, \"views\": [{\"cells\": [%d, %d, %d]}]}"
            .formatted(cells[0], cells[1], cells[2]));
    Path page = folder.resolve(ResultFolder.REPORT);
    Report.write(results, page);
    String levels = Base64.getEncoder().encodeToString(new byte[] {0, 51, (byte) 255});
    assertThat(page).content().contains("\"least\":0.25", "\"most\":0.75", levels);

    try (FileChannel file = FileChannel.open(snapshot, StandardOpenOption.WRITE)) {
      file.truncate(address + 8 * cells[1]);
    }
    assertThatThrownBy(() -> Report.write(results, page)).hasMessageContaining("is damaged");
  }

  private static long reserve(Path snapshot) {
    ReservedDataset field;
    try (WritableHdfFile file = HdfFile.write(snapshot)) {
      file.putAttribute("time", 0.0);
      field = new ReservedDataset("saturation", file, new double[1], new long[] {CELLS});
      field.putAttribute("unit", "1");
      file.putDataset("saturation", field);
    }
    return field.dataAddress();
  }
}
