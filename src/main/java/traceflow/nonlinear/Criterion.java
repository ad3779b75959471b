package traceflow.nonlinear;

import java.util.function.IntFunction;
import traceflow.comm.Communicator;
import traceflow.discretization.WorstEntry;
import traceflow.failure.Numbers;

/**
 * One condition for the convergence of a nonlinear iteration. In each iteration a scheme checks it,
 * waives it or leaves it untested; the iteration has converged when every criterion is met or
 * waived. The scheme may also show it local values, so that a failure can name the worst place.
 */
public final class Criterion {
  private enum Status {
    UNTESTED,
    WAIVED,
    MET,
    MISSED
  }

  private final String name;
  private final WorstEntry worst;
  private Status status = Status.UNTESTED;
  private double value;
  private double limit;

  /**
   * @param name the quantity that must become small, as in "volume error"
   * @param place names the equation and the cell or well of an index given to {@link #observe}
   */
  public Criterion(String name, Communicator comm, IntFunction<String> place) {
    this.name = name;
    worst = new WorstEntry(comm, place);
  }

  /** Takes the quantity's size at one place on this rank. */
  public void observe(int index, double size) {
    worst.observe(index, size);
  }

  /** Tests the largest size that any rank has observed in this iteration. Collective. */
  public boolean checkLargest(double allowed) {
    return check(worst.largest(), allowed);
  }

  /** Tests a value that is the same on all ranks, such as a norm. */
  public boolean check(double actual, double allowed) {
    value = actual;
    limit = allowed;
    status = actual <= allowed ? Status.MET : Status.MISSED;
    return status == Status.MET;
  }

  /** Counts the criterion as met in this iteration, since it does not apply. */
  public void waive() {
    status = Status.WAIVED;
  }

  public boolean isSatisfied() {
    return status == Status.MET || status == Status.WAIVED;
  }

  boolean isMissed() {
    return status == Status.MISSED;
  }

  boolean isTested() {
    return status == Status.MET || status == Status.MISSED;
  }

  void reset() {
    status = Status.UNTESTED;
    worst.clear();
  }

  /** As in "volume error 3e-4 > 1e-5". */
  String summary() {
    return "%s %s %s %s"
        .formatted(
            name, Numbers.rounded(value, 2), isMissed() ? ">" : "<=", Numbers.rounded(limit, 2));
  }

  /** The same as a clause, with the worst place. Collective. */
  String explanation() {
    String place = worst.describe();
    return "the %s is %s, over the limit of %s%s"
        .formatted(
            name,
            Numbers.rounded(value, 2),
            Numbers.rounded(limit, 2),
            place.isEmpty() ? "" : ", and largest for " + place);
  }
}
