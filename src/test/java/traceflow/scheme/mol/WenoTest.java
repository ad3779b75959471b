package traceflow.scheme.mol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;

class WenoTest {
  /** The mean error for 2 + sin(7 x), which has two extrema, on cells that grow twentyfold. */
  private static double error(int cells) {
    IntToDoubleFunction face = k -> Math.expm1(3.0 * k / cells) / Math.expm1(3);
    Weno weno = new Weno(cells);
    double sum = 0;
    for (int first = 0; first + 3 <= cells; first++) {
      double[] means = new double[3];
      double[] sizes = new double[3];
      for (int k = 0; k < 3; k++) {
        double from = face.applyAsDouble(first + k);
        double to = face.applyAsDouble(first + k + 1);
        sizes[k] = to - from;
        means[k] = 2 + (Math.cos(7 * from) - Math.cos(7 * to)) / 7 / sizes[k];
      }
      double exact = 2 + Math.sin(7 * face.applyAsDouble(first + 2));
      sum += sizes[1] * Math.abs(weno.onFace(means, sizes) - exact);
    }
    return sum;
  }

  @Test
  void itIsOfThirdOrderOnAGradedMesh() {
    assertThat(Math.log(error(400) / error(800)) / Math.log(2)).isCloseTo(3, within(0.1));
  }

  @Test
  void itTakesTheSmoothSideOfAJump() {
    Weno weno = new Weno(100);
    double[] sizes = {1, 1, 1};
    assertThat(weno.onFace(new double[] {1, 1, 0}, sizes)).isCloseTo(1, within(1e-6));
    assertThat(weno.onFace(new double[] {2, 1, 1}, sizes)).isCloseTo(1, within(1e-6));
    assertThat(weno.onFace(new double[] {1, 0, 0}, sizes)).isZero();
    assertThat(weno.onFace(new double[] {0, 0, 1}, sizes)).isZero();
  }

  @Test
  void itsDerivativesMatchFiniteDifferences() {
    Random random = new Random(1);
    Weno weno = new Weno(10);
    for (int trial = 0; trial < 200; trial++) {
      double[] means = random.doubles(3).map(value -> value * value + 1e-3).toArray();
      double[] sizes = random.doubles(3, 0.5, 2).toArray();
      double value = weno.onFace(means, sizes);
      double[] derivatives = weno.derivatives.clone();
      assertThat(value).isBetween(0.0, 2 * means[1]);
      for (int k = 0; k < 3; k++) {
        double[] moved = means.clone();
        moved[k] += 1e-9;
        assertThat((weno.onFace(moved, sizes) - value) / 1e-9)
            .isCloseTo(derivatives[k], within(1e-5));
      }
    }
  }
}
