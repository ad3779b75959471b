package traceflow.discretization.hybrid;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.comm.halo.Ghosts;
import traceflow.discretization.LocalDofs;
import traceflow.linalg.BlockMatrix;
import traceflow.partition.Subdomain;

/**
 * The hubs of a trace system. A link's n traces are its hub's one value plus the link's offset. The
 * row of a hub either fixes that value, or the sum of m v over its links. Every rank knows all hubs
 * and links, and the last rank holds their rows, after those of its faces.
 */
public final class WellRows extends WellUnknowns {
  /** By link: what its flux counts for in that sum; 1 until it is set. */
  public final double[] weights;

  /** By link and equation, from the last solve: v out of the cell. */
  public final double[] velocities;

  final Ghosts layout;
  private final LocalDofs dofs;
  private final Subdomain domain;
  private final int n;
  private final int[] wellOf;
  private final boolean holdsRows;

  /** The blocks of the hubs' rows, as each link's cell gives them; then the sums of m v. */
  private final double[] entries;

  /** By link: where the blocks for its cell's ports start among those. */
  private final int[] firstBlocks;

  private final long[] blockColumns;
  private final int[] blockOffsets;
  private final double[] factors;
  private final double[] corrections;

  /** Collective. */
  WellRows(LocalDofs dofs, int n) {
    super(dofs.perforations());
    this.dofs = dofs;
    this.n = n;
    domain = dofs.domain();
    wellOf = dofs.perforations().wells();
    Communicator comm = domain.comm();

    corrections = new double[bhp.length];
    weights = new double[wellOf.length];
    Arrays.fill(weights, 1);
    velocities = new double[n * wellOf.length];
    factors = new double[n];
    holdsRows = comm.rank() == comm.size() - 1;
    firstBlocks = new int[wellOf.length + 1];
    blockColumns = gatherColumns();
    blockOffsets = IntStream.range(0, blockColumns.length).map(block -> block * n * n).toArray();
    entries = new double[blockColumns.length * n * n + bhp.length];
    LongStream touched =
        IntStream.range(domain.ownedFaceCount(), dofs.traceCount())
            .filter(
                trace ->
                    dofs.perforationOf(trace) < 0
                        || dofs.perforations().cells()[dofs.perforationOf(trace)] >= 0)
            .mapToLong(this::globalColumn);
    layout =
        Ghosts.among(
            domain.faces(),
            comm.offsets(domain.ownedFaceCount() + (holdsRows ? bhp.length : 0)),
            LongStream.concat(
                    touched, Arrays.stream(blockColumns, 0, holdsRows ? blockColumns.length : 0))
                .toArray());
  }

  private long[] gatherColumns() {
    double[] columns = new double[wellOf.length * dofs.most()];
    for (int perforation = 0; perforation < wellOf.length; perforation++) {
      int cell = dofs.perforations().cells()[perforation];
      for (int e = 0; cell >= 0 && domain.owns(cell) && e < dofs.count(cell); e++) {
        columns[perforation * dofs.most() + e] =
            1 + (double) globalColumn(dofs.trace(dofs.first(cell) + e));
      }
    }
    combine(columns);
    for (int k = 0; k < columns.length; k++) {
      firstBlocks[k / dofs.most() + 1] += columns[k] > 0 ? 1 : 0;
    }
    Arrays.parallelPrefix(firstBlocks, Integer::sum);
    return Arrays.stream(columns)
        .filter(column -> column > 0)
        .mapToLong(column -> (long) column - 1)
        .toArray();
  }

  /** Sums over the ranks, unless there is nothing to sum. */
  private void combine(double[] numbers) {
    if (numbers.length > 0) {
      domain.comm().allReduce(numbers, numbers.length, Reduction.SUM);
    }
  }

  private long globalColumn(int trace) {
    int perforation = dofs.perforationOf(trace);
    return perforation < 0
        ? domain.faces().globalIndex(trace)
        : domain.faces().globalCount() + wellOf[perforation];
  }

  /** A trace's column in the matrix. */
  int column(int trace) {
    return trace < domain.ownedFaceCount() ? trace : layout.localIndex(globalColumn(trace));
  }

  /** Adds the pairs of a row and a column that the hubs' rows have here. */
  void listBlocks(IntArrayList pairs) {
    for (int perforation = 0; perforation < wellOf.length && holdsRows; perforation++) {
      for (int block = firstBlocks[perforation]; block < firstBlocks[perforation + 1]; block++) {
        pairs.add(
            domain.ownedFaceCount() + wellOf[perforation], layout.localIndex(blockColumns[block]));
      }
    }
  }

  /** Sets the links' traces, ahead of an assembly. */
  void begin(double[] guess) {
    for (int k = 0; k < velocities.length; k++) {
      guess[n * domain.faceCount() + k] = bhp[wellOf[k / n]] + heads[k / n];
    }
    Arrays.fill(entries, 0);
  }

  /** Adds the part of a cell, whose e-th port is a link. */
  void add(int perforation, CellSystem cell, int e, double[] mobility) {
    for (int i = 0; i < n; i++) {
      factors[i] = weights[perforation] * mobility[n * dofs.traceOf(perforation) + i];
      entries[entries.length - bhp.length + wellOf[perforation]] +=
          factors[i] * cell.velocity[e * n + i];
    }
    cell.addRow(e, factors, entries, blockOffsets, firstBlocks[perforation]);
  }

  /** Completes the hubs' rows. Collective. */
  void finish(BlockMatrix matrix, double[] residual) {
    combine(entries);
    double[] a = matrix.values();
    for (int perforation = 0; perforation < wellOf.length && holdsRows; perforation++) {
      for (int block = firstBlocks[perforation]; block < firstBlocks[perforation + 1]; block++) {
        int at =
            matrix.offset(
                domain.ownedFaceCount() + wellOf[perforation],
                layout.localIndex(blockColumns[block]));
        // Each of the n equations takes an equal share of the sum.
        for (int k = 0; k < n * n * n; k++) {
          a[at + k % (n * n)] += entries[(block * n + k / (n * n)) * n + k % n] / n;
        }
      }
    }
    for (int well = 0; well < bhp.length && holdsRows; well++) {
      int row = domain.ownedFaceCount() + well;
      int at = matrix.offset(row, row);
      double tie = 0;
      for (int j = 0; j < n; j++) {
        tie += a[at + j];
      }
      for (int i = 0; i < n; i++) {
        // Adding tie (T_i - T_i+1) leaves their sum alone, and makes the n traces equal.
        a[at + i * n + i] += tie;
        a[at + i * n + (i + 1) % n] -= tie;
        if (Double.isNaN(targetRates[well])) {
          matrix.isolate(row, i);
        } else {
          residual[row * n + i] =
              (entries[entries.length - bhp.length + well] - targetRates[well]) / n;
        }
      }
    }
  }

  /** Moves the hubs' part of a solution from their rows to their links. Collective. */
  void spread(double[] correction) {
    for (int well = 0; well < bhp.length; well++) {
      corrections[well] = holdsRows ? correction[n * (domain.ownedFaceCount() + well)] : 0;
    }
    combine(corrections);
    for (int well = 0; well < bhp.length; well++) {
      bhp[well] += corrections[well];
    }
    for (int k = 0; k < velocities.length; k++) {
      correction[n * domain.faceCount() + k] = corrections[wellOf[k / n]];
      velocities[k] = 0;
    }
  }

  /** Gives all ranks the velocities that the cells' owners have set. Collective. */
  void shareVelocities() {
    combine(velocities);
  }
}
