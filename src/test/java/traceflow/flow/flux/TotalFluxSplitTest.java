package traceflow.flow.flux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TotalFluxSplitTest {
  /** Where the two sides' mobilities start. */
  private static final int FIRST = 4;

  private static final int SECOND = 1;

  private final TotalFluxSplit split = new TotalFluxSplit();

  /** A phase's flux at its v, with the mobility of the side that it leaves. */
  private static double upwind(double[] mobilities, int phase, double v) {
    return mobilities[(v >= 0 ? FIRST : SECOND) + phase] * v;
  }

  /** The total flux rises with the wetting phase's v, so bisection finds that from the total. */
  @Test
  void eachPhaseTakesTheMobilityOfTheSideThatItLeaves() {
    Random random = new Random(1);
    for (int trial = 0; trial < 2000; trial++) {
      double[] mobilities = random.doubles(6, 0.01, 2).toArray();
      if (trial % 2 == 0) {
        mobilities[(random.nextBoolean() ? FIRST : SECOND) + random.nextInt(2)] = 0;
      }
      double total = trial % 7 == 0 ? 0 : random.nextGaussian();
      double capillaryGravity = trial % 5 == 0 ? 0 : 2 * random.nextGaussian();
      double v = 0;
      for (double halfWidth = 1e3; halfWidth > 1e-15; halfWidth /= 2) {
        v +=
            upwind(mobilities, 0, v) + upwind(mobilities, 1, v + capillaryGravity) < total
                ? halfWidth
                : -halfWidth;
      }
      split.split(total, capillaryGravity, mobilities, FIRST, SECOND);
      assertThat(new double[] {split.wetting, split.nonwetting})
          .as("%s and %s with %s", total, capillaryGravity, Arrays.toString(mobilities))
          .containsExactly(
              new double[] {upwind(mobilities, 0, v), upwind(mobilities, 1, v + capillaryGravity)},
              within(1e-12));
      if (Math.min(Math.abs(split.wetting), Math.abs(split.nonwetting)) > 1e-12) {
        assertThat(split.wettingUpstream).isEqualTo(v > 0 ? FIRST : SECOND);
        assertThat(split.nonwettingUpstream).isEqualTo(v + capillaryGravity > 0 ? FIRST : SECOND);
      }
    }
  }

  @Test
  void phasesThatHaveSeparatedStayAtRest() {
    split.split(0, 3, new double[] {1, 0, 0, 1}, 0, 2);
    assertThat(Math.abs(split.wetting) + Math.abs(split.nonwetting)).isZero();
  }

  @Test
  void anImmobileSideHasNoOutflow() {
    split.split(1, 0, new double[] {0, 0, 1, 1}, 0, 2);
    assertThat(Math.abs(split.wetting) + Math.abs(split.nonwetting)).isZero();
  }
}
