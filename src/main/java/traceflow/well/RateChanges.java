package traceflow.well;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.discretization.Perforations;

/**
 * Decides whether the changes of the wells' rates that a solve has left out are worth another
 * solve. Among hundreds of wells some are always slow to converge, so the strict tolerance is on
 * the sum over all wells, and a looser one on each.
 */
final class RateChanges {
  private static final int CHANGE = 0;
  private static final int PRODUCTION = 1;
  private static final int INJECTION = 2;
  private static final int SIGNIFICANT = 3;
  private static final int LARGE = 4;

  /** By well, in m3/s: the changes of its perforations' rates, summed by size. */
  final double[] byWell;

  private final WellSettings settings = WellSettings.DEFAULT;
  private final Perforations perforations;
  private final WellControls controls;
  private final Inflow inflow;
  private final double[] sums = new double[LARGE + 1];

  RateChanges(Perforations perforations, WellControls controls, Inflow inflow) {
    this.perforations = perforations;
    this.controls = controls;
    this.inflow = inflow;
    byWell = new double[perforations.wellCount()];
  }

  /** Whether a well's change is beyond the strict tolerance on its own rates. */
  boolean isSignificant(int well) {
    return inflow.exceeds(well, byWell[well], settings.rateTolerance());
  }

  /** Collective. */
  boolean areWorthASolve() {
    Arrays.fill(sums, 0);
    for (int well = 0; well < byWell.length; well++) {
      if (perforations.ownsWell(well)) {
        sums[CHANGE] += byWell[well];
        sums[controls.direction(well) > 0 ? PRODUCTION : INJECTION] += inflow.solvedFlow(well);
        sums[SIGNIFICANT] += isSignificant(well) ? 1 : 0;
        sums[LARGE] += inflow.exceeds(well, byWell[well], settings.singleWellTolerance()) ? 1 : 0;
      }
    }
    perforations.comm().allReduce(sums, sums.length, Reduction.SUM);
    double allowed = settings.rateTolerance() * Math.max(sums[PRODUCTION], sums[INJECTION]);
    return sums[LARGE] > 0 || (sums[SIGNIFICANT] > 0 && sums[CHANGE] > allowed);
  }
}
