package traceflow.fluid;

import java.util.Arrays;

/**
 * Finds the equilibrium of a mixture, in one phase or two. Each thread needs its own, and it
 * allocates nothing.
 *
 * <p>A caller that follows a state as it changes keeps {@link #memoryWidth} numbers for it, at
 * first zero. A split then starts from the last one, and a single phase is tested again only once
 * it has moved by a share of its distance from a critical point.
 */
public final class Flash {
  /** In Pa: where the range of the equation ends. */
  public static final double MAX_PRESSURE = 1e10;

  /** An absent component counts as this share, so that it has a potential and a partial volume. */
  public static final double TRACE = 1e-40;

  /** The share of its margin by which a stable state's fractions and pressure may move untested. */
  private static final double WINDOW = 0.1;

  /**
   * A fraction above this must not double untested, since a little of a heavy component makes dew.
   */
  private static final double SMALL = 1e-8;

  private final Mixture mixture;
  private final int n;
  private final Phase feed;
  private final Stability stability;
  private final Split split;

  /** By phase, the denser first: its true concentrations and share of the volume. */
  private final double[][] concentrations;

  private final double[] saturations = new double[2];
  private final double[] overall;
  private int phaseCount;

  /** Whether the split has the lighter phase first. */
  private boolean isSwapped;

  private double pressure;

  /** The true volume of the feed's unit one, and the equation's after the split. */
  private double trueVolume;

  private double ownVolume;

  public Flash(Mixture mixture) {
    this.mixture = mixture;
    n = mixture.n;
    feed = new Phase(mixture);
    stability = new Stability(mixture, feed);
    split = new Split(mixture);
    concentrations = new double[2][n];
    overall = new double[n];
  }

  /**
   * The count of phases comes first. Two phases leave their concentrations and the first's share;
   * one leaves the nearest trial phase, and the fractions, pressure, margin and density of its last
   * whole test.
   */
  public int memoryWidth() {
    return 2 * n + 4;
  }

  /**
   * At concentrations in mol/m3. False if they are outside the equation's range, or no equilibrium
   * is found.
   */
  public boolean atVolume(double[] c, double[] memory, int at) {
    load(c, 1 / (1 + Mixture.dot(mixture.shifts, c)));
    return feed.evaluate() && settle(Double.NaN, memory, at);
  }

  /** At a pressure in Pa, for moles in any amount. */
  public boolean atPressure(double given, double[] moles, double[] memory, int at) {
    load(moles, 1);
    return given > 0
        && given <= MAX_PRESSURE
        && feed.scaleTo(given / mixture.rt, Phase.Root.STABLE)
        && settle(given / mixture.rt, memory, at);
  }

  private void load(double[] moles, double factor) {
    double total = 0;
    for (int i = 0; i < n; i++) {
      total += moles[i];
    }
    for (int i = 0; i < n; i++) {
      feed.c[i] = factor * Math.max(moles[i], TRACE * total);
    }
  }

  private boolean settle(double given, double[] memory, int at) {
    boolean isSplit = memory[at] == 2 && split.like(feed.c, memory, at + 1, given);
    if (!isSplit && isUnstable(memory, at)) {
      isSplit = split.from(feed, stability.best, stability.distance, given);
      if (!isSplit) {
        memory[at] = 0;
        return false;
      }
    }
    phaseCount = isSplit ? 2 : 1;
    memory[at] = phaseCount;
    publish(given);
    if (isSplit) {
      System.arraycopy(split.phases[0].c, 0, memory, at + 1, n);
      System.arraycopy(split.phases[1].c, 0, memory, at + 1 + n, n);
      memory[at + 1 + 2 * n] = split.amounts[0][n] / ownVolume;
    }
    return true;
  }

  private boolean isUnstable(double[] memory, int at) {
    if (memory[at] == 1 && isNearLastTest(memory, at + 1 + n)) {
      if (memory[at + 1] == 0) {
        return false;
      }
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
    double window = WINDOW * memory[at + n + 1];
    // A liquid and a vapour can have one pressure.
    boolean near =
        Math.abs(feed.pressure - memory[at + n]) < window * memory[at + n]
            && Math.abs(feed.total - memory[at + n + 2]) < WINDOW * feed.total;
    for (int i = 0; i < n; i++) {
      double fraction = feed.c[i] / feed.total;
      near &=
          Math.abs(Math.sqrt(fraction) - Math.sqrt(memory[at + i])) < window / 2
              && fraction < 2 * memory[at + i] + SMALL;
    }
    return near;
  }

  private void publish(double given) {
    ownVolume = phaseCount == 1 ? 1 : split.amounts[0][n] + split.amounts[1][n];
    trueVolume = ownVolume - Mixture.dot(mixture.shifts, feed.c);
    // A gas gives its pressure with more digits than a liquid.
    Phase lighter =
        phaseCount == 1
            ? feed
            : split.phases[split.phases[0].packing < split.phases[1].packing ? 0 : 1];
    pressure = mixture.rt * (Double.isNaN(given) ? lighter.pressure : given);
    for (int k = 0; k < phaseCount; k++) {
      double[] own = phaseCount == 1 ? feed.c : split.phases[k].c;
      double shrunk = 1 - Mixture.dot(mixture.shifts, own);
      saturations[k] = phaseCount == 1 ? 1 : split.amounts[k][n] * shrunk / trueVolume;
      for (int i = 0; i < n; i++) {
        concentrations[k][i] = own[i] / shrunk;
      }
    }
    for (int i = 0; i < n; i++) {
      overall[i] = feed.c[i] / trueVolume;
    }
    isSwapped = phaseCount == 2 && density(0) < density(1);
    if (isSwapped) {
      double[] lightest = concentrations[0];
      concentrations[0] = concentrations[1];
      concentrations[1] = lightest;
      double share = saturations[0];
      saturations[0] = saturations[1];
      saturations[1] = share;
    }
  }

  public int phaseCount() {
    return phaseCount;
  }

  /** In Pa. */
  public double pressure() {
    return pressure;
  }

  /** A phase's share of the volume; phase 0 is the denser. */
  public double saturation(int phase) {
    return saturations[phase];
  }

  /** In mol/m3, in an array that the next flash overwrites. */
  public double[] concentrations(int phase) {
    return concentrations[phase];
  }

  /** The same for both phases together. */
  public double[] overall() {
    return overall;
  }

  /** In kg/m3. */
  public double density(int phase) {
    return mixture.density(concentrations[phase]);
  }

  /** In Pa s. */
  public double viscosity(int phase) {
    return mixture.viscosity(concentrations[phase]);
  }

  /**
   * Sets the slopes of the pressure by the overall concentrations, with the phases in equilibrium,
   * and returns the bulk modulus sum_i c_i dp/dc_i. One over that is the compressibility, and a
   * slope over it is a partial molar volume. All vanish where a pure substance has two phases.
   */
  public double pressureDerivatives(double[] slopes) {
    if (phaseCount == 1) {
      feed.curve();
      System.arraycopy(feed.slopes, 0, slopes, 0, n);
    } else {
      split.pressureSlopes(slopes);
    }
    // A mole that is added brings its shift, and the pressure depends on moles over volume alone.
    double byVolume = -Mixture.dot(slopes, feed.c) / ownVolume;
    for (int i = 0; i < n; i++) {
      slopes[i] = mixture.rt * trueVolume * (slopes[i] + byVolume * mixture.shifts[i]);
    }
    return Mixture.dot(slopes, overall);
  }

  /**
   * Sets, by phase, the slopes of its concentrations and then of its saturation by one overall
   * concentration. Follows {@link #pressureDerivatives}.
   */
  public void phaseDerivatives(int component, double[][] slopes) {
    if (phaseCount == 1) {
      Arrays.fill(slopes[0], 0);
      slopes[0][component] = 1;
      return;
    }
    split.amountSlopes(component, mixture.shifts[component], slopes);
    if (isSwapped) {
      double[] lighter = slopes[0];
      slopes[0] = slopes[1];
      slopes[1] = lighter;
    }
    for (int phase = 0; phase < 2; phase++) {
      double[] own = slopes[phase];
      own[n] -= Mixture.dot(mixture.shifts, own);
      for (int i = 0; i < n; i++) {
        own[i] = (own[i] - concentrations[phase][i] * own[n]) / saturations[phase];
      }
    }
  }
}
