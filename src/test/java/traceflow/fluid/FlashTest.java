package traceflow.fluid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FlashTest {
  /** A mixture at a pressure in Pa, with the overall mole fractions z. */
  record State(Mixture mixture, double pressure, double[] z) {
    @Override
    public String toString() {
      return mixture.temperature() + " K, " + pressure + " Pa, " + Arrays.toString(z);
    }
  }

  static Flash atPressure(State state) {
    Flash flash = new EosFlash(state.mixture());
    if (!flash.atPressure(state.pressure(), state.z(), new double[flash.warmStartLength()], 0)) {
      throw new AssertionError("no flash at " + state);
    }
    return flash;
  }

  private static Flash atVolume(Mixture mixture, double... c) {
    Flash flash = new EosFlash(mixture);
    if (!flash.atVolume(c, new double[flash.warmStartLength()], 0)) {
      throw new AssertionError(
          "no flash at " + mixture.temperature() + " K, " + Arrays.toString(c));
    }
    return flash;
  }

  static double[] fractions(double[] moles) {
    double total = Arrays.stream(moles).sum();
    return Arrays.stream(moles).map(part -> part / total).toArray();
  }

  static State random(String fluid, SplittableRandom random) {
    double fraction =
        random.nextInt(20) == 0 ? Math.pow(10, -random.nextDouble(12)) : random.nextDouble();
    double x = random.nextBoolean() ? fraction : 1 - fraction;
    double pressure =
        random.nextInt(4) == 0
            ? Math.pow(10, random.nextDouble(-2.5, 0.7))
            : random.nextDouble(0.05, 1);
    return switch (fluid) {
      case "C1-C3" ->
          new State(
              Mixtures.methanePropane(random.nextDouble(230, 400)),
              11e6 * pressure,
              new double[] {x, 1 - x});
      case "CO2-C3" ->
          new State(
              Mixtures.carbonDioxidePropane(random.nextDouble(280, 350)),
              6.8e6 * pressure,
              new double[] {x, 1 - x});
      default -> {
        double[] oil =
            fractions(
                Arrays.stream(Mixtures.OIL)
                    .map(part -> part * Math.exp(random.nextDouble(-0.7, 0.7)))
                    .toArray());
        yield new State(
            Mixtures.oil(random.nextDouble(380, 600)),
            6e7 * pressure,
            IntStream.range(0, 8).mapToDouble(i -> (1 - x) * oil[i] + (i == 0 ? x : 0)).toArray());
      }
    };
  }

  /**
   * Approaches a critical point, by raising the pressure while moving to the midpoint of each tie
   * line.
   */
  static State nearCritical(State start, SplittableRandom random) {
    State state = start;
    double step = start.pressure();
    for (int left = random.nextInt(8, 20); left > 0; left--) {
      Flash flash = atPressure(state);
      double[] first = fractions(flash.concentrations(0));
      double[] second = fractions(flash.concentrations(1));
      State next =
          new State(
              state.mixture(),
              state.pressure() + step,
              IntStream.range(0, first.length)
                  .mapToDouble(i -> (first[i] + second[i]) / 2)
                  .toArray());
      boolean isSplit = atPressure(next).phaseCount() == 2;
      state = isSplit ? next : state;
      step *= isSplit ? 1 : 0.5;
    }
    return state;
  }

  @ParameterizedTest
  @ValueSource(doubles = {2760, 5000, 10_000, 19_400})
  void carbonDioxideAt280KHasThePublishedSaturationState(double concentration) {
    Flash flash = atVolume(Mixtures.carbonDioxide(280), concentration);
    assertThat(flash.pressure()).isCloseTo(4.1318e6, within(50.0));
    assertThat(flash.density(0)).isCloseTo(853.8, within(0.05));
    assertThat(flash.density(1)).isCloseTo(121.4, within(0.05));
    assertThat(flash.pressureDerivatives(new double[1])).isCloseTo(0, within(1e-3));
  }

  @ParameterizedTest
  @CsvSource({"C1-C3, 40000", "CO2-C3, 35000", "oil, 30000"})
  void ptAndVtFlashesAgree(String fluid, int count) {
    SplittableRandom random = new SplittableRandom(1);
    int splits = 0;
    int nearlyCritical = 0;
    for (int k = 0; k < count * Integer.getInteger("traceflow.fuzz", 1); k++) {
      State state = random(fluid, random);
      state =
          k % 10 == 0 && atPressure(state).phaseCount() == 2 ? nearCritical(state, random) : state;
      Flash given = atPressure(state);
      Flash found = atVolume(state.mixture(), given.overall());
      double error =
          found.phaseCount() == given.phaseCount()
              ? Math.abs(found.pressure() / state.pressure() - 1)
              : 1;
      for (int phase = 0; phase < given.phaseCount(); phase++) {
        error = Math.max(error, Math.abs(found.saturation(phase) - given.saturation(phase)));
        for (int i = 0; i < state.z().length; i++) {
          error =
              Math.max(
                  error,
                  Math.abs(found.concentrations(phase)[i] / given.concentrations(phase)[i] - 1));
        }
      }
      if (!(error < 1e-7)) {
        throw new AssertionError("they differ by " + error + " at " + state);
      }
      splits += given.phaseCount() - 1;
      nearlyCritical +=
          given.phaseCount() == 2 && given.density(0) < 1.1 * given.density(1) ? 1 : 0;
    }
    assertThat(splits).isGreaterThan(count / 10);
    assertThat(nearlyCritical).isGreaterThan(20);
  }

  /** Phases have equal fugacities, and no composition lies below their tangent plane. */
  @ParameterizedTest
  @ValueSource(strings = {"C1-C3", "CO2-C3", "oil"})
  void theResultMinimizesTheGibbsEnergyOfTheTextbookEquation(String fluid) {
    SplittableRandom random = new SplittableRandom(2);
    for (int k = 0; k < 150; k++) {
      State state = random(fluid, random);
      Flash flash = atPressure(state);
      TextbookEquation equation = new TextbookEquation(state.mixture());
      double[] plane = equation.fugacities(state.pressure(), fractions(flash.concentrations(0)));
      assertThat(
              equation.fugacities(
                  state.pressure(), fractions(flash.concentrations(flash.phaseCount() - 1))))
          .as("%s", state)
          .containsExactly(plane, within(1e-7));
      for (int trial = 0; trial < 60; trial++) {
        double[] x = random(fluid, random).z();
        assertThat(Mixture.dot(x, equation.fugacities(state.pressure(), x)) - Mixture.dot(x, plane))
            .as("%s", state)
            .isGreaterThan(-1e-8);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"C1-C3", "CO2-C3", "oil"})
  void compressibilityAndPartialVolumesMatchDifferences(String fluid) {
    SplittableRandom random = new SplittableRandom(3);
    for (int k = 0; k < 300; k++) {
      State state = random(fluid, random);
      int n = state.z().length;
      double[] derivatives = new double[n];
      double modulus = atPressure(state).pressureDerivatives(derivatives);
      double volume = volume(state, 0, 0, 0);
      double h = 1e-6;
      if (Arrays.stream(state.z()).allMatch(z -> z > 100 * h)) {
        assertThat(
                (volume(state, -h, 0, 0) - volume(state, h, 0, 0))
                    / (2 * h * state.pressure() * volume))
            .as("%s", state)
            .isCloseTo(1 / modulus, withinPercentage(1e-2));
        for (int i = 0; i < n; i++) {
          assertThat((volume(state, 0, i, h / 10) - volume(state, 0, i, -h / 10)) / (h / 5))
              .as("%s", state)
              .isCloseTo(
                  derivatives[i] / modulus,
                  within(1e-4 * (volume + Math.abs(derivatives[i] / modulus))));
        }
      }
    }
  }

  /**
   * The volume of one mole, after raising the pressure by a fraction and adding some moles of one
   * component.
   */
  private static double volume(State state, double pressureIncrease, int component, double added) {
    double[] moles = state.z().clone();
    moles[component] += added;
    return (1 + added)
        / Arrays.stream(
                atPressure(
                        new State(
                            state.mixture(), state.pressure() * (1 + pressureIncrease), moles))
                    .overall())
            .sum();
  }

  /**
   * Warm starts and skipped stability analyses change no result, and the flash allocates nothing.
   */
  @ParameterizedTest
  @ValueSource(strings = {"C1-C3", "CO2-C3", "oil"})
  void aWarmStartGivesTheResultOfAColdStart(String fluid) {
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    SplittableRandom random = new SplittableRandom(4);
    int allocating = 0;
    for (int path = 0; path < 60; path++) {
      State from = random(fluid, random);
      State to = random(fluid, random);
      Flash flash = new EosFlash(from.mixture());
      double[] memory = new double[2 * flash.warmStartLength()];
      for (int k = 0; k <= 200; k++) {
        double fraction = k / 200.0;
        State state =
            new State(
                from.mixture(),
                from.pressure() + fraction * (to.pressure() - from.pressure()),
                IntStream.range(0, from.z().length)
                    .mapToDouble(i -> (1 - fraction) * from.z()[i] + fraction * to.z()[i])
                    .toArray());
        Flash fresh = atPressure(state);
        long before = threads.getCurrentThreadAllocatedBytes();
        double error =
            flash.atPressure(state.pressure(), state.z(), memory, 0)
                ? Math.abs(flash.saturation(0) - fresh.saturation(0))
                : 1;
        error +=
            flash.atVolume(fresh.overall(), memory, flash.warmStartLength())
                ? Math.abs(flash.saturation(0) - fresh.saturation(0))
                : 1;
        allocating += threads.getCurrentThreadAllocatedBytes() > before ? 1 : 0;
        if (!(error < 1e-7)) {
          throw new AssertionError("they differ by " + error + " at " + state);
        }
      }
    }
    assertThat(allocating).isLessThan(10);
  }

  /** Nitrogen at 1 bar and 300 K has about 17.9 uPa s. */
  @Test
  void aGasHasItsKnownViscosity() {
    Mixture nitrogen =
        new Mixture(List.of(KnownComponents.named("N2").orElseThrow()), new double[1][1], 300);
    assertThat(atPressure(new State(nitrogen, 1e5, new double[] {1})).viscosity(0))
        .isCloseTo(17.9e-6, withinPercentage(5));
  }

  /**
   * The figures are CoolProp 7.1.0's. At its densities only the correlation is on trial; at its
   * pressures the equation of state is too.
   */
  @ParameterizedTest
  @CsvSource({
    "CO2, 20, 100, 856.3, 82.52",
    "CO2, 40, 100, 628.6, 47.65",
    "CO2, 50, 100, 384.3, 27.79",
    "CO2, 50, 200, 784.3, 69.45",
    "CO2, 100, 300, 661.9, 54.12",
    "C1, 20, 200, 162.2, 19.31",
    "C1, 50, 300, 189.2, 23.03",
    "C1, 100, 400, 190.7, 24.93"
  })
  /**
   * The reference values are from CoolProp 7.1.0. At its densities only the correlation is tested;
   * at its pressures the equation of state is tested too.
   */
  void aDenseFluidHasItsKnownViscosity(
      String name, double celsius, double bar, double density, double microPascalSeconds) {
    Component component = KnownComponents.named(name).orElseThrow();
    Mixture fluid = new Mixture(List.of(component), new double[1][1], 273.15 + celsius);
    assertThat(1e6 * fluid.viscosity(new double[] {density / component.molarMass()}))
        .isCloseTo(microPascalSeconds, withinPercentage(9));
    assertThat(1e6 * atPressure(new State(fluid, 1e5 * bar, new double[] {1})).viscosity(0))
        .isCloseTo(microPascalSeconds, withinPercentage(13));
  }

  @Test
  void aVapourIsRetestedAfterAStableLiquidAtTheSamePressure() {
    Flash flash = new EosFlash(Mixtures.carbonDioxide(280));
    double[] memory = new double[flash.warmStartLength()];
    assertThat(flash.atPressure(5.02e6, new double[] {1}, memory, 0)).isTrue();
    assertThat(flash.atVolume(new double[] {5100}, memory, 0)).isTrue();
    assertThat(flash.phaseCount()).isEqualTo(2);
  }
}
