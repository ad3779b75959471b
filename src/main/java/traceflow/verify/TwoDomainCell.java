package traceflow.verify;

import java.util.Arrays;
import traceflow.failure.Numbers;
import traceflow.failure.RunFailedException;
import traceflow.fluid.Flash;
import traceflow.fluid.Mixture;

/**
 * A liquid and a gas of two components mix by diffusion in a closed cell: the two-domain method of
 * Sun, Firoozabadi and Kou (2012), as a reference that shares only the equation of state with the
 * simulator. The pressure is uniform, and the phases are in equilibrium at a sharp interface.
 *
 * <p>A step has two unknowns, the pressure and the moles that cross the interface. Each {@link
 * PhaseColumn} follows from them, and Newton's method makes the two fill the cell and agree on the
 * first component's flow. The paper's steps are explicit; these are BDF2.
 */
final class TwoDomainCell {
  /** The limit on both residuals: of the cell's height, and of its moles over a step. */
  private static final double TOLERANCE = 1e-12;

  /** The relative change of an unknown from which its derivatives are found. */
  private static final double PERTURBATION = 1e-7;

  private static final int MAX_ITERATIONS = 50;

  /** A step is the time so far divided by this and by a phase's number of cells. */
  private static final double STEPS_PER_CELL = 0.5;

  /** The two-phase region is sought at this many evenly spaced compositions. */
  private static final int FEEDS = 1000;

  private final PhaseColumn liquid;
  private final PhaseColumn gas;
  private final double height;
  private final double totalMoles;
  private final double growth;
  private final Flash flash;
  private final double[] flashMemory;

  /** The first component's mole fraction in the liquid and in the gas at the interface. */
  private final double[] equilibrium = {0.5, 0.5};

  private double pressure;
  private double time;
  private double lastStep;

  /** From the gas to the liquid, in mol/(m2 s). */
  private double condensation;

  /**
   * The initial state of a phase.
   *
   * @param thickness in m
   * @param fraction the mole fraction of the first component
   * @param diffusion in m2/s
   */
  record Layer(double thickness, double fraction, double diffusion) {}

  /** The pressure is in Pa, and each phase has so many cells. */
  TwoDomainCell(Mixture fluid, double pressure, Layer liquid, Layer gas, int cells) {
    this.pressure = pressure;
    this.liquid = new PhaseColumn(fluid, true, pressure, liquid, cells);
    this.gas = new PhaseColumn(fluid, false, pressure, gas, cells);
    height = liquid.thickness + gas.thickness;
    totalMoles = moles(0) + moles(1);
    growth = 1 / (STEPS_PER_CELL * cells);
    flash = fluid.newFlash();
    flashMemory = new double[flash.warmStartLength()];
  }

  /** In Pa. */
  double pressure() {
    return pressure;
  }

  /** The liquid's thickness, in m. */
  double level() {
    return liquid.thickness();
  }

  /** Of a component in the whole cell, in mol/m2. */
  double moles(int component) {
    return liquid.moles(component) + gas.moles(component);
  }

  /** Advances to a time in s. */
  TwoDomainCell advanceTo(double end) {
    while (time < end) {
      // BDF2 needs each step to be under 2.4 times the one before.
      double longest =
          time == 0
              ? growth * Math.min(liquid.shortestTime(), gas.shortestTime())
              : Math.min(2 * lastStep, Math.max(lastStep, growth * time));
      double steps = Math.ceil((end - time) / longest);
      double step = (end - time) / steps;
      solve(step);
      liquid.accept();
      gas.accept();
      lastStep = step;
      time = steps == 1 ? end : time + step;
    }
    return this;
  }

  private void solve(double step) {
    // BDF2 is a backward Euler step of this length, from a state that is extrapolated a little.
    double ratio = time == 0 ? 0 : step / lastStep;
    double length = step * (1 + ratio) / (1 + 2 * ratio);
    liquid.begin(ratio * ratio / (1 + 2 * ratio));
    gas.begin(ratio * ratio / (1 + 2 * ratio));
    double moved = condensation * length;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double[] r = residuals(pressure, moved, length);
      if (Math.abs(r[0]) < TOLERANCE && Math.abs(r[1]) < TOLERANCE) {
        condensation = moved / length;
        return;
      }
      double dp = PERTURBATION * pressure;
      double dm = PERTURBATION * totalMoles / height * Math.min(level(), gas.thickness());
      double[] byPressure = residuals(pressure + dp, moved, length);
      double[] byMoles = residuals(pressure, moved + dm, length);
      Arrays.setAll(byPressure, k -> (byPressure[k] - r[k]) / dp);
      Arrays.setAll(byMoles, k -> (byMoles[k] - r[k]) / dm);
      double determinant = byPressure[0] * byMoles[1] - byPressure[1] * byMoles[0];
      pressure -= (r[0] * byMoles[1] - r[1] * byMoles[0]) / determinant;
      moved -= (byPressure[0] * r[1] - byPressure[1] * r[0]) / determinant;
    }
    throw failure("does not converge");
  }

  /** The excess of the phases' thickness, and the first component that the interface creates. */
  private double[] residuals(double trialPressure, double moved, double length) {
    findEquilibrium(trialPressure);
    double created =
        liquid.solve(trialPressure, equilibrium[0], moved, length)
            + gas.solve(trialPressure, equilibrium[1], -moved, length);
    if (!(liquid.thickness() > 0 && gas.thickness() > 0)) {
      throw failure("loses a phase");
    }
    return new double[] {(liquid.thickness() + gas.thickness()) / height - 1, created / totalMoles};
  }

  /** In a binary mixture, every feed that splits at a pressure gives the same two phases. */
  private void findEquilibrium(double trialPressure) {
    for (int k = 0; k < FEEDS; k++) {
      double feed = k == 0 ? (equilibrium[0] + equilibrium[1]) / 2 : (double) k / FEEDS;
      if (flash.atPressure(trialPressure, new double[] {feed, 1 - feed}, flashMemory, 0)
          && flash.phaseCount() == 2) {
        for (int phase = 0; phase < 2; phase++) {
          double[] c = flash.concentrations(phase);
          equilibrium[phase] = c[0] / (c[0] + c[1]);
        }
        return;
      }
    }
    throw failure("finds no two phases at " + Numbers.brief(trialPressure) + " Pa");
  }

  private RunFailedException failure(String problem) {
    return new RunFailedException(
        "the two-domain reference " + problem + " at t = " + Numbers.brief(time) + " s");
  }
}
