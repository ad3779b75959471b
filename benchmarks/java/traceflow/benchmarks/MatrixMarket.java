package traceflow.benchmarks;

import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.ScalarRows;

/**
 * Writes a system that lies on one rank in Matrix Market format, as matrix.mtx and rhs.mtx, at full
 * precision.
 */
final class MatrixMarket {
  private MatrixMarket() {}

  static void write(HybridSystem system, Path folder) throws IOException {
    Files.createDirectories(folder);
    BlockMatrix matrix = system.matrix();
    ScalarRows rows = ScalarRows.of(matrix);
    try (BufferedWriter out = Files.newBufferedWriter(folder.resolve("matrix.mtx"))) {
      out.write("%%MatrixMarket matrix coordinate real general\n");
      out.write(matrix.length() + " " + matrix.length() + " " + rows.columns().length + "\n");
      for (int row = 0, k = 0; row < matrix.length(); row++) {
        for (int end = k + rows.lengths()[row]; k < end; k++) {
          out.write(
              (row + 1)
                  + " "
                  + (rows.columns()[k] + 1)
                  + " "
                  + matrix.values()[rows.sources()[k]]
                  + "\n");
        }
      }
    }
    try (BufferedWriter out = Files.newBufferedWriter(folder.resolve("rhs.mtx"))) {
      out.write("%%MatrixMarket matrix array real general\n" + matrix.length() + " 1\n");
      for (double value : system.rightHandSide()) {
        out.write(value + "\n");
      }
    }
  }
}
