package traceflow.discretization.hybrid;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Scatter;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.WellUnknowns;
import traceflow.linalg.BlockMatrix;

/**
 * The wells' rows in a trace system. At a perforation, all n traces are the well's BHP plus the
 * wellbore head. A well's row either fixes its BHP, or the sum of m v over its perforations.
 */
public final class WellRows {
  /** The derivatives of a cell's velocities by the unknowns on which they depend. */
  interface Derivatives {
    /**
     * Adds -factors[i] dv_i[E]/dx_k, for each of those unknowns x_k, to the block that starts at
     * {@code values[offsets[first + k]]}.
     */
    void addRow(int e, double[] factors, double[] values, int[] offsets, int first);
  }

  public final WellUnknowns unknowns;

  /** By perforation and equation: the factor on its flux in its well's row; 1 unless it is set. */
  public final double[] weights;

  /** By perforation and equation: what its trace has beyond the BHP and the head. */
  public final double[] offsets;

  /** By perforation and equation, from the last solve: v out of the cell. */
  public final double[] velocities;

  private final LocalDofs dofs;
  private final DofMap map;
  private final int n;
  private final int[] wellOf;

  /**
   * What the perforated cells add to the wells' rows: an n x n block for each of a perforation's
   * columns. The owners of the cells fill it in.
   */
  private final double[] entries;

  /** By perforation: its first block among those. */
  private final int[] firstBlocks;

  private final int[][] columns;
  private final int[] blockOffsets;
  private final double[] factors;
  private final double[] corrections;

  /** By well: the sum of m v over its perforations, which only its owner completes. */
  private final double[] totalFluxes;

  private final Scatter entryScatter;
  private final Scatter fluxScatter;
  private final Scatter velocityScatter;

  /** Collective. */
  WellRows(LocalDofs dofs, DofMap map, int n) {
    this.dofs = dofs;
    this.map = map;
    this.n = n;
    unknowns = new WellUnknowns(dofs.perforations());
    wellOf = dofs.perforations().wells();
    corrections = new double[unknowns.bhp.length];
    weights = new double[n * wellOf.length];
    Arrays.fill(weights, 1);
    velocities = new double[n * wellOf.length];
    offsets = new double[velocities.length];
    factors = new double[n];
    columns = IntStream.range(0, wellOf.length).mapToObj(this::columnsOf).toArray(int[][]::new);
    firstBlocks = new int[wellOf.length + 1];
    for (int perforation = 0; perforation < wellOf.length; perforation++) {
      firstBlocks[perforation + 1] = firstBlocks[perforation] + columns[perforation].length;
    }
    blockOffsets =
        IntStream.range(0, firstBlocks[wellOf.length]).map(block -> block * n * n).toArray();
    entries = new double[blockOffsets.length * n * n];
    totalFluxes = new double[corrections.length];
    entryScatter = dofs.perforations().cellsToOwner(k -> firstBlocks[k] * n * n);
    fluxScatter = dofs.perforations().holdersToOwner();
    velocityScatter = dofs.perforations().cellsToHolders(n);
  }

  /** Adds the row and the column of each block in the wells' rows on this rank. */
  void listBlocks(IntArrayList pairs) {
    for (int perforation = 0; perforation < wellOf.length; perforation++) {
      if (map.ownsWell(wellOf[perforation])) {
        for (int column : columns[perforation]) {
          pairs.add(map.ofWell(wellOf[perforation]), column);
        }
      }
    }
  }

  /** Starts an assembly. */
  void clear() {
    Arrays.fill(entries, 0);
    Arrays.fill(totalFluxes, 0);
  }

  /** The i-th trace at a perforation, for the guess of the BHP. */
  double trace(int perforation, int i) {
    return unknowns.bhp[wellOf[perforation]]
        + unknowns.heads[perforation]
        + offsets[n * perforation + i];
  }

  /** What the last solve added to a perforation's traces. */
  double correction(int perforation) {
    return corrections[wellOf[perforation]];
  }

  /** Adds the terms of a cell whose e-th local degree of freedom is this perforation. */
  void add(int perforation, Derivatives cell, int e, double[] velocity, double[] mobility) {
    for (int i = 0; i < n; i++) {
      factors[i] = weights[n * perforation + i] * mobility[n * dofs.traceOf(perforation) + i];
      totalFluxes[wellOf[perforation]] += factors[i] * velocity[e * n + i];
    }
    cell.addRow(e, factors, entries, blockOffsets, firstBlocks[perforation]);
  }

  /** The columns of a perforation's blocks. Those of a cell's own unknowns precede the BHP's. */
  private int[] columnsOf(int perforation) {
    int[] columns = map.ofPerforation(perforation);
    return map.hasCells()
        ? IntStream.concat(Arrays.stream(columns), IntStream.of(map.ofWell(wellOf[perforation])))
            .toArray()
        : columns;
  }

  /** Completes the wells' rows. Collective. */
  void finish(BlockMatrix matrix, double[] residual) {
    entryScatter.copy(entries);
    fluxScatter.add(totalFluxes);
    for (int well = 0; well < totalFluxes.length; well++) {
      if (map.ownsWell(well)) {
        addBlocks(well, matrix);
        finishRow(well, matrix, residual);
      }
    }
  }

  private void addBlocks(int well, BlockMatrix matrix) {
    double[] a = matrix.values();
    int end = dofs.perforations().first(well + 1);
    for (int perforation = dofs.perforations().first(well); perforation < end; perforation++) {
      int block = firstBlocks[perforation];
      for (int column : columns[perforation]) {
        int at = matrix.offset(map.ofWell(well), column);
        // A well has one equation but a block row of n, so each of them gets 1 / n of it.
        for (int k = 0; k < n * n * n; k++) {
          a[at + k % (n * n)] += entries[(block * n + k / (n * n)) * n + k % n] / n;
        }
        block++;
      }
    }
  }

  private void finishRow(int well, BlockMatrix matrix, double[] residual) {
    double[] a = matrix.values();
    int row = map.ofWell(well);
    int at = matrix.offset(row, row);
    double coupling = 0;
    for (int j = 0; j < n; j++) {
      coupling += a[at + j];
    }
    for (int i = 0; i < n; i++) {
      // Adding c (T_i - T_i+1) to equation i leaves their sum alone, and makes the n traces equal.
      a[at + i * n + i] += coupling;
      a[at + i * n + (i + 1) % n] -= coupling;
      if (Double.isNaN(unknowns.targetRates[well])) {
        matrix.isolate(row, i);
      } else {
        residual[row * n + i] = (totalFluxes[well] - unknowns.targetRates[well]) / n;
      }
    }
  }

  /** Gives each well's holders the velocities that the owners of its cells have set. Collective. */
  void shareVelocities() {
    velocityScatter.copy(velocities);
  }

  /** Adds a solve's corrections to the BHPs, and clears the velocities. Collective. */
  void takeCorrections(double[] solution) {
    map.gatherWells(solution, n, corrections);
    for (int well = 0; well < corrections.length; well++) {
      unknowns.bhp[well] += corrections[well];
    }
    Arrays.fill(velocities, 0);
  }
}
