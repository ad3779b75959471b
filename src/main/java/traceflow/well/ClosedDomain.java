package traceflow.well;

import java.util.Arrays;

/**
 * The wells in a compartment that may be closed and incompressible. Its net inflow must then be 0,
 * and only a well under BHP control can fix its pressure's level.
 */
public final class ClosedDomain {
  final int[] wells;

  private final PerforatedCells cells;
  private final WellControls controls;
  private final Inflow inflow;
  private final PhaseRates phaseRates;
  private double netInflow = Double.NaN;
  private boolean isBalanced;

  ClosedDomain(
      int[] wells,
      PerforatedCells cells,
      WellControls controls,
      Inflow inflow,
      PhaseRates phaseRates) {
    this.wells = wells;
    this.cells = cells;
    this.controls = controls;
    this.inflow = inflow;
    this.phaseRates = phaseRates;
  }

  /** The total rate out of the reservoir that a well's control prescribes, in m3/s. */
  public double prescribedOutflow(int well) {
    return controls.isOnRate(well) ? phaseRates.totalOutflow(well) : 0;
  }

  /**
   * Gives the net of the prescribed inflows if the domain is closed and incompressible, and
   * otherwise NaN. One perforation under BHP control must then stay open to fix the pressure's
   * level, even if correcting a volume error makes it flow backward.
   */
  public void setNetInflow(double net) {
    netInflow = net;
    isBalanced = net == 0;
  }

  /** Whether an open well is under BHP control, and so fixes the pressure's level. */
  public boolean hasFixedLevel() {
    return wellsThatFixLevel() > 0;
  }

  /** Whether a well under BHP control may stop: another well fixes the level, or none needs to. */
  boolean mayStop() {
    return !isBalanced || wellsThatFixLevel() > 1;
  }

  private int wellsThatFixLevel() {
    int count = 0;
    for (int well : wells) {
      count += controls.isOnBhp(well) && inflow.controlledProductivity(well) > 0 ? 1 : 0;
    }
    return count;
  }

  private boolean flowsOnBhp(int perforation, int phase) {
    return Arrays.binarySearch(wells, cells.wellOf[perforation]) >= 0
        && controls.isOnBhp(cells.wellOf[perforation])
        && inflow.productivity(perforation, phase) > 0;
  }

  /**
   * In a balanced domain, the one perforation that is open under BHP control; in any other, {@link
   * #leastBackwardPerforation}; or -1. It may flow both ways, since its backward rate only cancels
   * the solver's error.
   */
  int onlyPerforationOnBhp() {
    if (!isBalanced) {
      return leastBackwardPerforation();
    }
    int found = -1;
    for (int at = 0; at < inflow.drawdowns.length && wells.length > 0; at++) {
      int perforation = at / cells.phases;
      if (flowsOnBhp(perforation, at % cells.phases)) {
        if (found >= 0 && found != perforation) {
          return -1;
        }
        found = perforation;
      }
    }
    return found;
  }

  /**
   * The open perforation under BHP control that is farthest from flowing backward, if the domain is
   * balanced, or if even that one flows backward although its well must take the net inflow;
   * otherwise -1.
   */
  int leastBackwardPerforation() {
    int found = -1;
    double most = Double.NEGATIVE_INFINITY;
    for (int at = 0;
        at < inflow.drawdowns.length && !Double.isNaN(netInflow) && wells.length > 0;
        at++) {
      int perforation = at / cells.phases;
      double forward = controls.direction(cells.wellOf[perforation]) * inflow.drawdowns[at];
      if (flowsOnBhp(perforation, at % cells.phases) && forward > most) {
        most = forward;
        found = perforation;
      }
    }
    boolean takesTheInflow = found >= 0 && controls.direction(cells.wellOf[found]) * netInflow > 0;
    return isBalanced || (takesTheInflow && most < 0) ? found : -1;
  }

  /**
   * Responds to a net inflow that the domain cannot store. First it reopens the wells under BHP
   * control that can remove it. Failing that, the wells that cause it switch to their BHP limits.
   */
  public void absorbImbalance() {
    for (int side = 1; side >= -1 && !hasFixedLevel(); side -= 2) {
      for (int well : wells) {
        if (side * controls.direction(well) * netInflow > 0
            && controls.hasBhpLimit(well)
            && controls.isHeldByBhp(well) == (side > 0)) {
          controls.switchToBhp(well);
          inflow.openAll(well);
        }
      }
    }
  }
}
