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
   * Says that the domain is closed and incompressible, and that its prescribed rates cancel. The
   * wells under BHP control then have no net rate, but one perforation must stay open to fix the
   * pressure's level.
   */
  public void setBalanced(boolean balanced) {
    isBalanced = balanced;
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
   * In a balanced domain, the one perforation that is open under BHP control; otherwise -1. It may
   * flow both ways, since its rate only cancels the solver's error.
   */
  int onlyPerforationOnBhp() {
    int found = -1;
    for (int at = 0; at < inflow.drawdowns.length && isBalanced && wells.length > 0; at++) {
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
   * In a balanced domain, the open perforation under BHP control that is farthest from flowing
   * backward; otherwise -1.
   */
  int leastBackwardPerforation() {
    int found = -1;
    double most = Double.NEGATIVE_INFINITY;
    for (int at = 0; at < inflow.drawdowns.length && isBalanced && wells.length > 0; at++) {
      int perforation = at / cells.phases;
      double forward = controls.direction(cells.wellOf[perforation]) * inflow.drawdowns[at];
      if (flowsOnBhp(perforation, at % cells.phases) && forward > most) {
        most = forward;
        found = perforation;
      }
    }
    return found;
  }

  /**
   * Responds to a net inflow that the domain cannot store. First it reopens the wells under BHP
   * control that can remove it. Failing that, the wells that cause it switch to their BHP limits.
   */
  public void absorbImbalance(double netInflow) {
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
