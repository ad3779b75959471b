package traceflow.linalg.direct;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.ScalarRows;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.solver.SolverSettings;

/**
 * Gathers the system on the root and solves it there by LU. It is the reference for the iterative
 * solvers, and the one place where a rank holds a whole matrix.
 */
public final class DirectSolver implements LinearSolver {
  private final BlockMatrix matrix;
  private final Communicator comm;

  /** For each of this rank's entries, row by row and by rising column: its place in the values. */
  private final int[] sources;

  private final long[] offsets;
  private final @Nullable SparseLu lu;

  public DirectSolver(BlockMatrix matrix, SolverSettings.Factorization choice) {
    this.matrix = matrix;
    comm = matrix.comm();
    offsets = comm.offsets(matrix.length());
    ScalarRows rows = ScalarRows.of(matrix);
    sources = rows.sources();
    long[] lengths = gather(Arrays.stream(rows.lengths()).asLongStream().toArray());
    long[] columns = gather(rows.columns());
    lu =
        comm.computeCollectively(
                () ->
                    comm.isRoot()
                        ? Optional.of(factorization(choice, pattern(lengths, columns)))
                        : Optional.<SparseLu>empty())
            .orElse(null);
  }

  private static Graph pattern(long[] lengths, long[] columns) {
    int[] starts = new int[lengths.length + 1];
    for (int row = 0; row < lengths.length; row++) {
      starts[row + 1] = starts[row] + (int) lengths[row];
    }
    return new Graph(starts, Arrays.stream(columns).mapToInt(Math::toIntExact).toArray());
  }

  private static SparseLu factorization(SolverSettings.Factorization choice, Graph pattern) {
    return switch (choice) {
      case AUTO -> Umfpack.isInstalled() ? new Umfpack(pattern) : new BandedLu(pattern);
      case UMFPACK -> new Umfpack(pattern);
      case BANDED -> new BandedLu(pattern);
    };
  }

  @Override
  public boolean update() {
    double[] values = gather(Arrays.stream(sources).mapToDouble(k -> matrix.values[k]));
    return !comm.any(comm.computeCollectively(() -> lu != null && !lu.factor(values)));
  }

  @Override
  public SolveOutcome solve(double[] b, double[] x, double target) {
    double[] wholeB = gather(Arrays.stream(b, 0, matrix.length()));
    double[] wholeX = new double[wholeB.length];
    MessageBuffers parts = new MessageBuffers(comm);
    if (lu != null) {
      lu.solve(wholeB, wholeX);
      for (int rank = 0; rank < comm.size(); rank++) {
        for (long i = offsets[rank]; i < offsets[rank + 1]; i++) {
          parts.addDouble(rank, wholeX[(int) i]);
        }
      }
    }
    long[] mine = parts.send()[0];
    for (int i = 0; i < mine.length; i++) {
      x[i] = Double.longBitsToDouble(mine[i]);
    }
    boolean finite = Arrays.stream(wholeX).allMatch(Double::isFinite);
    return comm.any(!finite) ? SolveOutcome.NOT_FINITE : SolveOutcome.CONVERGED;
  }

  @Override
  public long blocks() {
    return matrix.blocks();
  }

  @Override
  public int iterations() {
    return 0;
  }

  @Override
  public String preconditioner() {
    return "none";
  }

  private long[] gather(long[] words) {
    return MessageBuffers.join(comm.gather(words));
  }

  private double[] gather(DoubleStream values) {
    long[] words = gather(values.mapToLong(Double::doubleToRawLongBits).toArray());
    return Arrays.stream(words).mapToDouble(Double::longBitsToDouble).toArray();
  }
}
