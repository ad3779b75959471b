package traceflow.fluid.solubility;

import static traceflow.fluid.solubility.ComponentTables.AQUEOUS_VISCOSITY;
import static traceflow.fluid.solubility.ComponentTables.GAS_VISCOSITY;
import static traceflow.fluid.solubility.ComponentTables.VOLUME;

import java.util.Arrays;
import traceflow.fluid.Flash;

/**
 * The flash of a {@link SolubilityFluid}. The volume falls strictly as the pressure rises, so a VT
 * flash is a bracketed solve for the pressure, with a {@link TernarySplit} in each iteration.
 */
final class SolubilityFlash implements Flash {
  /** A relative error of the volume that is rounding. */
  private static final double TOLERANCE = 2e-15;

  /** In Pa. At this excess pressure even a trace of gas evaporates all the water. */
  private static final double LEAST_EXCESS = 1e-50;

  private static final int MAX_ITERATIONS = 200;

  private final SolubilityFluid fluid;
  private final int n;
  private final ComponentProperties properties;
  private final TernarySplit split;

  /** By phase that is present. */
  private final double[][] concentrations;

  private final double[] saturations = new double[2];
  private final double[] overall;

  /** By component, the result of {@link TernarySplit#respond}. */
  private final double[][] responses;

  private double total;
  private double excess;
  private double pressure;

  SolubilityFlash(SolubilityFluid fluid) {
    this.fluid = fluid;
    n = fluid.tables.length;
    properties = new ComponentProperties(fluid);
    split = new TernarySplit(fluid, properties);
    concentrations = new double[2][n];
    overall = new double[n];
    responses = new double[n][2];
  }

  /** The pressure and the excess pressure, since neither gives the other without rounding. */
  @Override
  public int warmStartLength() {
    return 2;
  }

  @Override
  public boolean atPressure(double givenPressure, double[] moles, double[] memory, int at) {
    if (!(givenPressure > 0 && givenPressure <= MAX_PRESSURE && setFeed(moles))) {
      return false;
    }
    splitAt(givenPressure - fluid.vapourPressure);
    pressure = givenPressure;
    return storeResults(split.volume, memory, at);
  }

  @Override
  public boolean atVolume(double[] c, double[] memory, int at) {
    if (!setFeed(c)) {
      return false;
    }
    boolean isWarm = memory[at] > 0;
    splitAt(isWarm ? memory[at + 1] : 1e7);
    if (isWarm && Math.abs(split.volume - 1) <= TOLERANCE) {
      pressure = memory[at];
    } else if (!solve()) {
      return false;
    }
    return storeResults(1, memory, at);
  }

  /** Returns whether all of the feed's amounts are positive and finite. */
  private boolean setFeed(double[] moles) {
    total = 0;
    for (int i = 0; i < n; i++) {
      total += moles[i];
    }
    double least = MIN_MOLE_FRACTION * total;
    total = 0;
    for (int i = 0; i < n; i++) {
      split.feed[i] = Math.max(moles[i], least);
      total += split.feed[i];
    }
    return least > 0 && Double.isFinite(total);
  }

  private void splitAt(double newExcess) {
    excess = newExcess;
    pressure = fluid.vapourPressure + excess;
    properties.moveTo(excess);
    split.split(total);
  }

  /**
   * Newton's method for a volume of 1, from the last split. A step that leaves the bracket, or
   * gains too little, gives way to a bisection of the excess pressure's logarithm.
   */
  private boolean solve() {
    if (excess <= LEAST_EXCESS) {
      splitAt(1e7);
    }
    double low = LEAST_EXCESS;
    double high = MAX_PRESSURE - fluid.vapourPressure;
    double lastStep = Double.POSITIVE_INFINITY;
    double stepBefore = lastStep;
    boolean areEndsChecked = false;
    for (int k = 0; k < MAX_ITERATIONS; k++) {
      double error = split.volume - 1;
      if (Math.abs(error) <= TOLERANCE) {
        return true;
      }
      double from = excess;
      low = error > 0 ? from : low;
      high = error > 0 ? high : from;
      // This is the step for the density, which is the more linear in a gas.
      double next = from - error * split.volume / split.linearize();
      if (Math.min(Math.abs(next - from), high - low) <= 2 * Math.ulp(from)) {
        return true;
      }
      if (!(next > low && next < high && relativeStep(from, next) < stepBefore / 2)) {
        if (!areEndsChecked) {
          splitAt(MAX_PRESSURE - fluid.vapourPressure);
          if (split.volume > 1) {
            return false;
          }
          splitAt(0);
          if (split.volume <= 1) {
            return solveVapour();
          }
          areEndsChecked = true;
        }
        next = Math.sqrt(low * high);
      }
      stepBefore = lastStep;
      lastStep = relativeStep(from, next);
      splitAt(next);
    }
    return false;
  }

  private static double relativeStep(double from, double to) {
    return Math.abs(to - from) / Math.min(from, to);
  }

  /** From the split at the vapour pressure. Below it the volume is linear in 1 / p. */
  private boolean solveVapour() {
    double step = (1 - split.volume) / split.linearize();
    splitAt(step * fluid.vapourPressure / (fluid.vapourPressure - step));
    return fluid.vapourPressure > 0 && pressure > 0;
  }

  /** Scales the split to a volume of 1 from this one, and returns whether that is finite. */
  private boolean storeResults(double volume, double[] memory, int at) {
    for (int i = 0; i < n; i++) {
      overall[i] = split.feed[i] / volume;
    }
    for (int phase = split.first; phase <= split.last; phase++) {
      saturations[phase - split.first] =
          split.moles[phase] * split.molarVolumes[phase] / split.volume;
      double density = 1 / split.molarVolumes[phase];
      for (int i = 0; i < n; i++) {
        concentrations[phase - split.first][i] =
            phaseCount() == 1 ? overall[i] : split.fractions[phase][i] * density;
      }
    }
    memory[at] = pressure;
    memory[at + 1] = excess;
    return Double.isFinite(split.volume);
  }

  @Override
  public int phaseCount() {
    return split.last - split.first + 1;
  }

  @Override
  public boolean isLiquid() {
    return split.first == 0 && saturations[0] > 0.5;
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
    return fluid.density(concentrations[phase]);
  }

  /** Dissolved gas leaves the brine's as it is. A gas's is the mean by volume of its components. */
  @Override
  public double viscosity(int phase) {
    double[][] values = properties.values;
    if (split.first + phase == 0) {
      return values[fluid.water()][AQUEOUS_VISCOSITY];
    }
    double sum = 0;
    for (int i = 0; i < n; i++) {
      sum += concentrations[phase][i] * values[i][VOLUME + 1] * values[i][GAS_VISCOSITY];
    }
    return sum;
  }

  private double viscosityChange(int phase, double[] concentrationChanges, double pressureChange) {
    double[][] values = properties.values;
    double[][] slopes = properties.slopes;
    if (split.first + phase == 0) {
      return slopes[fluid.water()][AQUEOUS_VISCOSITY] * pressureChange;
    }
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double slope =
          slopes[i][VOLUME + 1] * values[i][GAS_VISCOSITY]
              + values[i][VOLUME + 1] * slopes[i][GAS_VISCOSITY];
      sum +=
          concentrationChanges[i] * values[i][VOLUME + 1] * values[i][GAS_VISCOSITY]
              + concentrations[phase][i] * slope * pressureChange;
    }
    return sum;
  }

  @Override
  public double pressureDerivatives(double[] derivatives) {
    double bulkModulus = -split.volume / split.linearize();
    for (int i = 0; i < n; i++) {
      split.respond(i, responses[i]);
      derivatives[i] = responses[i][0] * split.volume;
    }
    return bulkModulus;
  }

  @Override
  public void phaseDerivatives(double[][][] derivatives) {
    // The split is of the feed, of which a unit of concentration is split.volume moles.
    for (int j = 0; j < n; j++) {
      if (phaseCount() == 1) {
        Arrays.fill(derivatives[j][0], 0);
        derivatives[j][0][j] = 1;
      } else {
        split.vary(j, responses[j][1], responses[j][0]);
        splitDerivatives(0, derivatives[j][0]);
        splitDerivatives(1, derivatives[j][1]);
      }
      for (int phase = 0; phase < phaseCount(); phase++) {
        derivatives[j][phase][n + 1] =
            viscosityChange(phase, derivatives[j][phase], responses[j][0] * split.volume);
      }
    }
  }

  private void splitDerivatives(int phase, double[] derivatives) {
    double volumeChange = split.molarVolumeChanges[phase];
    double scale = split.volume / split.molarVolumes[phase];
    for (int i = 0; i < n; i++) {
      derivatives[i] =
          scale * (split.fractionChanges[phase][i] - concentrations[phase][i] * volumeChange);
    }
    derivatives[n] =
        split.moleChanges[phase] * split.molarVolumes[phase] + split.moles[phase] * volumeChange;
  }
}
