package traceflow.fluid.solubility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static traceflow.fluid.solubility.Fluids.atBar;
import static traceflow.fluid.solubility.Fluids.fraction;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import traceflow.fluid.Flash;

class SolubilityFlashTest {
  /** The factor on the number of seeded states. */
  private static final int EFFORT = Integer.getInteger("traceflow.flashes", 1);

  private static final SolubilityFluid TERNARY = Fluids.of("H2O CO2 CH4", 40, 0);

  private static final List<SolubilityFluid> FLUIDS =
      List.of(
          TERNARY,
          Fluids.of("H2O CO2", 20, 0),
          Fluids.of("CH4 H2O", 90, 2),
          Fluids.of("CO2 CH4 H2O", 0, 7.2),
          Fluids.of("CH4 CO2 H2O", 30.95, 0),
          Fluids.of("CO2 H2O CH4", 33, 1),
          Fluids.of("H2O CO2 CH4", 160, 0));

  private final Random random = new Random(1);

  private double logUniform(double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }

  /** Each component is absent, a trace or plentiful. */
  private double[] anyMoles(SolubilityFluid fluid) {
    double[] moles = new double[fluid.names().size()];
    Arrays.setAll(
        moles,
        i ->
            List.of(0.0, logUniform(1e-40, 1), logUniform(1e-5, 1))
                .get(Math.min(2, random.nextInt(5))));
    moles[random.nextInt(moles.length)] = 1;
    return moles;
  }

  private static double volume(Flash flash) {
    return 1 / Arrays.stream(flash.overall()).sum();
  }

  /** A plain comparison, which is much faster than AssertJ's. */
  private static void assertClose(double actual, double expected, double bound, double[] state) {
    if (!(Math.abs(actual - expected) <= bound)) {
      assertThat(actual).as(Arrays.toString(state)).isCloseTo(expected, within(bound));
    }
  }

  @Test
  void aVolumeFlashInvertsAPressureFlashFromAnyStart() {
    for (SolubilityFluid fluid : FLUIDS) {
      Flash flash = fluid.newFlash();
      double[] stale = new double[2];
      for (int k = 0; k < 2000 * EFFORT; k++) {
        double pressure = k % 2 == 0 ? logUniform(1e5, 6e7) : logUniform(10, 9e9);
        double[] memory = new double[2];
        assertThat(flash.atPressure(pressure, anyMoles(fluid), memory, 0)).isTrue();
        double[] c = flash.overall().clone();
        double bound = 1e-13 * (pressure + flash.pressureDerivatives(new double[c.length]));
        for (double[] start : List.of(new double[2], stale, memory)) {
          assertThat(flash.atVolume(c, start, 0)).isTrue();
          assertClose(
              flash.pressure(),
              pressure,
              bound + 1e-15 * fluid.vapourPressure * fluid.vapourPressure / pressure,
              c);
          assertPhasesHold(flash, c);
        }
      }
    }
  }

  private static void assertPhasesHold(Flash flash, double[] c) {
    for (int i = 0; i < c.length; i++) {
      double sum = 0;
      for (int phase = 0; phase < flash.phaseCount(); phase++) {
        assertClose(flash.saturation(phase), 0.5, 0.5, c);
        assertClose(Math.signum(flash.concentrations(phase)[i]), 1, 0, c);
        sum += flash.saturation(phase) * flash.concentrations(phase)[i];
      }
      assertClose(sum, c[i], 1e-10 * c[i], c);
    }
  }

  /** Otherwise the rounding of water's volume would be noise of 1e-6 Pa in Newton's method. */
  @Test
  void aVolumeFlashKeepsAPressureThatFitsAlready() {
    for (SolubilityFluid fluid : FLUIDS) {
      Flash flash = fluid.newFlash();
      double[] memory = new double[2];
      for (int k = 0; k < 1000 * EFFORT; k++) {
        double pressure = logUniform(7e5, 6e7);
        flash.atPressure(pressure, anyMoles(fluid), memory, 0);
        double[] c = flash.overall().clone();
        flash.atVolume(c, memory, 0);
        assertClose(flash.pressure(), pressure, 0, c);
      }
    }
  }

  @Test
  void theVolumeFallsStrictlyAsThePressureRises() {
    for (SolubilityFluid fluid : FLUIDS) {
      Flash flash = fluid.newFlash();
      double[] derivatives = new double[fluid.names().size()];
      for (int k = 0; k < 10 * EFFORT; k++) {
        double[] moles = anyMoles(fluid);
        double last = Double.POSITIVE_INFINITY;
        for (double p = logUniform(10, 20); p < 1e10; p *= p > 3e6 && p < 1e7 ? 1.0005 : 1.02) {
          flash.atPressure(p, moles, new double[2], 0);
          if (!(volume(flash) < last && flash.pressureDerivatives(derivatives) > 0)) {
            throw new AssertionError(
                fluid.temperature() + " K, " + p + " Pa, " + Arrays.toString(moles));
          }
          last = volume(flash);
        }
      }
    }
  }

  /** By phase its concentrations, saturation and viscosity, and then the pressure. */
  private static double[] results(Flash flash, double[] c) {
    assertThat(flash.atVolume(c, new double[2], 0)).isTrue();
    DoubleStream.Builder all = DoubleStream.builder();
    for (int phase = 0; phase < flash.phaseCount(); phase++) {
      Arrays.stream(flash.concentrations(phase)).forEach(all);
      all.add(flash.saturation(phase)).add(flash.viscosity(phase));
    }
    return all.add(flash.pressure()).build().toArray();
  }

  @Test
  void derivativesMatchDifferences() {
    SolubilityFluid held = new SolubilityFluid(TERNARY.names(), 313.15, 0, OptionalDouble.of(1e7));
    int[] byPhaseCount = new int[3];
    for (SolubilityFluid fluid :
        List.of(held, TERNARY, FLUIDS.get(1), FLUIDS.get(2), FLUIDS.get(6))) {
      Flash flash = fluid.newFlash();
      int n = fluid.names().size();
      for (int k = 0; k < 100 * EFFORT; k++) {
        double[] moles = DoubleStream.generate(() -> logUniform(1e-4, 1)).limit(n).toArray();
        flash.atPressure(logUniform(1e5, 2e8), moles, new double[2], 0);
        byPhaseCount[flash.phaseCount()]++;
        assertDerivativesMatch(flash, n);
      }
    }
    assertThat(Math.min(byPhaseCount[1], byPhaseCount[2])).isGreaterThan(50);
  }

  /** The derivatives are those after a PT flash, whose moles do not fill a unit volume. */
  private static void assertDerivativesMatch(Flash flash, int n) {
    double[] c = flash.overall().clone();
    double[] ofPressure = new double[n];
    double[][][] ofPhases = new double[n][2][n + 2];
    double modulus = flash.pressureDerivatives(ofPressure);
    flash.phaseDerivatives(ofPhases);
    double sum = 0;
    for (int j = 0; j < n; j++) {
      sum += c[j] * ofPressure[j];
      double step = 1e-6 * Math.min(c[j], flash.pressure() / Math.abs(ofPressure[j]));
      double[] moved = c.clone();
      moved[j] = c[j] + step;
      double[] above = results(flash, moved);
      moved[j] = c[j] - step;
      double[] below = results(flash, moved);
      for (int k = 0; k < above.length; k++) {
        double exact =
            k == above.length - 1 ? ofPressure[j] : ofPhases[j][k / (n + 2)][k % (n + 2)];
        // The volume's rounding leaves the pressure uncertain. A saturation is rounded as a part of
        // 1, and a concentration as a part of its phase's.
        int row = k % (n + 2);
        double whole =
            k == above.length - 1 || row > n
                ? 0
                : row == n ? 10 : Arrays.stream(above, k - row, k - row + n).sum();
        double noise = 1e-14 * (1 + modulus / flash.pressure()) * above[k] + 1e-15 * whole;
        double change = above[k] - below[k];
        assertClose(2 * step * exact, change, 1e-4 * Math.abs(change) + noise, c);
      }
    }
    assertClose(modulus, sum, 1e-9 * modulus, c);
  }

  /** Both gases keep their binary equilibrium ratios, and the tie line passes through the feed. */
  @Test
  void theTernarySplitInterpolatesTheBinaryOnes() {
    Flash both = atBar(TERNARY, 100, 5, 2, 1);
    double weights = 0;
    for (int gas = 1; gas <= 2; gas++) {
      Flash alone = atBar(Fluids.of("H2O " + TERNARY.names().get(gas), 40, 0), 100, 1, 1);
      double weight = fraction(both, 0, gas) / fraction(alone, 0, 1);
      assertThat(fraction(both, 1, gas) / fraction(alone, 1, 1)).isCloseTo(weight, within(1e-14));
      weights += weight;
      Flash absent = atBar(TERNARY, 100, 1, 2 - gas, gas - 1);
      assertThat(absent.saturation(0)).isCloseTo(alone.saturation(0), within(1e-14));
      assertThat(absent.density(1)).isCloseTo(alone.density(1), within(1e-11));
    }
    assertThat(weights).isCloseTo(1, within(1e-14));
    assertPhasesHold(both, both.overall());
  }

  @Test
  void aPhaseVanishesContinuouslyAtEitherBoundary() {
    Flash split = atBar(TERNARY, 100, 5, 2, 1);
    for (int phase = 0; phase < 2; phase++) {
      for (double other : new double[] {-1e-12, 0, 1e-12}) {
        double[] c = new double[3];
        for (int i = 0; i < 3; i++) {
          c[i] =
              (1 - other) * split.concentrations(phase)[i]
                  + other * split.concentrations(1 - phase)[i];
        }
        Flash flash = TERNARY.newFlash();
        assertThat(flash.atVolume(c, new double[2], 0)).isTrue();
        assertThat(flash.pressure()).isCloseTo(1e7, within(0.1));
        assertThat(flash.isLiquid()).isEqualTo(phase == 0);
        if (other != 0) {
          assertThat(flash.phaseCount()).isEqualTo(other > 0 ? 2 : 1);
        }
        assertPhasesHold(flash, c);
      }
    }
  }

  /** Steam tables give 7385 Pa at 40 C. */
  @Test
  void waterThatDoesNotFillTheVolumeBoils() {
    Flash flash = TERNARY.newFlash();
    double[] c = {30_000, 0, 0};
    assertThat(flash.atVolume(c, new double[2], 0)).isTrue();
    assertThat(flash.pressure()).isCloseTo(7385, withinPercentage(1));
    assertThat(flash.saturation(0)).isCloseTo(30_000 * 0.018015 / 992.2, within(1e-3));
    double[] ofPressure = new double[3];
    double[][][] ofPhases = new double[3][2][5];
    flash.pressureDerivatives(ofPressure);
    flash.phaseDerivatives(ofPhases);
    assertThat(ofPhases[0][0][3]).isCloseTo(0.018015 / 992.2, withinPercentage(0.1));
    double boiling = flash.pressure();
    flash.atVolume(new double[] {30_000, 0, 1e-5}, new double[2], 0);
    assertThat(ofPressure[2])
        .isCloseTo((flash.pressure() - boiling) / 1e-5, withinPercentage(0.01));
  }

  @Test
  void aStateWithoutMeaningFails() {
    Flash flash = TERNARY.newFlash();
    for (double water : new double[] {0, -1, 1e6, Double.NaN, Double.POSITIVE_INFINITY}) {
      assertThat(flash.atVolume(new double[] {water, 0, 0}, new double[2], 0)).isFalse();
    }
    for (double pressure : new double[] {0, -1, 2e10, Double.NaN}) {
      assertThat(flash.atPressure(pressure, new double[] {1, 1, 1}, new double[2], 0)).isFalse();
    }
  }

  @Test
  void aFlashAllocatesNothing() {
    Flash flash = TERNARY.newFlash();
    double[] c = {30_000, 3000, 1000};
    double[] memory = new double[2];
    double[] ofPressure = new double[3];
    double[][][] ofPhases = new double[3][2][5];
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int k = 0; k < 2000; k++) {
      flash.atPressure(TERNARY.gasDensity(1, 1e5 * (1 + k)) * 1e3, c, memory, 0);
      flash.atVolume(c, memory, 0);
      flash.pressureDerivatives(ofPressure);
      flash.phaseDerivatives(ofPhases);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(2000);
  }
}
