package traceflow.linalg.direct;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.ScalarRows;
import traceflow.linalg.SolveOutcome;

/**
 * Gathers the system on rank 0 and solves it there by LU factorization. It is the reference for the
 * iterative solvers, and the only solver in which one rank holds the whole fine matrix.
 */
public final class DirectSolver implements LinearSolver {
  private final BlockMatrix matrix;
  private final Communicator comm;

  /** See {@link ScalarRows#sources}. */
  private final int[] sources;

  private final long[] offsets;

  /** Null except on rank 0. */
  private final @Nullable SparseLu lu;

  private final String luName;

  /**
   * Collective.
   *
   * @param factorization creates the LU for the pattern of the whole matrix; called on rank 0 only
   */
  public DirectSolver(BlockMatrix matrix, Function<Graph, SparseLu> factorization) {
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
                        ? Optional.of(factorization.apply(pattern(lengths, columns)))
                        : Optional.<SparseLu>empty())
            .orElse(null);
    luName = comm.broadcast(0, lu == null ? "" : lu.name());
  }

  private static Graph pattern(long[] lengths, long[] columns) {
    int[] starts = new int[lengths.length + 1];
    for (int row = 0; row < lengths.length; row++) {
      starts[row + 1] = starts[row] + (int) lengths[row];
    }
    return new Graph(starts, Arrays.stream(columns).mapToInt(Math::toIntExact).toArray());
  }

  @Override
  public boolean update() {
    double[] values = gather(Arrays.stream(sources).mapToDouble(k -> matrix.values()[k]));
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
    long[] owned = parts.send()[0];
    for (int i = 0; i < owned.length; i++) {
      x[i] = Double.longBitsToDouble(owned[i]);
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

  @Override
  public String describe() {
    return "direct with " + luName;
  }

  private long[] gather(long[] words) {
    return MessageBuffers.join(comm.gather(words));
  }

  private double[] gather(DoubleStream values) {
    long[] words = gather(values.mapToLong(Double::doubleToRawLongBits).toArray());
    return Arrays.stream(words).mapToDouble(Double::longBitsToDouble).toArray();
  }
}
