package traceflow.flow;

import java.util.List;
import java.util.function.Supplier;
import traceflow.discretization.time.Attempt;
import traceflow.model.PorousModel;
import traceflow.model.TimeSettings;
import traceflow.model.Well;

/**
 * The time error of the wells' totals. A breakthrough in the few cells of a well is too small a
 * part of a large mesh to show in the mean error of the cells. Backward Euler gets a step's amount
 * wrong by half the step times the change of the rate.
 */
public final class WellRateError {
  /**
   * The allowed error for a {@code time.tolerance} of 1, as a fraction of all that has passed the
   * wells, and would in one longest step.
   */
  private static final double TOLERANCE = 0.08;

  /**
   * An error under this fraction of the amount in place is always allowed, for a well that hardly
   * flows.
   */
  private static final double NEGLIGIBLE = 1e-7;

  private final MaterialBalance balance;
  private final List<Well> wells;
  private final TimeSettings time;
  private final int n;
  private final Supplier<String> cause;
  private int worst;

  public WellRateError(PorousModel model, MaterialBalance balance, TimeSettings time) {
    this.balance = balance;
    wells = model.wells();
    this.time = time;
    n = model.componentCount();
    cause = () -> "the time error is largest for the rate of the well " + wells.get(worst).name();
  }

  /**
   * Call it after the material balance has counted the step. A rate may jump at the start, and
   * where the case's data do.
   */
  public void estimate(Attempt attempt) {
    if (attempt.startTime == 0 || attempt.followsChange) {
      return;
    }
    double largest = 0;
    double scale = 0;
    for (int well = 0; well < wells.size(); well++) {
      int inlet = balance.wellInlet(well);
      double passed = 0;
      for (int i = 0; i < n; i++) {
        double rate = balance.trialInflowRate(inlet, i);
        double error = Math.abs(rate - balance.inflowRate(inlet, i)) * attempt.step / 2;
        worst = error > largest ? well : worst;
        largest = Math.max(largest, error);
        passed += Math.abs(balance.inflow(inlet, i)) + Math.abs(rate) * time.maxStep();
      }
      scale = Math.max(scale, passed);
    }
    if (largest > 0) {
      attempt.addError(
          largest / (TOLERANCE * time.tolerance() * scale + NEGLIGIBLE * balance.initialAmount()),
          cause);
    }
  }
}
