package traceflow.flow.immiscible;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.discretization.StateArray;
import traceflow.discretization.StepState;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.flow.Inventory;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * The accepted and the trial state of a rank's cells: the pressure p_n, and each phase's amount as
 * {@link PoreStorage} defines it.
 *
 * <p>Both amounts move by the fluxes, so each phase is conserved whatever the solver's tolerance.
 * The solver's residual shows instead as a <em>volume error</em>: the phases do not exactly fill
 * the pore volume. The next step's pressure equation corrects it.
 */
public final class PhaseState implements StepState {
  private static final double ROUNDING = PoreStorage.ROUNDING;

  /**
   * How far BDF2 may take a compressible phase below its residual saturation in a step, relative to
   * that saturation. A change of pressure does as much, so connate water is always crossing it in
   * some cell, and with no allowance every step would fall back to backward Euler.
   */
  private static final double UNDERSHOOT = 1e-3;

  public final PoreStorage storage;
  public final Inventory inventory;
  public final StateArray pressure;

  /** By cell: the pressure change over the last step, in Pa. Empty if nothing is compressible. */
  private final double[] pressureChange;

  /** By cell: the effective saturation of the accepted amounts, which a step reads many times. */
  private final double[] saturations;

  private boolean hasSaturations;

  private final Subdomain domain;

  /** Starts from the cells' entries in the properties. */
  public PhaseState(LocalDofs dofs, PoreStorage storage, PhaseProperties initial, Bdf bdf) {
    this.storage = storage;
    domain = dofs.domain();
    int cells = domain.cellCount();
    pressure = StateArray.onCells("pressure", 1, Arrays.copyOf(initial.pressure, cells));
    pressureChange = new double[storage.isCompressible() ? cells : 0];
    double[] amounts = new double[2 * cells];
    Arrays.setAll(
        amounts,
        at ->
            storage.amount(
                at / 2, at % 2, initial.effectiveSaturation[at / 2], initial.pressure[at / 2]));
    inventory = new Inventory(dofs, 2, storage.mobileVolume, amounts, bdf);
    saturations = new double[cells];
  }

  /** The accepted effective saturation of the wetting phase. */
  public double effectiveSaturation(int cell) {
    if (!hasSaturations) {
      updateSaturations();
    }
    return saturations[cell];
  }

  private void updateSaturations() {
    double[] amounts = inventory.accepted;
    for (int cell = 0; cell < saturations.length; cell++) {
      saturations[cell] =
          saturation(cell, amounts[2 * cell], amounts[2 * cell + 1], pressure.accepted[cell]);
    }
    hasSaturations = true;
  }

  public double trialSaturation(int cell) {
    return saturation(
        cell, inventory.trial[2 * cell], inventory.trial[2 * cell + 1], pressure.trial[cell]);
  }

  private double saturation(int cell, double wettingAmount, double nonwettingAmount, double p) {
    double wetting = storage.volumeFraction(cell, 0, wettingAmount, p);
    double nonwetting = storage.volumeFraction(cell, 1, nonwettingAmount, p);
    // A phase below its residual saturation takes no share of the volume error, so that an absent
    // one stays absent.
    return wetting < -ROUNDING
        ? wetting
        : nonwetting < -ROUNDING ? 1 - nonwetting : wetting / (wetting + nonwetting);
  }

  /**
   * Limits a guess of the next effective saturation to half the way from the accepted one to 0 or
   * 1.
   */
  public double chop(int cell, double guess) {
    double now = effectiveSaturation(cell);
    double least = Math.min(now, now / 2);
    double most = Math.max(now, (1 + now) / 2);
    return guess < least ? least : guess > most ? most : guess;
  }

  /** The change of the effective saturation over the last step. */
  public double saturationChange(int cell) {
    int at = 2 * cell;
    double[] amounts = inventory.accepted;
    double[] change = inventory.lastChange;
    return effectiveSaturation(cell)
        - saturation(
            cell,
            amounts[at] - change[at],
            amounts[at + 1] - change[at + 1],
            pressure.accepted[cell] - pressureChange(cell));
  }

  /** The change of the pressure over the last step, in Pa; 0 if nothing is compressible. */
  public double pressureChange(int cell) {
    return storage.isCompressible() ? pressureChange[cell] : 0;
  }

  /** By how much the trial amounts overfill a cell, as a fraction of its mobile pore volume. */
  public double volumeError(int cell) {
    return volumeError(cell, inventory.trial, pressure.trial[cell]);
  }

  /** The volumes that these fluxes pass through a cell in the step, in the same unit. */
  public double throughput(int cell, double[] flux) {
    double p = pressure.trial[cell];
    return inventory.throughput(cell, 0, flux) / storage.storageMultiplier(cell, 0, p)
        + inventory.throughput(cell, 1, flux) / storage.storageMultiplier(cell, 1, p);
  }

  private double volumeError(int cell, double[] amounts, double p) {
    return storage.volumeFraction(cell, 0, amounts[2 * cell], p)
        + storage.volumeFraction(cell, 1, amounts[2 * cell + 1], p)
        - 1;
  }

  /**
   * The sizes of the volume errors before and after the step, summed. Removing the first changes
   * the pressure however short the step is.
   */
  public double volumeErrorsAtBothEnds(int cell) {
    return Math.abs(volumeError(cell, inventory.accepted, pressure.accepted[cell]))
        + Math.abs(volumeError(cell));
  }

  /** Whether a cell stores more fluid at a higher pressure. A compressible phase may be absent. */
  public boolean hasStorage(int cell) {
    boolean found = false;
    for (int phase = 0; phase < 2 && storage.isCompressible() && !found; phase++) {
      found =
          storage.storageCoefficient(
                  cell, phase, effectiveSaturation(cell), pressure.accepted[cell])
              > 0;
    }
    return found;
  }

  /**
   * Whether repeating a multiple of the last step's change would take more of a phase than a cell
   * has. Collective.
   */
  public boolean wouldExhaustAPhase(double multiple) {
    boolean found = false;
    for (int at = 0; at < inventory.accepted.length && !found; at++) {
      double taken = -multiple * inventory.lastChange[at];
      double undershoot =
          storage.isCompressible() ? UNDERSHOOT * storage.residual(at / 2, at % 2) : 0;
      found =
          taken > undershoot + ROUNDING / 1000
              && taken
                  > storage.volumeFraction(
                      at / 2, at % 2, inventory.accepted[at], pressure.accepted[at / 2]);
    }
    return domain.comm().any(found);
  }

  /** Whether the trial state is physical in every cell. Collective. */
  public boolean isWithinBounds() {
    return !domain.comm().any(firstCellOutOfBounds() >= 0);
  }

  /** Like {@link #isWithinBounds}, but a violation also fails the attempt. Collective. */
  public boolean checkBounds(Attempt attempt) {
    int cell = firstCellOutOfBounds();
    return !domain.comm().any(cell >= 0)
        || attempt.fail(domain.comm().firstNonEmpty(cell < 0 ? "" : describeViolation(cell)));
  }

  /** Fails the attempt if a trial pressure is too low for the fluids or the rock. Collective. */
  public boolean checkPressures(Attempt attempt) {
    int found = -1;
    for (int cell = 0; cell < pressure.trial.length && storage.isCompressible(); cell++) {
      found = storage.isPhysical(cell, pressure.trial[cell]) ? found : cell;
    }
    return !storage.isCompressible()
        || !domain.comm().any(found >= 0)
        || attempt.fail(domain.comm().firstNonEmpty(found < 0 ? "" : describeViolation(found)));
  }

  private int firstCellOutOfBounds() {
    for (int cell = 0; cell < pressure.trial.length; cell++) {
      if (!(keepsBound(cell, 0)
          && keepsBound(cell, 1)
          && storage.isPhysical(cell, pressure.trial[cell]))) {
        return cell;
      }
    }
    return -1;
  }

  /**
   * The least amount that a phase may have in a cell at the end of this step, at the trial
   * pressure. Flow cannot take a phase below its residual saturation, nor lower one that is there
   * already. Compression can.
   */
  public double leastAmount(int cell, int phase) {
    double accepted = inventory.accepted[2 * cell + phase];
    if (!storage.isCompressible()) {
      return accepted < -ROUNDING ? accepted : 0;
    }
    double lowerPressure = Math.min(pressure.accepted[cell], pressure.trial[cell]);
    return Math.min(
        Math.min(accepted, inventory.history(2 * cell + phase)),
        storage.amount(cell, phase, phase, lowerPressure));
  }

  private boolean keepsBound(int cell, int phase) {
    double least = leastAmount(cell, phase);
    // The residual amount of a gas at surface conditions is far above 1.
    return inventory.trial[2 * cell + phase] >= least - ROUNDING * Math.max(1, least);
  }

  private String describeViolation(int cell) {
    String place = Places.cell(domain, cell);
    return storage.isPhysical(cell, pressure.trial[cell])
        ? "more of the %s phase leaves %s than it holds"
            .formatted(TwoPhaseModel.PHASES.get(keepsBound(cell, 0) ? 1 : 0), place)
        : "the pressure in " + place + " falls so low that a density or the porosity vanishes";
  }

  @Override
  public void reset() {
    inventory.reset();
    pressure.reset();
  }

  @Override
  public void accept() {
    for (int cell = 0; cell < pressureChange.length; cell++) {
      pressureChange[cell] = pressure.trial[cell] - pressure.accepted[cell];
    }
    inventory.accept();
    pressure.accept();
    hasSaturations = false;
  }

  @Override
  public void visit(StateVisitor visitor) {
    inventory.visit(visitor);
    pressure.visit(visitor);
    if (storage.isCompressible()) {
      visitor.cells("pressure.change", 1, pressureChange);
    }
    // A checkpoint fills the arrays only after this visit.
    hasSaturations = false;
  }
}
