package traceflow.fluid;

import java.util.Arrays;

/**
 * The flash by an equation of state. Phase 0 is the denser. With a warm start, a phase split starts
 * from the previous one, and a single phase skips the full stability analysis until its state has
 * changed enough.
 */
public final class EosFlash implements Flash {
  private final FlashSettings.Retest retest;

  private final Mixture mixture;
  private final int n;
  private final PengRobinsonPhase feed;
  private final StabilityAnalysis stability;
  private final PhaseSplit split;

  /** The concentrations of each phase after the volume shift, the denser phase first. */
  private final double[][] concentrations;

  private final double[] saturations = new double[2];
  private final double[] densities = new double[2];
  private final double[] overall;
  private final double[] viscosityDerivatives;
  private int phaseCount;

  /** Whether {@link #split} holds the phases in the opposite order, the lighter first. */
  private boolean isSwapped;

  private double pressure;

  /** The volume, after the volume shift, of the feed's moles. */
  private double shiftedVolume;

  /** Their unshifted volume at equilibrium. It differs from 1 after a split at a given pressure. */
  private double unshiftedVolume;

  public EosFlash(Mixture mixture) {
    this.mixture = mixture;
    n = mixture.n;
    feed = new PengRobinsonPhase(mixture);
    FlashSettings settings = FlashSettings.DEFAULT;
    retest = settings.retest();
    stability = new StabilityAnalysis(mixture, feed, settings);
    split = new PhaseSplit(mixture, settings);
    concentrations = new double[2][n];
    overall = new double[n];
    viscosityDerivatives = new double[n];
  }

  /**
   * The length of one state's warm-start data. The number of phases comes first. For two phases,
   * their concentrations and the volume fraction of the first follow. For one phase, the best trial
   * phase follows, and then the mole fractions, pressure, stability margin and total concentration
   * at the last full stability analysis.
   */
  @Override
  public int warmStartLength() {
    return 2 * n + 4;
  }

  @Override
  public boolean atVolume(double[] c, double[] memory, int at) {
    return setFeed(c, 1 / (1 + Mixture.dot(mixture.shifts, c)))
        && feed.evaluatePressure()
        && equilibrate(Double.NaN, memory, at);
  }

  @Override
  public boolean atPressure(double givenPressure, double[] moles, double[] memory, int at) {
    return givenPressure > 0
        && givenPressure <= MAX_PRESSURE
        && setFeed(moles, 1)
        && equilibrate(givenPressure / mixture.rt, memory, at);
  }

  /** Returns whether all of the feed's amounts are positive and finite. */
  private boolean setFeed(double[] moles, double factor) {
    double total = 0;
    for (int i = 0; i < n; i++) {
      total += moles[i];
    }
    double least = MIN_MOLE_FRACTION * total;
    for (int i = 0; i < n; i++) {
      feed.c[i] = factor * (moles[i] > least ? moles[i] : least);
    }
    return factor * least > 0 && Double.isFinite(factor * total);
  }

  /** Flashes the feed. The pressure is over R T, or NaN for a VT flash. */
  private boolean equilibrate(double givenPressure, double[] memory, int at) {
    boolean isSplit =
        memory[at] == 2 && split.fromEarlierSplit(feed.c, memory, at + 1, givenPressure);
    // A split from an earlier one needs only the feed's moles, and not its density as one phase.
    if (!isSplit
        && !Double.isNaN(givenPressure)
        && !feed.scaleToPressure(givenPressure, PengRobinsonPhase.Root.STABLE)) {
      return false;
    }
    if (!isSplit && isUnstable(memory, at)) {
      isSplit = split.fromTrialPhase(feed, stability.best, stability.distance, givenPressure);
      if (!isSplit) {
        memory[at] = 0;
        return false;
      }
    }
    phaseCount = isSplit ? 2 : 1;
    memory[at] = phaseCount;
    storeResults(givenPressure);
    if (isSplit) {
      System.arraycopy(split.phases[0].c, 0, memory, at + 1, n);
      System.arraycopy(split.phases[1].c, 0, memory, at + 1 + n, n);
      memory[at + 1 + 2 * n] = split.amounts[0][n] / unshiftedVolume;
    }
    return true;
  }

  /**
   * Analyses the feed's stability. Close to the last full analysis, only its best trial phase is
   * tried, if it had one.
   */
  private boolean isUnstable(double[] memory, int at) {
    boolean isNear = memory[at] == 1 && isNearLastTest(memory, at + 1 + n);
    if (isNear && memory[at + 1] == 0) {
      return false;
    }
    feed.evaluatePotentials();
    if (isNear) {
      boolean unstable = stability.isUnstableNear(memory, at + 1);
      System.arraycopy(stability.best, 0, memory, at + 1, n);
      return unstable;
    }
    if (stability.isUnstable()) {
      return true;
    }
    System.arraycopy(stability.best, 0, memory, at + 1, n);
    for (int i = 0; i < n; i++) {
      memory[at + 1 + n + i] = feed.c[i] / feed.total;
    }
    memory[at + 1 + 2 * n] = feed.pressure;
    memory[at + 2 + 2 * n] = stability.margin();
    memory[at + 3 + 2 * n] = feed.total;
    return false;
  }

  private boolean isNearLastTest(double[] memory, int at) {
    double window = retest.window() * memory[at + n + 1];
    // Compare the total concentration too, since a liquid and a vapour can have the same pressure.
    boolean near =
        Math.abs(feed.pressure - memory[at + n]) < window * memory[at + n]
            && Math.abs(feed.total - memory[at + n + 2]) < retest.window() * feed.total;
    double perTotal = 1 / feed.total;
    for (int i = 0; i < n; i++) {
      double fraction = feed.c[i] * perTotal;
      near &=
          Math.abs(Math.sqrt(fraction) - Math.sqrt(memory[at + i])) < window / 2
              && fraction < 2 * memory[at + i] + retest.negligibleFraction();
    }
    return near;
  }

  /**
   * Converts the equilibrium to SI units, applies the volume shift, and puts the denser phase
   * first.
   */
  private void storeResults(double givenPressure) {
    unshiftedVolume = phaseCount == 1 ? 1 : split.amounts[0][n] + split.amounts[1][n];
    shiftedVolume = unshiftedVolume - Mixture.dot(mixture.shifts, feed.c);
    // Take the pressure of the lighter phase: a liquid's is a small difference of large terms.
    PengRobinsonPhase lighter =
        phaseCount == 1
            ? feed
            : split
                .phases[
                split.phases[0].covolumeFraction < split.phases[1].covolumeFraction ? 0 : 1];
    pressure = mixture.rt * (Double.isNaN(givenPressure) ? lighter.pressure : givenPressure);
    for (int k = 0; k < phaseCount; k++) {
      double[] values = phaseCount == 1 ? feed.c : split.phases[k].c;
      double volumeRatio = 1 - Mixture.dot(mixture.shifts, values);
      saturations[k] = phaseCount == 1 ? 1 : split.amounts[k][n] * volumeRatio / shiftedVolume;
      scale(1 / volumeRatio, values, concentrations[k]);
      densities[k] = mixture.density(concentrations[k]);
    }
    scale(1 / shiftedVolume, feed.c, overall);
    isSwapped = phaseCount == 2 && densities[0] < densities[1];
    if (isSwapped) {
      double[] lightest = concentrations[0];
      concentrations[0] = concentrations[1];
      concentrations[1] = lightest;
      swap(saturations);
      swap(densities);
    }
  }

  private static void scale(double factor, double[] values, double[] scaled) {
    for (int i = 0; i < values.length; i++) {
      scaled[i] = factor * values[i];
    }
  }

  private static void swap(double[] pair) {
    double first = pair[0];
    pair[0] = pair[1];
    pair[1] = first;
  }

  @Override
  public int phaseCount() {
    return phaseCount;
  }

  @Override
  public boolean isLiquid() {
    return mixture.isLiquid(overall);
  }

  @Override
  public double pressure() {
    return pressure;
  }

  @Override
  public double saturation(int phase) {
    return saturations[phase];
  }

  @Override
  public double[] concentrations(int phase) {
    return concentrations[phase];
  }

  @Override
  public double[] overall() {
    return overall;
  }

  @Override
  public double density(int phase) {
    return densities[phase];
  }

  @Override
  public double viscosity(int phase) {
    return mixture.viscosity(concentrations[phase]);
  }

  @Override
  public double pressureDerivatives(double[] derivatives) {
    if (phaseCount == 1) {
      feed.evaluatePressureDerivatives();
      System.arraycopy(feed.pressureDerivatives, 0, derivatives, 0, n);
    } else {
      split.pressureDerivatives(derivatives);
    }
    // At a fixed shifted volume, a mole of component i adds s_i b_i to the unshifted volume V. The
    // pressure depends only on the ratios N_i / V, so dp/dV = -sum_i N_i (dp/dN_i) / V.
    double dpdV = -Mixture.dot(derivatives, feed.c) / unshiftedVolume;
    for (int i = 0; i < n; i++) {
      derivatives[i] = mixture.rt * shiftedVolume * (derivatives[i] + dpdV * mixture.shifts[i]);
    }
    return Mixture.dot(derivatives, overall);
  }

  @Override
  public void phaseDerivatives(double[][][] derivatives) {
    for (int component = 0; component < n; component++) {
      amountDerivatives(component, derivatives[component]);
    }
    for (int phase = 0; phase < phaseCount; phase++) {
      mixture.viscosity(concentrations[phase], viscosityDerivatives);
      for (double[][] byComponent : derivatives) {
        byComponent[phase][n + 1] = Mixture.dot(viscosityDerivatives, byComponent[phase]);
      }
    }
  }

  /** It may exchange the two rows of the array. */
  private void amountDerivatives(int component, double[][] derivatives) {
    if (phaseCount == 1) {
      Arrays.fill(derivatives[0], 0);
      derivatives[0][component] = 1;
      return;
    }
    split.amountDerivatives(component, mixture.shifts[component], derivatives);
    if (isSwapped) {
      double[] lighter = derivatives[0];
      derivatives[0] = derivatives[1];
      derivatives[1] = lighter;
    }
    for (int phase = 0; phase < 2; phase++) {
      double[] values = derivatives[phase];
      values[n] -= Mixture.dot(mixture.shifts, values);
      double inverse = 1 / saturations[phase];
      for (int i = 0; i < n; i++) {
        values[i] = (values[i] - concentrations[phase][i] * values[n]) * inverse;
      }
    }
  }
}
