package traceflow.scheme.mol;

import static traceflow.discretization.time.VariableOrderBdf.DEPTH;

import java.util.Arrays;
import java.util.function.Supplier;
import traceflow.comm.Reduction;
import traceflow.discretization.Places;
import traceflow.discretization.StateArray;
import traceflow.discretization.WorstEntry;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.VariableOrderBdf;
import traceflow.flow.compositional.MixtureState;
import traceflow.fluid.FluidModel;
import traceflow.model.TimeSettings;
import traceflow.partition.Subdomain;

/**
 * Chooses the order and the length of the steps by the largest local error in any cell. That of a
 * component's moles is relative to what would fill the cell, and that of the pressure to the
 * highest pressure.
 */
final class ErrorControl {
  /** By cell: the last changes of each component's moles, and then those of the pressure. */
  final StateArray changes;

  private final Subdomain domain;
  private final MixtureState state;
  private final FluidModel fluid;
  private final VariableOrderBdf formula;
  private final double tolerance;
  private final double longestStep;
  private final WorstEntry worst;
  private final Supplier<String> cause;
  private final int n;

  /** By order, over the allowed one. */
  private final double[] errors = new double[VariableOrderBdf.MAX_ORDER + 1];

  ErrorControl(
      Subdomain domain,
      MixtureState state,
      FluidModel fluid,
      VariableOrderBdf formula,
      TimeSettings time) {
    this.domain = domain;
    this.state = state;
    this.fluid = fluid;
    this.formula = formula;
    tolerance = time.tolerance();
    longestStep = time.step().orElse(time.maxStep());
    n = state.inventory.n;
    int width = DEPTH * (n + 1);
    changes = StateArray.onCells("changes", width, new double[width * domain.cellCount()]);
    worst = new WorstEntry(domain.comm(), this::describe);
    cause = () -> "the time error is largest for " + worst.describe();
  }

  private String describe(int at) {
    int i = at % (n + 1);
    return (i < n ? "the moles of " + fluid.names().get(i) : "the pressure")
        + " in "
        + Places.cell(domain, at / (n + 1));
  }

  /**
   * Lowers the order while the earlier steps alone would take more of a component from a cell than
   * it has, as just after the cell has dried out. Backward Euler never does. Collective.
   *
   * @param negligible a shortage, relative to what fills the cell, that is left to the limiter
   */
  void keepMolesPositive(double negligible) {
    while (formula.order() > 1 && domain.comm().any(hasShortage(negligible))) {
      formula.lowerOrder();
    }
  }

  private boolean hasShortage(double negligible) {
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int i = 0; i < n; i++) {
        double carriedOver = formula.carriedOver(changes.accepted, DEPTH * ((n + 1) * cell + i));
        if (state.inventory.accepted[n * cell + i] + carriedOver
            < -negligible * capacity(cell, i)) {
          return true;
        }
      }
    }
    return false;
  }

  private double capacity(int cell, int i) {
    return Math.min(
        state.accepted.molarDensity(cell), fluid.gasDensity(i, state.accepted.pressure(cell)));
  }

  /** Gives the attempt its error, and the length of the next. Collective. */
  void estimate(Attempt attempt) {
    double highest = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      highest = Math.max(highest, state.accepted.pressure(cell));
    }
    // The pressure all but jumps where a rate does.
    double pressureScale =
        formula.isStarting() ? Double.POSITIVE_INFINITY : domain.comm().max(highest);
    Arrays.fill(errors, 0);
    worst.clear();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int i = 0; i < n; i++) {
        int at = n * cell + i;
        double change = state.inventory.trial[at] - state.inventory.accepted[at];
        observe((n + 1) * cell + i, change, capacity(cell, i));
      }
      double change = state.trial.pressure(cell) - state.accepted.pressure(cell);
      observe((n + 1) * cell + n, change, pressureScale);
    }
    domain.comm().allReduce(errors, errors.length, Reduction.MAX);
    attempt.addError(errors[formula.order()], formula.chooseOrder(errors, longestStep), cause);
  }

  private void observe(int at, double change, double scale) {
    VariableOrderBdf.push(change, changes.trial, DEPTH * at);
    int order = formula.order();
    for (int k = Math.max(1, order - 1); k <= order + 1 && k < errors.length; k++) {
      double error = formula.error(k, changes.trial, DEPTH * at) / (tolerance * scale);
      errors[k] = Math.max(errors[k], error);
      if (k == order) {
        worst.observe(at, error);
      }
    }
  }
}
