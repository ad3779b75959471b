package traceflow.well;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import traceflow.comm.Reduction;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Perforations;
import traceflow.discretization.StateArray;
import traceflow.discretization.StateGroup;
import traceflow.discretization.StepState;
import traceflow.discretization.WellUnknowns;
import traceflow.flow.schedule.StepRates;
import traceflow.model.Well;
import traceflow.nonlinear.Criterion;
import traceflow.partition.StateVisitor;

/**
 * The well model, as the schemes use it. It joins the {@link Inflow} through the perforations, the
 * {@link WellControls} and the heads of the {@link Wellbores}. In each iteration a scheme calls
 * {@link #updateProperties} and {@link #impose}, solves, and then calls {@link #computeRates} and
 * {@link #updateControls}. It has the wells that this rank holds, numbered as in {@link
 * Perforations}; the {@link WellReport} covers all.
 */
public final class Wells implements StepState {
  /** A phase's pressure in a perforated cell less the wellbore pressure there, in Pa. */
  public interface Drawdown {
    double at(int perforation, int phase);
  }

  public final WellControls controls;
  public final WellReport report;

  /** Met when a solution changes no control, no direction of flow and no wellbore's contents. */
  public final Criterion convergence;

  final Inflow inflow;

  private final WellSettings settings = WellSettings.DEFAULT;
  private final Perforations perforations;
  private final Well[] wells;
  private final boolean hasCrossflow;
  private final int phases;
  private final PerforatedCells cells;
  private final Wellbores wellbores;
  private final PhaseRates phaseRates;
  private final RateChanges changes;
  private final StateArray bhp;
  private final StepState state;
  private final double[] rateSums = new double[WellControls.RATES];

  /** By well: how often this step has been solved again for its wellbore's contents. */
  private final int[] updates;

  private ClosedCompartments compartments;

  /** By well: whether it is held to the rate of a phase that cannot flow in this iteration. */
  private final boolean[] isBlocked;

  /** By well: whether the last solution changed anything, switched its control, and stops it. */
  private final boolean[] hasChanged;

  private final boolean[] hasSwitched;
  private final boolean[] stops;
  private final double[] counts = new double[3];
  private boolean hasChangedEquations;
  private boolean hasReversedCrossflow;
  private boolean defersSmallReversals;

  /** Collective. */
  public Wells(LocalDofs dofs, List<Well> definitions, Completions completions, WellCells fluid) {
    perforations = dofs.perforations();
    wells = new Well[perforations.wellCount()];
    Arrays.setAll(wells, well -> definitions.get(perforations.globalWell(well)));
    hasCrossflow = definitions.stream().anyMatch(Well::crossflow);
    phases = fluid.phaseCount();
    controls = new WellControls(wells, perforations);
    cells = new PerforatedCells(dofs, wells, completions, fluid);
    inflow = new Inflow(wells, cells, controls);
    LiquidLevel level = new LiquidLevel(cells, controls);
    wellbores = new Wellbores(cells, controls, inflow, level);
    phaseRates = new PhaseRates(wells, cells, controls, inflow);
    changes = new RateChanges(perforations, controls, inflow);
    compartments = divide(1, new int[wells.length]);
    updates = new int[wells.length];
    isBlocked = new boolean[wells.length];
    hasChanged = new boolean[wells.length];
    hasSwitched = new boolean[wells.length];
    stops = new boolean[wells.length];
    bhp =
        StateArray.onWells(
            "pressures",
            perforations,
            IntStream.range(0, wells.length)
                .mapToDouble(well -> cells.get(cells.first(well), WellCells.PRESSURE))
                .toArray());
    report = new WellReport(wells, cells, controls, inflow, level, bhp.accepted);
    state =
        new StateGroup(
            new StateGroup(bhp, controls.modes, inflow.open, inflow.rates, cells.entries)
                .under("wells."),
            wellbores.state);
    convergence = new Criterion("number of switched wells", dofs.domain().comm(), this::describe);
  }

  private String describe(int well) {
    int phase = controls.controlledPhase(well);
    return "the well "
        + wells[well].name()
        + (isBlocked[well] && phase >= 0
            ? ", which cannot deliver its "
                + Well.RATE_KEYS.get(phase + 1)
                + " and needs a pressure as a limit"
            : "");
  }

  /**
   * Divides the wells between a number of compartments, given an array that always has that of each
   * well.
   */
  public ClosedCompartments divide(int count, int[] compartmentOf) {
    compartments =
        new ClosedCompartments(count, compartmentOf, cells, controls, inflow, phaseRates);
    return compartments;
  }

  /** Lets a reversal that hardly changes the rates wait, for a scheme that checks its volumes. */
  void deferSmallReversals() {
    defersSmallReversals = true;
  }

  public Well definition(int well) {
    return wells[well];
  }

  /** Whether any well of the case allows crossflow. */
  public boolean hasCrossflow() {
    return hasCrossflow;
  }

  public int phaseCount() {
    return phases;
  }

  public int perforationCount() {
    return cells.wellOf.length;
  }

  public int wellOf(int perforation) {
    return cells.wellOf[perforation];
  }

  /** In m3, as the transmissibilities have it: without its {@link #multiplier}. */
  public double wellIndex(int perforation) {
    return cells.wellIndices[perforation];
  }

  public double multiplier(int perforation) {
    return cells.multipliers[perforation];
  }

  /** By perforation and phase: the trial rate out of the cell, in m3/s at reference conditions. */
  public double[] rates() {
    return inflow.rates.trial;
  }

  /** Sets the controls and the wellbore heads for a step. */
  public void moveTo(StepRates step) {
    controls.moveTo(step, cells);
    Arrays.fill(updates, 0);
    for (int well = 0; well < wells.length; well++) {
      inflow.begin(well);
      wellbores.begin(well, bhp.accepted[well]);
      phaseRates.begin(well, wellbores.heads, step.start());
    }
  }

  /** Takes the fluid model's present properties in the perforated cells. Collective. */
  public void updateProperties() {
    cells.update(bhp.accepted);
  }

  public double totalMobility(int perforation) {
    return cells.get(perforation, WellCells.TOTAL_MOBILITY);
  }

  /** The weight of another phase's pressure in the cell pressure that drives a phase. */
  public double pressureWeight(int perforation, int phase, int other) {
    return inflow.pressureWeight(perforation, phase, other);
  }

  public double inverseFvf(int perforation, int phase) {
    return cells.inverseFvf(perforation, phase);
  }

  /** A phase's fractional flow times the multiplier; 0 if the perforation is closed. */
  public double fractionalFlow(int perforation, int phase) {
    return multiplier(perforation)
        * inflow.fractionalFlow(perforation, phase, inflow.isForward(perforation, phase));
  }

  /** Whether a phase flows into the wellbore, with its own mobility, and not into the cell. */
  public boolean leavesCell(int perforation, int phase) {
    return inflow.leavesCell(perforation, phase);
  }

  /** A phase's rate for each Pa of drawdown: WI f lambda_t / B. */
  public double productivity(int perforation, int phase) {
    return inflow.productivity(perforation, phase);
  }

  /** The weight of a phase's rate at a perforation in its well's control equation. */
  public double weight(int perforation, int phase) {
    return inflow.weight(perforation, phase);
  }

  /** The present value of the rate that a well is held to. */
  public double controlledRate(int well) {
    return inflow.controlledRate(well);
  }

  /** Gives a linear system each well's control equation, an initial BHP and the heads. */
  public void impose(WellUnknowns unknowns) {
    for (int well = 0; well < wells.length; well++) {
      if (cannotMeetRate(well)) {
        inflow.openAll(well);
      }
      if (cannotMeetRate(well) && controls.controlledPhase(well) >= 0) {
        phaseRates.giveUp(well);
      }
      isBlocked[well] = cannotMeetRate(well);
      unknowns.bhp[well] = controls.isOnBhp(well) ? controls.bhpLimit(well) : bhp.trial[well];
      unknowns.targetRates[well] = isBlocked[well] ? Double.NaN : controls.targetOutflow(well);
    }
    System.arraycopy(wellbores.heads, 0, unknowns.heads, 0, perforationCount());
  }

  private boolean cannotMeetRate(int well) {
    return controls.isOnRate(well) && inflow.controlledProductivity(well) == 0;
  }

  /** Sets the rates by the inflow law. */
  public void computeRates(Drawdown drawdown) {
    for (int at = 0; at < inflow.drawdowns.length; at++) {
      inflow.drawdowns[at] = drawdown.at(at / phases, at % phases);
    }
    for (int well = 0; well < wells.length; well++) {
      inflow.computeRates(well);
    }
  }

  /**
   * Removes the solver's error from the rates: none runs backward without crossflow, and a well
   * under rate control meets its target exactly. Collective.
   */
  public void correctRates() {
    compartments.chooseTwoWay();
    for (int well = 0; well < wells.length; well++) {
      inflow.correctRates(well, compartments.chosenPerforation(well));
    }
  }

  /**
   * The same after a scheme has split each perforation's total rate between the phases anew, which
   * upsets the rate of one phase and the mixture of crossflow. A well that has just switched is
   * left alone, since its rates belong to the old control and will be solved for again.
   */
  public void correctPhaseRates() {
    for (int well = 0; well < wells.length; well++) {
      if (!hasSwitched[well]
          && ((controls.isOnRate(well) && !controls.isOnTotalRate(well))
              || controls.hasCrossflow(well))) {
        inflow.correctRates(well, -1);
      }
    }
  }

  /**
   * Takes the BHPs of a solution whose rates have been computed, and updates the directions of
   * flow, the controls and the wellbores' contents. Tests {@link #convergence}, and returns whether
   * it is met. Collective.
   *
   * @param isNearSolution whether the rates are good enough to change the wellbores' contents
   */
  public boolean updateControls(WellUnknowns unknowns, boolean isNearSolution) {
    if (perforations.globalWellCount() == 0) {
      convergence.waive();
      return true;
    }
    hasChangedEquations = false;
    hasReversedCrossflow = false;
    compartments.chooseKeptOpen();
    for (int well = 0; well < wells.length; well++) {
      // A shut well reports the mean pressure of the mobile phases in its cells.
      bhp.trial[well] =
          unknowns.bhp[well] + (controls.isShut(well) ? inflow.meanDrawdown(well) : 0);
      hasChanged[well] = update(well) || isBlocked[well];
    }
    compartments.keepLevelsFixed(stops);
    boolean reversalsCount = defersSmallReversals && changes.areWorthASolve();
    for (int well = 0; well < wells.length; well++) {
      if (stops[well]) {
        controls.stop(well);
        hasSwitched[well] = true;
      }
      hasChanged[well] |= hasSwitched[well] || (reversalsCount && changes.isSignificant(well));
      hasChangedEquations |=
          hasSwitched[well] || (hasChanged[well] && inflow.controlledProductivity(well) == 0);
    }
    // The rates of a solution with a wrong control must not load a wellbore, since that may be for
    // good. They depend on the other wells' controls too.
    if (!checkChanges() || !isNearSolution) {
      return convergence.isSatisfied();
    }
    for (int well = 0; well < wells.length; well++) {
      double change = wellbores.findMove(well, bhp.trial[well]);
      changes.byWell[well] = mayMove(well) ? change : 0;
    }
    if (!changes.areWorthASolve()) {
      return true;
    }
    for (int well = 0; well < wells.length; well++) {
      hasChanged[well] = changes.isSignificant(well);
      if (mayMove(well)) {
        wellbores.takeMove(well);
        updates[well] += hasChanged[well] ? 1 : 0;
      }
    }
    return checkChanges();
  }

  /** The contents of a dead well with crossflow change slowly, and can wait for the next step. */
  private boolean mayMove(int well) {
    boolean isDead = controls.isStopped(well) && !controls.hasZeroRate(well);
    return !controls.isShut(well) && !isDead && updates[well] < settings.maxUpdates();
  }

  /** Joins what all ranks have found of their wells, and tests {@link #convergence}. */
  private boolean checkChanges() {
    counts[0] = 0;
    for (int well = 0; well < wells.length; well++) {
      if (hasChanged[well] && perforations.ownsWell(well)) {
        convergence.observe(well, 1);
        counts[0]++;
      }
    }
    counts[1] = hasChangedEquations ? 1 : 0;
    counts[2] = hasReversedCrossflow ? 1 : 0;
    perforations.comm().allReduce(counts, counts.length, Reduction.SUM);
    hasChangedEquations = counts[1] > 0;
    hasReversedCrossflow = counts[2] > 0;
    return convergence.check(counts[0], 0);
  }

  /**
   * Updates a well's directions of flow and its control, and tells whether the flow has changed.
   */
  private boolean update(int well) {
    inflow.sumRates(well, rateSums);
    boolean hasReversed = inflow.updateDirections(well, compartments.chosenPerforation(well));
    changes.byWell[well] = 0;
    if (controls.hasCrossflow(well)) {
      // A reversal changes only the composition of crossflow, so a small one can wait.
      hasReversedCrossflow |= hasReversed;
      hasReversed = inflow.updateMixture(well) && updates[well]++ < settings.maxUpdates();
    } else if (hasReversed && defersSmallReversals) {
      changes.byWell[well] = inflow.changeSinceSolve(well);
      hasReversed = false;
    }
    hasSwitched[well] = controls.switchIfViolated(well, bhp.trial[well], rateSums);
    stops[well] = !hasSwitched[well] && controls.runsBackward(well, rateSums);
    return hasReversed;
  }

  /**
   * Whether the last {@link #updateControls} switched a control or closed a well's last
   * perforation, so that earlier iterates belong to other equations.
   */
  public boolean hasChangedEquations() {
    return hasChangedEquations;
  }

  /** Whether the last {@link #updateControls} reversed a perforation of a well with crossflow. */
  public boolean hasReversedCrossflow() {
    return hasReversedCrossflow;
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
