package traceflow.discretization.time;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import traceflow.comm.Reduction;
import traceflow.discretization.Places;
import traceflow.discretization.StateArray;
import traceflow.discretization.StepState;
import traceflow.discretization.WorstEntry;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * Estimates a step's time error, relative to the error of the mesh. The time error is the distance
 * of the result from the linear extrapolation of the last step, which is about dt^2 |Z_tt|. The
 * mesh's error is the jump from cell to cell, about h |grad Z|. Holding their ratio constant makes
 * both errors fall together under refinement, with no setting that depends on the case.
 */
public final class StepError implements StepState {
  /** A root mean square error that is always allowed, relative to the variable's scale. */
  private static final double ABSOLUTE_TOLERANCE = 1e-5;

  /** The most error that one cell may have, relative to the variable's scale. */
  private static final double CELL_TOLERANCE = 0.1;

  /** The most that an inflow is expected to change the mean, relative to the variable's scale. */
  private static final double GREATEST_CHANGE = 0.25;

  /** A variable whose error is controlled. */
  public interface Variable {
    String name();

    /** Its value at the end of the step being attempted. */
    double trial(int cell);

    /** Its linear extrapolation from the last two steps to the same time. */
    double extrapolated(int cell);

    /** Its change in the step, if that can show a front which an inflow drives; otherwise 0. */
    default double change(int cell) {
      return 0;
    }

    /** Its typical size. */
    default double scale() {
      return 1;
    }

    /** False where the exact solution jumps between two cells, as at a material interface. */
    default boolean isSmooth(int first, int second) {
      return true;
    }
  }

  private final Subdomain domain;
  private final Variable[] variables;
  private final double tolerance;
  private final double maxError;
  private final double horizon;

  private final boolean boundsEachCell;
  private final WorstEntry[] worst;
  private final List<Supplier<String>> causes;

  /**
   * The volume-weighted sum of the squared errors and its weight; the same for the jumps; and the
   * sums of the step's changes and of their sizes.
   */
  private final double[] sums = new double[6];

  private final StateArray expected = StateArray.replicated("step_error", new double[1]);

  /**
   * @param maxError a limit on the error relative to a variable's scale, however large its jumps
   * @param horizon the time in s before which a growing change may have a larger error, or 0
   * @param boundsEachCell also limits the error in every single cell, which keeps a front from
   *     crossing more than a part of a cell in one step
   */
  public StepError(
      Subdomain domain,
      List<Variable> variables,
      double tolerance,
      double maxError,
      double horizon,
      boolean boundsEachCell) {
    this.horizon = horizon;
    this.domain = domain;
    this.variables = variables.toArray(Variable[]::new);
    this.tolerance = tolerance;
    this.maxError = maxError;
    this.boundsEachCell = boundsEachCell;
    worst =
        variables.stream()
            .map(
                variable ->
                    new WorstEntry(
                        domain.comm(),
                        cell -> variable.name() + " in " + Places.cell(domain, cell)))
            .toArray(WorstEntry[]::new);
    causes =
        Stream.of(worst)
            .<Supplier<String>>map(
                entry -> () -> "the time error is largest for " + entry.describe())
            .toList();
  }

  /** The root mean square error of the last accepted step, or 0 before the first. */
  public double expected() {
    return expected.accepted[0];
  }

  /**
   * Adds each variable's error to the attempt. Collective.
   *
   * @param isFirstStep there is nothing to extrapolate yet, so the errors are the changes
   *     themselves, and only the largest is bounded
   */
  public void estimate(Attempt attempt, boolean isFirstStep) {
    for (int k = 0; k < variables.length; k++) {
      estimate(k, attempt, isFirstStep);
    }
  }

  /** The same for the k-th variable alone. */
  public void estimate(int k, Attempt attempt, boolean isFirstStep) {
    Variable variable = variables[k];
    Arrays.fill(sums, 0);
    addErrors(variable, worst[k]);
    addJumps(variable);
    domain.comm().allReduce(sums, sums.length, Reduction.SUM);
    double jump = sums[3] > 0 ? Math.sqrt(sums[2] / sums[3]) : 0;
    double allowed =
        Math.min(tolerance * jump, maxError * variable.scale()) * growth(attempt, variable)
            + ABSOLUTE_TOLERANCE * variable.scale();
    double actual = Math.sqrt(sums[0] / sums[1]);
    expected.trial[0] = Math.min(allowed, actual);
    double inOneCell = worst[k].largest() / (CELL_TOLERANCE * variable.scale());
    attempt.addError(
        isFirstStep ? inOneCell : Math.max(actual / allowed, boundsEachCell ? inOneCell : 0),
        causes.get(k));
  }

  /**
   * How many times greater the change since the start will be at the horizon, if the net inflow
   * lasts. A front that has just left a well or a boundary is small, and its error hardly shows in
   * the first snapshot. A change without a net inflow, such as segregation, may be over by then,
   * and gets no such allowance.
   */
  private double growth(Attempt attempt, Variable variable) {
    double atHorizon =
        Math.min(
            Math.abs(sums[4]) * horizon / attempt.step,
            GREATEST_CHANGE * variable.scale() * sums[1]);
    double soFar = sums[5] * attempt.endTime / attempt.step;
    return atHorizon > soFar ? atHorizon / soFar : 1;
  }

  private void addErrors(Variable variable, WorstEntry largest) {
    largest.clear();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (domain.owns(cell)) {
        double error = Math.abs(variable.trial(cell) - variable.extrapolated(cell));
        sums[0] += domain.volume(cell) * error * error;
        sums[1] += domain.volume(cell);
        largest.observe(cell, error);
        double change = domain.volume(cell) * variable.change(cell);
        sums[4] += change;
        sums[5] += Math.abs(change);
      }
    }
  }

  private void addJumps(Variable variable) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      int first = domain.firstCell(face);
      int second = domain.secondCell(face);
      if (second != Subdomain.OUTSIDE && variable.isSmooth(first, second)) {
        double volume = domain.volume(first) + domain.volume(second);
        double jump = variable.trial(first) - variable.trial(second);
        sums[2] += volume * jump * jump;
        sums[3] += volume;
      }
    }
  }

  @Override
  public void reset() {
    expected.reset();
  }

  @Override
  public void accept() {
    expected.accept();
  }

  @Override
  public void visit(StateVisitor visitor) {
    expected.visit(visitor);
  }
}
