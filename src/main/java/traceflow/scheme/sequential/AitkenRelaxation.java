package traceflow.scheme.sequential;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.discretization.LocalDofs;

/**
 * Moves the fluxes that the transport takes only part of the way to the pressure's newest. Where a
 * light, mobile phase runs over a heavy one, the full way overshoots many times. A mean of two
 * solves keeps each cell's volume as they do. The weight follows Aitken's rule (Irons and Tuck,
 * 1969).
 */
final class AitkenRelaxation {
  private static final double FIRST_WEIGHT = 0.5;
  private static final double LEAST_WEIGHT = 0.05;

  private final LocalDofs dofs;
  private final TotalFluxes drives;

  /** By trace and flux: that in use, and by how much the pressure's last missed the one before. */
  private final double[] used;

  private final double[] misses;

  /** Aitken's two products, and the sizes of the misses and of the fluxes. */
  private final double[] sums = new double[4];

  private double weight;
  private int rounds;

  AitkenRelaxation(LocalDofs dofs, TotalFluxes drives) {
    this.dofs = dofs;
    this.drives = drives;
    used = new double[2 * dofs.traceCount()];
    misses = new double[used.length];
  }

  /**
   * Takes a step's first fluxes as they are. Like the others, it returns the miss as a share of the
   * fluxes.
   */
  double start() {
    rounds = 0;
    Arrays.fill(misses, 0);
    return repeat();
  }

  /** Collective. */
  double advance() {
    Arrays.fill(sums, 0);
    int owned = 2 * dofs.domain().ownedFaceCount();
    for (int k = 0; k < used.length; k++) {
      double miss = drives.flux(k >> 1, k & 1) - used[k];
      if (k < owned && miss != 0) {
        sums[0] += misses[k] * (miss - misses[k]);
        sums[1] += (miss - misses[k]) * (miss - misses[k]);
        sums[2] += Math.abs(miss);
        sums[3] += Math.abs(used[k]);
      }
      misses[k] = miss;
    }
    dofs.domain().comm().allReduce(sums, sums.length, Reduction.SUM);
    weight =
        rounds++ == 0 || !(sums[1] > 0)
            ? FIRST_WEIGHT
            : Math.max(LEAST_WEIGHT, Math.min(1, -weight * sums[0] / sums[1]));
    repeat();
    return sums[2] == 0 ? 0 : sums[2] / sums[3];
  }

  /** Holds the pressure's fluxes back by as much as the last time. */
  double repeat() {
    for (int k = 0; k < used.length; k++) {
      drives.addToFlux(k >> 1, k & 1, (weight - 1) * misses[k]);
      used[k] = drives.flux(k >> 1, k & 1);
    }
    return 0;
  }
}
