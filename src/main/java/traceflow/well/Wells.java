package traceflow.well;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateArray;
import traceflow.discretization.StateGroup;
import traceflow.discretization.StepState;
import traceflow.discretization.WellUnknowns;
import traceflow.flow.schedule.StepRates;
import traceflow.model.Well;
import traceflow.nonlinear.Criterion;
import traceflow.partition.StateVisitor;

/**
 * The well model, for any number of phases. A phase's rate out of a perforated cell, in m3/s at
 * reference conditions, is
 *
 * <pre>
 * q = WI f lambda_t (1 / B) (p_cell - BHP - head)
 * </pre>
 *
 * with the well index WI, the phase's fractional flow f and the cell's total mobility lambda_t.
 * There is no crossflow: a perforation closes to a phase whose drawdown has the wrong sign. All
 * values are the same on all ranks.
 */
public final class Wells implements StepState {
  /** A perforation opens or closes only for a drawdown beyond this, in Pa. */
  static final double LEAST_DRAWDOWN = 1e-6;

  /** A phase's pressure in a perforated cell less the wellbore pressure there, in Pa. */
  public interface Drawdown {
    double at(int perforation, int phase);
  }

  public final WellControls controls;

  /** Met when a solution changes no control, and opens or closes no perforation. */
  public final Criterion convergence;

  private final Well[] wells;
  private final int phases;
  private final int[] wellOf;
  private final double[] wellIndices;

  /** By well, with one more entry for the end. */
  private final int[] firstPerforations;

  private final PerforatedCells cells;
  private final WellboreHeads heads;
  private final StateArray bhp;

  /** By perforation and phase: 1 where the crossflow check lets it flow, and its rate. */
  private final StateArray open;

  private final StateArray rates;
  private final StepState state;
  private final double[] drawdowns;
  private boolean hasSwitchedControl;
  private boolean isBalanced;

  /** Collective. */
  public Wells(LocalDofs dofs, List<Well> definitions, Completions completions, WellCells fluid) {
    wells = definitions.toArray(Well[]::new);
    phases = fluid.phaseCount();
    wellOf = completions.perforations().wells();
    wellIndices = completions.wellIndices();
    firstPerforations =
        IntStream.rangeClosed(0, wells.length)
            .map(well -> (int) Arrays.stream(wellOf).filter(other -> other < well).count())
            .toArray();
    controls = new WellControls(wells);
    cells = new PerforatedCells(dofs, wells, fluid);
    heads = new WellboreHeads(completions, cells, phases);
    drawdowns = new double[phases * wellOf.length];
    bhp =
        StateArray.replicated(
            "pressures",
            IntStream.range(0, wells.length)
                .mapToDouble(well -> cells.get(firstPerforations[well], WellCells.PRESSURE))
                .toArray());
    open =
        StateArray.replicated(
            "open", DoubleStream.generate(() -> 1).limit(drawdowns.length).toArray());
    rates = StateArray.replicated("rates", new double[drawdowns.length]);
    state = new StateGroup(bhp, controls.modes, open, rates, cells.entries).under("wells.");
    convergence =
        new Criterion(
            "number of switched wells",
            dofs.domain().comm(),
            well -> "the well " + wells[well].name());
  }

  public int count() {
    return wells.length;
  }

  public Well definition(int well) {
    return wells[well];
  }

  public int phaseCount() {
    return phases;
  }

  public int perforationCount() {
    return wellOf.length;
  }

  public int wellOf(int perforation) {
    return wellOf[perforation];
  }

  /** In m3. */
  public double wellIndex(int perforation) {
    return wellIndices[perforation];
  }

  /** After the last accepted step, in Pa. */
  public double acceptedBhp(int well) {
    return bhp.accepted[well];
  }

  /** By perforation and phase: the trial rate out of the cell, in m3/s at reference conditions. */
  public double[] rates() {
    return rates.trial;
  }

  /** Sets the controls and the wellbore heads for a step. */
  public void moveTo(StepRates step) {
    controls.moveTo(step);
    heads.update(bhp.accepted, rates.accepted);
  }

  /** Takes the fluid model's present properties in the perforated cells. Collective. */
  public void updateProperties() {
    cells.update(bhp.accepted);
  }

  public double totalMobility(int perforation) {
    return cells.get(perforation, WellCells.TOTAL_MOBILITY);
  }

  public double capillaryPressure(int perforation, int phase) {
    return cells.get(perforation, WellCells.CAPILLARY_PRESSURE, phase);
  }

  public double inverseFvf(int perforation, int phase) {
    return cells.get(perforation, WellCells.INVERSE_FVF, phase);
  }

  /** A phase's fractional flow, or 0 if its well is shut or its perforation closed. */
  public double fractionalFlow(int perforation, int phase) {
    return open.trial[phases * perforation + phase] * fractionalFlowIfOpen(perforation, phase);
  }

  private double fractionalFlowIfOpen(int perforation, int phase) {
    return controls.isShut(wellOf[perforation])
        ? 0
        : cells.get(perforation, WellCells.FRACTIONAL_FLOW, phase);
  }

  /** A phase's rate for each Pa of drawdown: WI f lambda_t / B. */
  public double productivity(int perforation, int phase) {
    return fractionalFlow(perforation, phase)
        * totalMobility(perforation)
        * inverseFvf(perforation, phase)
        * wellIndices[perforation];
  }

  private boolean canFlow(int perforation) {
    double sum = 0;
    for (int phase = 0; phase < phases; phase++) {
      sum += fractionalFlow(perforation, phase);
    }
    return sum > 0;
  }

  private boolean hasOpenPerforation(int well) {
    boolean found = false;
    for (int k = firstPerforations[well]; k < firstPerforations[well + 1] && !found; k++) {
      found = canFlow(k);
    }
    return found;
  }

  private void openAll(int well) {
    Arrays.fill(
        open.trial, phases * firstPerforations[well], phases * firstPerforations[well + 1], 1);
  }

  /** Gives a linear system each well's control equation, an initial BHP and the heads. */
  public void impose(WellUnknowns unknowns) {
    for (int well = 0; well < wells.length; well++) {
      if (controls.isOnRate(well) && !hasOpenPerforation(well)) {
        openAll(well);
      }
      unknowns.bhp[well] = controls.isOnBhp(well) ? controls.bhpLimit(well) : bhp.trial[well];
      unknowns.targetRates[well] = controls.targetOutflow(well);
    }
    System.arraycopy(heads.heads, 0, unknowns.heads, 0, wellOf.length);
  }

  /** Sets the rates by the inflow law. */
  public void computeRates(Drawdown drawdown) {
    for (int at = 0; at < drawdowns.length; at++) {
      drawdowns[at] = drawdown.at(at / phases, at % phases);
      rates.trial[at] = productivity(at / phases, at % phases) * drawdowns[at];
    }
  }

  /**
   * Removes the linear solver's error from the rates: none runs backward, and a well under rate
   * control meets its target exactly.
   */
  public void correctRates() {
    int only = onlyPerforationOnBhp();
    double[] q = rates.trial;
    for (int well = 0; well < wells.length; well++) {
      int start = phases * firstPerforations[well];
      int end = phases * firstPerforations[well + 1];
      double sum = 0;
      for (int at = start; at < end; at++) {
        q[at] = controls.direction(well) * q[at] > 0 || at / phases == only ? q[at] : 0;
        sum += q[at];
      }
      for (int at = start; at < end && sum != 0 && controls.isOnRate(well); at++) {
        q[at] *= controls.targetOutflow(well) / sum;
      }
    }
  }

  /**
   * Takes the BHPs of a solution whose rates have been computed, checks for crossflow and switches
   * violated controls. Tests {@link #convergence}, and returns whether it is met.
   */
  public boolean updateControls(WellUnknowns unknowns) {
    int keptOpen = isBalanced ? leastBackwardPerforation() : -1;
    int changed = 0;
    hasSwitchedControl = false;
    for (int well = 0; well < wells.length; well++) {
      double rate = 0;
      double weightedDrawdown = 0;
      double weights = 0;
      for (int at = phases * firstPerforations[well];
          at < phases * firstPerforations[well + 1];
          at++) {
        rate += controls.direction(well) * productivity(at / phases, at % phases) * drawdowns[at];
        weightedDrawdown += wellIndices[at / phases] * drawdowns[at];
        weights += wellIndices[at / phases];
      }
      // A shut well reports the mean pressure of its cells.
      bhp.trial[well] =
          unknowns.bhp[well] + (controls.isShut(well) ? weightedDrawdown / weights : 0);
      boolean hasToggled = checkCrossflow(well, keptOpen);
      boolean hasSwitched = controls.switchIfViolated(well, bhp.trial[well], rate);
      hasSwitchedControl |= hasSwitched;
      if (hasToggled || hasSwitched) {
        convergence.observe(well, 1);
        changed++;
      }
    }
    if (wells.length == 0) {
      convergence.waive();
      return true;
    }
    return convergence.check(changed, 0);
  }

  /** Opens or closes each perforation to each phase, and tells whether that changes any rate. */
  private boolean checkCrossflow(int well, int keptOpen) {
    boolean hasToggled = false;
    for (int at = phases * firstPerforations[well];
        at < phases * firstPerforations[well + 1];
        at++) {
      double forward = controls.direction(well) * drawdowns[at];
      double next =
          forward > LEAST_DRAWDOWN
              ? 1
              : forward < -LEAST_DRAWDOWN && at / phases != keptOpen ? 0 : open.trial[at];
      hasToggled |= next != open.trial[at] && fractionalFlowIfOpen(at / phases, at % phases) != 0;
      open.trial[at] = next;
    }
    return hasToggled;
  }

  /** Whether the last {@link #updateControls} switched a well between its rate and its BHP. */
  public boolean hasSwitchedControl() {
    return hasSwitchedControl;
  }

  /** Whether an open well is under BHP control, and so fixes the pressure's level. */
  public boolean fixPressure() {
    boolean found = false;
    for (int well = 0; well < wells.length && !found; well++) {
      found = controls.isOnBhp(well) && hasOpenPerforation(well);
    }
    return found;
  }

  /**
   * Says that the domain is closed and incompressible, and that its prescribed rates cancel. The
   * wells under BHP control then have no net rate, but one perforation must stay open to fix the
   * pressure's level.
   */
  public void setBalanced(boolean balanced) {
    isBalanced = balanced;
  }

  /**
   * In a balanced domain, the one perforation that is open under BHP control; otherwise -1. It may
   * flow both ways, since its rate only cancels the solver's error.
   */
  private int onlyPerforationOnBhp() {
    int found = -1;
    int count = 0;
    for (int perforation = 0; perforation < wellOf.length && isBalanced; perforation++) {
      if (controls.isOnBhp(wellOf[perforation]) && canFlow(perforation)) {
        found = perforation;
        count++;
      }
    }
    return count == 1 ? found : -1;
  }

  /** Of the open perforations under BHP control, the one farthest from crossflow; or -1. */
  private int leastBackwardPerforation() {
    int found = -1;
    double most = Double.NEGATIVE_INFINITY;
    for (int at = 0; at < drawdowns.length; at++) {
      int well = wellOf[at / phases];
      double forward = controls.direction(well) * drawdowns[at];
      if (controls.isOnBhp(well)
          && fractionalFlow(at / phases, at % phases) > 0
          && forward > most) {
        most = forward;
        found = at / phases;
      }
    }
    return found;
  }

  /**
   * Responds to a net inflow that a closed, incompressible domain cannot store. First it reopens
   * the wells under BHP control that can remove it. Failing that, the wells that cause it switch to
   * their BHP limits.
   */
  public void absorbImbalance(double netInflow) {
    for (int side = 1; side >= -1 && !fixPressure(); side -= 2) {
      for (int well = 0; well < wells.length; well++) {
        if (side * controls.direction(well) * netInflow > 0
            && !Double.isNaN(controls.bhpLimit(well))
            && controls.isOnBhp(well) == (side > 0)) {
          controls.switchToBhp(well);
          openAll(well);
        }
      }
    }
  }

  /** Names a producer whose BHP has fallen below zero, or is empty. */
  public String warning() {
    for (int well = 0; well < wells.length; well++) {
      if (bhp.accepted[well] < 0
          && controls.targetOutflow(well) > 0
          && Double.isNaN(controls.bhpLimit(well))) {
        return wells[well].origin()
            + " needs a pressure below 0 to deliver its rate; give it a pressure as a limit";
      }
    }
    return "";
  }

  @Override
  public void reset() {
    state.reset();
  }

  @Override
  public void accept() {
    state.accept();
  }

  @Override
  public void visit(StateVisitor visitor) {
    state.visit(visitor);
  }
}
