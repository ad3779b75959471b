package traceflow.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.DenseVector;
import traceflow.comm.Communicator;
import traceflow.comm.halo.ExchangeMode;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.transport.ThreadRanks;

/** A random nonsymmetric block system, both as a dense matrix and distributed over ranks. */
public final class RandomSystem {
  public static final int ROWS = 60;

  final int n;
  public final DenseMatrix dense;
  public final DenseVector vector;
  final boolean[][] coupled = new boolean[ROWS][ROWS];

  public RandomSystem(int n) {
    this.n = n;
    Random random = new Random(n);
    for (int row = 0; row < ROWS; row++) {
      for (int column : new int[] {row, (row + 1) % ROWS, (row + 2) % ROWS, random.nextInt(ROWS)}) {
        coupled[row][column] = true;
        coupled[column][row] = true;
      }
    }
    dense = new DenseMatrix(n * ROWS, n * ROWS);
    for (int i = 0; i < n * ROWS; i++) {
      for (int j = 0; j < n * ROWS; j++) {
        // The large entry of a row is off the diagonal, so that blocks need pivoting.
        boolean large = i / n == j / n && j % n == (i + 1) % n;
        dense.set(
            i,
            j,
            coupled[i / n][j / n] ? random.nextDouble() - 0.5 + (large ? 1.5 + n / 2.0 : 0) : 0);
      }
    }
    vector = new DenseVector(random.doubles(n * ROWS).toArray());
  }

  /** One rank's rows. With more than two ranks, the second has none. */
  public BlockMatrix part(Communicator comm, ExchangeMode mode) {
    int ranksWithRows = comm.size() > 2 ? comm.size() - 1 : comm.size();
    long[] offsets = comm.offsets(comm.size() > 2 && comm.rank() == 1 ? 0 : ROWS / ranksWithRows);
    int first = (int) offsets[comm.rank()];
    int end = (int) offsets[comm.rank() + 1];
    long[] ghosts =
        LongStream.range(0, ROWS)
            .filter(
                c ->
                    (c < first || c >= end)
                        && IntStream.range(first, end).anyMatch(r -> coupled[r][(int) c]))
            .toArray();
    Ghosts layout = new Ghosts(comm, mode, offsets, ghosts);
    int[] starts = new int[end - first + 1];
    IntArrayList columns = new IntArrayList();
    for (int row = first; row < end; row++) {
      for (int local = 0; local < end - first + ghosts.length; local++) {
        if (coupled[row][(int) layout.globalIndex(local)]) {
          columns.add(local);
        }
      }
      starts[row - first + 1] = columns.size();
    }
    BlockMatrix matrix = new BlockMatrix(layout, n, new Graph(starts, columns.toArray()));
    matrix.forEachBlock(
        (row, column, offset) -> {
          assertThat(matrix.offset(row, column)).isEqualTo(offset);
          for (int k = 0; k < n * n; k++) {
            matrix.values()[offset + k] =
                dense.get(n * (first + row) + k / n, n * (int) layout.globalIndex(column) + k % n);
          }
        });
    return matrix;
  }

  /** Applies an operation to each rank's part of {@link #vector}, and joins the results. */
  public double[] onRanks(
      int ranks,
      ExchangeMode mode,
      Function<BlockMatrix, BiConsumer<double[], double[]>> operation) {
    return ThreadRanks.run(
            ranks,
            comm -> {
              BlockMatrix matrix = part(comm, mode);
              int first = (int) comm.offsets(matrix.length())[comm.rank()];
              double[] result = new double[matrix.length()];
              operation
                  .apply(matrix)
                  .accept(
                      Arrays.copyOfRange(vector.getData(), first, first + result.length), result);
              return result;
            })
        .stream()
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }
}
