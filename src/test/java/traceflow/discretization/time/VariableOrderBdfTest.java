package traceflow.discretization.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VariableOrderBdfTest {
  private final Attempt attempt = new Attempt();
  private final double[] changes = new double[VariableOrderBdf.DEPTH];

  /** Follows exp(t) in uneven steps, until the formula has risen to its highest order. */
  private VariableOrderBdf atOrder(int order, double meanStep) {
    VariableOrderBdf formula = new VariableOrderBdf(order);
    double[] errors = {1, 1e-2, 1e-6, 1e-12, 1e-20, 1e-30};
    attempt.endTime = 0;
    for (int step = 0; ; step++) {
      double start = attempt.endTime;
      attempt.begin(start, start + meanStep * (1 + 0.3 * Math.sin(2.0 * step)), false, false);
      formula.begin(attempt);
      if (step == 30) {
        return formula;
      }
      VariableOrderBdf.push(exactChange(), changes, 0);
      formula.chooseOrder(errors, meanStep);
      formula.accept();
    }
  }

  private double exactChange() {
    return Math.exp(attempt.startTime) * Math.expm1(attempt.step);
  }

  /** Relative to the solution. */
  private double localError(VariableOrderBdf formula) {
    double end = Math.exp(attempt.endTime);
    return (formula.carriedOver(changes, 0) - exactChange()) / end + formula.implicitStep();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void theLocalErrorHasItsOrderAndItsEstimate(int order) {
    double coarse = localError(atOrder(order, 0.04));
    VariableOrderBdf formula = atOrder(order, 0.02);
    double fine = localError(formula);
    assertThat(formula.order()).isEqualTo(order);
    assertThat(Math.log(coarse / fine) / Math.log(2)).isCloseTo(order + 1, within(0.1));
    VariableOrderBdf.push(exactChange(), changes, 0);
    assertThat(formula.error(order, changes, 0) / Math.exp(attempt.endTime))
        .isCloseTo(fine, withinPercentage(3));
  }

  @Test
  void aChangeInTheDataStartsAgainFromBackwardEuler() {
    VariableOrderBdf formula = atOrder(5, 0.02);
    attempt.followsChange = true;
    formula.begin(attempt);
    assertThat(formula.carriedOver(changes, 0)).isZero();
    assertThat(formula.implicitStep()).isEqualTo(attempt.step);
  }
}
