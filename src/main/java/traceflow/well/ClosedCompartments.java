package traceflow.well;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.discretization.Perforations;

/**
 * The wells in compartments that are closed and incompressible. Such a compartment's net inflow
 * must be 0, and only a well under BHP control can fix its pressure's level. That concerns all of
 * its wells at once, so it takes reductions over all ranks, but only while one is closed.
 */
public final class ClosedCompartments {
  private static final double NONE = Double.NEGATIVE_INFINITY;

  private final Perforations perforations;
  private final WellControls controls;
  private final Inflow inflow;
  private final PhaseRates phaseRates;
  private final int phases;
  private final int[] compartmentOf;

  /** By compartment: the net of the prescribed inflows if it is closed, and otherwise NaN. */
  private final double[] netInflows;

  /** By compartment, and on all ranks: 1 if a well fixes its level. */
  private final double[] fixed;

  /** By compartment: the greatest of a quantity over its wells or perforations. */
  private final double[] greatest;

  /** By compartment: the least global number of some perforations, negated. */
  private final double[] firsts;

  /** By compartment: a perforation that is treated apart, or -1 if this rank holds none. */
  private final int[] chosen;

  private boolean hasClosedOne;

  /** {@code compartmentOf} is by well. All compartments start open. */
  ClosedCompartments(
      int count,
      int[] compartmentOf,
      PerforatedCells cells,
      WellControls controls,
      Inflow inflow,
      PhaseRates phaseRates) {
    this.compartmentOf = compartmentOf;
    this.controls = controls;
    this.inflow = inflow;
    this.phaseRates = phaseRates;
    perforations = cells.perforations;
    phases = cells.phases;
    netInflows = new double[count];
    Arrays.fill(netInflows, Double.NaN);
    fixed = new double[count];
    greatest = new double[count];
    firsts = new double[count];
    chosen = new int[count];
  }

  /**
   * The volume out of the reservoir that a well's control prescribes, in m3/s. {@code fvfs} are the
   * phases' formation volume factors.
   */
  public double prescribedOutflow(int well, double[] fvfs) {
    return controls.isOnRate(well) ? phaseRates.totalOutflow(well, fvfs) : 0;
  }

  /**
   * Takes each compartment's net of the prescribed inflows if it is closed and incompressible, and
   * otherwise NaN. One perforation under BHP control must then stay open to fix the pressure's
   * level, even if correcting a volume error makes it flow backward.
   *
   * <p>Where no well takes a net inflow, it first reopens the wells under BHP control that can
   * remove it. Failing that, the wells that cause it switch to their BHP limits. Collective.
   */
  public void setNetInflows(double[] nets) {
    hasClosedOne = false;
    for (int c = 0; c < nets.length; c++) {
      netInflows[c] = nets[c];
      hasClosedOne |= !Double.isNaN(nets[c]) && perforations.globalWellCount() > 0;
    }
    findFixedLevels();
    for (int side = 1; side >= -1 && firstImbalanced() >= 0; side -= 2) {
      for (int well = 0; well < compartmentOf.length; well++) {
        if (!hasFixedLevel(compartmentOf[well])
            && side * controls.direction(well) * netInflows[compartmentOf[well]] > 0
            && controls.hasBhpLimit(well)
            && controls.isHeldByBhp(well) == (side > 0)) {
          controls.switchToBhp(well);
          inflow.openAll(well);
        }
      }
      findFixedLevels();
    }
  }

  /** The first compartment with a net inflow that no well takes, or -1. */
  public int firstImbalanced() {
    for (int c = 0; c < netInflows.length; c++) {
      if (Math.abs(netInflows[c]) > 0 && !hasFixedLevel(c)) {
        return c;
      }
    }
    return -1;
  }

  /** Whether an open well under BHP control fixed a closed compartment's level, when last set. */
  public boolean hasFixedLevel(int compartment) {
    return fixed[compartment] == 1;
  }

  private void findFixedLevels() {
    Arrays.fill(fixed, 0);
    for (int well = 0; well < compartmentOf.length && hasClosedOne; well++) {
      if (!hasFixedLevel(compartmentOf[well]) && fixesLevel(well)) {
        fixed[compartmentOf[well]] = 1;
      }
    }
    takeGreatestOverRanks(fixed);
  }

  private boolean fixesLevel(int well) {
    return controls.isOnBhp(well) && inflow.controlledProductivity(well) > 0;
  }

  private void takeGreatestOverRanks(double[] byCompartment) {
    if (hasClosedOne) {
      perforations.comm().allReduce(byCompartment, byCompartment.length, Reduction.MAX);
    }
  }

  private boolean isBalanced(int compartment) {
    return netInflows[compartment] == 0;
  }

  /**
   * Takes the wells that would stop, and removes the last of a balanced compartment's if no other
   * well would fix its level. Collective.
   */
  void keepLevelsFixed(boolean[] stops) {
    Arrays.fill(greatest, NONE);
    for (int well = 0; well < stops.length; well++) {
      int c = compartmentOf[well];
      if (isBalanced(c) && greatest[c] < Double.MAX_VALUE && (stops[well] || fixesLevel(well))) {
        greatest[c] = stops[well] ? perforations.globalWell(well) : Double.MAX_VALUE;
      }
    }
    takeGreatestOverRanks(greatest);
    for (int well = 0; well < stops.length; well++) {
      stops[well] &= greatest[compartmentOf[well]] != perforations.globalWell(well);
    }
  }

  /** The perforation that the last choice took in a well's compartment, or -1. */
  int chosenPerforation(int well) {
    return chosen[compartmentOf[well]];
  }

  /**
   * Chooses the perforations that do not close: in a closed compartment, the open one under BHP
   * control that is farthest from flowing backward. If the compartment has a net inflow, that is
   * only if even this one flows backward although its well must take the inflow. Collective.
   */
  void chooseKeptOpen() {
    choose(false);
  }

  /**
   * Chooses the perforations that may flow both ways. In a balanced compartment that is the only
   * one open under BHP control, if there is no other, since its backward rate only cancels the
   * solver's error. Elsewhere it is the one that is kept open. Collective.
   */
  void chooseTwoWay() {
    choose(true);
  }

  private void choose(boolean mustBeAlone) {
    Arrays.fill(chosen, -1);
    if (!hasClosedOne) {
      return;
    }
    // Where one must be alone, the last is found and then the first, which must be the same.
    Arrays.fill(greatest, NONE);
    Arrays.fill(firsts, NONE);
    for (int at = 0; at < inflow.drawdowns.length; at++) {
      int c = compartmentAt(at);
      if (flowsOnBhp(at)) {
        double key = mustBeAlone && isBalanced(c) ? globalPerforation(at) : forwardDrawdown(at);
        greatest[c] = key > greatest[c] ? key : greatest[c];
      }
    }
    takeGreatestOverRanks(greatest);
    for (int at = 0; at < inflow.drawdowns.length; at++) {
      int c = compartmentAt(at);
      if (chosen[c] < 0
          && ((mustBeAlone && isBalanced(c)) || forwardDrawdown(at) == greatest[c])
          && flowsOnBhp(at)) {
        chosen[c] = at / phases;
        firsts[c] = -globalPerforation(at);
      }
    }
    takeGreatestOverRanks(firsts);
    for (int c = 0; c < chosen.length; c++) {
      if (chosen[c] >= 0 && !qualifies(c, mustBeAlone)) {
        chosen[c] = -1;
      }
    }
  }

  private boolean qualifies(int c, boolean mustBeAlone) {
    if (perforations.globalPerforation(chosen[c]) != -firsts[c]) {
      return false;
    }
    if (isBalanced(c)) {
      return !mustBeAlone || greatest[c] == -firsts[c];
    }
    boolean takesTheInflow =
        controls.direction(perforations.wells()[chosen[c]]) * netInflows[c] > 0;
    return takesTheInflow && greatest[c] < 0;
  }

  /** This and the next three take an index by perforation and phase. */
  private int compartmentAt(int at) {
    return compartmentOf[perforations.wells()[at / phases]];
  }

  private int globalPerforation(int at) {
    return perforations.globalPerforation(at / phases);
  }

  private double forwardDrawdown(int at) {
    return controls.direction(perforations.wells()[at / phases]) * inflow.drawdowns[at];
  }

  private boolean flowsOnBhp(int at) {
    return controls.isOnBhp(perforations.wells()[at / phases])
        && inflow.productivity(at / phases, at % phases) > 0;
  }
}
