package traceflow.fluid;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.fluid.FlashTest.State;

/**
 * Walks from one phase across a phase boundary, in steps of every size. A flash that remembers the
 * walk may skip or shorten its stability analyses, and must find each second phase that a full
 * analysis finds. Every other walk crosses beside a critical point.
 */
class SkippedStabilityTest {
  private static final int WALKS = 300;

  /** A line through a state, in the logarithms of the moles and, last, of the pressure. */
  private record Line(State origin, double[] direction) {
    State at(double distance) {
      double[] z = origin.z();
      return new State(
          origin.mixture(),
          origin.pressure() * Math.exp(distance * direction[z.length]),
          FlashTest.fractions(
              IntStream.range(0, z.length)
                  .mapToDouble(i -> z[i] * Math.exp(distance * direction[i]))
                  .toArray()));
    }

    boolean isSplitAt(double distance) {
      return FlashTest.atPressure(at(distance)).phaseCount() == 2;
    }
  }

  private int states;
  private int skipped;
  private int appearances;
  private int nearlyCritical;

  @ParameterizedTest
  @ValueSource(strings = {"C1-C3", "CO2-C3", "oil"})
  void aSkippedAnalysisHidesNoSecondPhase(String fluid) {
    SplittableRandom random = new SplittableRandom(5);
    int walks = WALKS * Integer.getInteger("traceflow.fuzz", 1);
    for (int walk = 0; walk < walks; ) {
      State state = FlashTest.random(fluid, random);
      if (FlashTest.atPressure(state).phaseCount() == 2) {
        Line line =
            lineThrough(walk % 2 == 0 ? state : FlashTest.nearCritical(state, random), random);
        if (!line.isSplitAt(1)) {
          cross(line, random);
          walk++;
        }
      }
    }
    assertThat(skipped).isGreaterThan(states / 20);
    assertThat(appearances).isGreaterThan(walks);
    assertThat(nearlyCritical).isGreaterThan(walks / 50);
  }

  private static Line lineThrough(State state, SplittableRandom random) {
    // Some lines change only a few of the variables.
    return new Line(
        state,
        IntStream.rangeClosed(0, state.z().length)
            .mapToDouble(i -> random.nextInt(3) == 0 ? 0 : random.nextDouble(-1.5, 1.5))
            .toArray());
  }

  /** The line has two phases at 0, and one at 1. */
  private void cross(Line line, SplittableRandom random) {
    double inside = 0;
    double outside = 1;
    while (outside - inside > 1e-6) {
      double middle = (inside + outside) / 2;
      boolean isSplit = line.isSplitAt(middle);
      inside = isSplit ? middle : inside;
      outside = isSplit ? outside : middle;
    }
    Flash flash = new EosFlash(line.origin().mixture());
    double[][] memories = new double[2][flash.warmStartLength()];
    double start = Math.pow(10, -random.nextDouble(5));
    double step = start / random.nextDouble(0.5, 30);
    for (double distance = start; distance > -2 * step; distance -= step) {
      State state = line.at(inside + distance);
      Flash full = FlashTest.atPressure(state);
      check(flash, memories[0], false, state, full);
      check(flash, memories[1], true, state, full);
    }
  }

  private void check(Flash flash, double[] memory, boolean atVolume, State state, Flash full) {
    double[] before = memory.clone();
    boolean converged =
        atVolume
            ? flash.atVolume(full.overall(), memory, 0)
            : flash.atPressure(state.pressure(), state.z(), memory, 0);
    // Where the densities differ by 0.2%, rounding error alone moves the saturation by 2e-7.
    if (!converged
        || flash.phaseCount() != full.phaseCount()
        || !(Math.abs(flash.saturation(0) - full.saturation(0)) < 1e-6)) {
      throw new AssertionError(
          "the saturation is %s after a warm start, and otherwise %s, at %s"
              .formatted(converged ? flash.saturation(0) : null, full.saturation(0), state));
    }
    boolean appears = before[0] == 1 && full.phaseCount() == 2;
    states++;
    skipped += Arrays.equals(before, memory) ? 1 : 0;
    appearances += appears ? 1 : 0;
    nearlyCritical += appears && full.density(0) < 1.1 * full.density(1) ? 1 : 0;
  }
}
