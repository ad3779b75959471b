package traceflow.linalg.schwarz;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import traceflow.comm.halo.Contributions;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.Preconditioner;

/**
 * The restricted additive Schwarz (RAS) method of Cai and Sarkis (1999), for a scalar matrix and an
 * overlap of one layer. Each rank applies a local preconditioner to its own rows and those of its
 * ghosts, and keeps the owned part of the result.
 */
public final class RestrictedAdditiveSchwarz implements Preconditioner {
  private final BlockMatrix matrix;

  /** The submatrix of this rank's owned and ghost rows and columns. */
  private final BlockMatrix subdomain;

  private final Preconditioner local;
  private final Halo halo;
  private final double[] residual;

  /** The local solution. It is the residual's array if the local solver applies in place. */
  private final double[] correction;

  /** For each entry of the matrix, its index in the subdomain's matrix. */
  private final int[] targets;

  /** The indices of the entries to send: those in rows that are ghosts on other ranks. */
  private final int[] sources;

  private final double[] outgoing;
  private final Contributions ghostRows;

  /**
   * For each received entry, its index in the subdomain's matrix, or -1 if its column lies outside
   * the subdomain.
   */
  private final int[] receivedTargets;

  /**
   * Collective.
   *
   * @param localSolver creates the preconditioner of the subdomain's matrix, which lies on one rank
   */
  public RestrictedAdditiveSchwarz(BlockMatrix matrix, Factory localSolver) {
    if (matrix.blockSize() != 1) {
      throw new IllegalArgumentException("the Schwarz preconditioner needs a scalar matrix");
    }
    this.matrix = matrix;
    Ghosts layout = matrix.layout();
    int[] pairs = new int[2 * matrix.values().length];
    matrix.forEachBlock(
        (row, column, at) -> {
          pairs[2 * at] = row;
          pairs[2 * at + 1] = column;
        });
    IntArrayList ranks = new IntArrayList();
    IntArrayList sent = new IntArrayList();
    LongArrayList labels = new LongArrayList();
    for (int rank = 0; rank < matrix.comm().size(); rank++) {
      int receiver = rank;
      for (int sentRow : layout.sendIndices(rank)) {
        matrix.forEachBlockIn(
            sentRow,
            (row, column, at) -> {
              ranks.add(receiver);
              sent.add(at);
              labels.add(layout.globalIndex(row), layout.globalIndex(column));
            });
      }
    }
    sources = sent.toArray();
    outgoing = new double[sources.length];
    ghostRows = new Contributions(layout, ranks.toArray(), labels.toArray(), 1);
    int[] received =
        Arrays.stream(ghostRows.receivedLabels()).mapToInt(layout::localIndex).toArray();

    IntArrayList entries = IntArrayList.from(pairs);
    entries.add(received);
    int rows = layout.ownedCount() + layout.ghostCount();
    subdomain =
        new BlockMatrix(
            Ghosts.alone(rows), 1, Graph.ofEntries(rows, entries.buffer, entries.size()));
    targets = indicesOf(pairs);
    receivedTargets = indicesOf(received);
    local = localSolver.create(subdomain);
    halo = layout.halo(1);
    residual = new double[rows];
    correction = local.appliesInPlace() ? residual : new double[rows];
  }

  private int[] indicesOf(int[] pairs) {
    int[] indices = new int[pairs.length / 2];
    Arrays.setAll(
        indices, k -> pairs[2 * k + 1] < 0 ? -1 : subdomain.offset(pairs[2 * k], pairs[2 * k + 1]));
    return indices;
  }

  @Override
  public long blocks() {
    return local.blocks();
  }

  @Override
  public BlockMatrix matrix() {
    return matrix;
  }

  @Override
  public boolean update() {
    for (int k = 0; k < sources.length; k++) {
      outgoing[k] = matrix.values()[sources[k]];
    }
    ghostRows.start(outgoing);
    Arrays.fill(subdomain.values(), 0);
    for (int k = 0; k < targets.length; k++) {
      subdomain.values()[targets[k]] = matrix.values()[k];
    }
    ghostRows.finish(subdomain.values(), receivedTargets);
    for (int row = 0; row < residual.length; row++) {
      residual[row] = row < matrix.rows() ? matrix.weights()[row] : 0;
    }
    halo.update(residual);
    for (int row = 0; row < residual.length; row++) {
      subdomain.weights()[row] = (float) residual[row];
    }
    return local.update();
  }

  @Override
  public void apply(double[] r, double[] z) {
    System.arraycopy(r, 0, residual, 0, matrix.length());
    halo.update(residual);
    local.apply(residual, correction);
    System.arraycopy(correction, 0, z, 0, matrix.length());
  }

  @Override
  public boolean appliesInPlace() {
    return true;
  }

  @Override
  public boolean reusesSetUp() {
    return local.reusesSetUp();
  }

  @Override
  public boolean rebuild() {
    return local.rebuild();
  }

  @Override
  public String describe() {
    return "ras(" + local.describe() + ")";
  }
}
