package traceflow.nonlinear;

import traceflow.discretization.time.Attempt;

/**
 * A backtracking line search: it halves Newton's update until the residual's norm falls. At a kink
 * of the residual, such as a phase boundary, no length may reduce it, and the shortest is then
 * kept.
 */
public final class LineSearch {
  /** The residual along the update. */
  public interface Path {
    /**
     * Sets the iterate at a multiple of the update, and returns the residual's norm there. Where
     * that cannot be evaluated it fails the attempt, and returns infinity.
     */
    double moveTo(Attempt attempt, double length);
  }

  private final int maxHalvings;
  private final Path path;

  public LineSearch(int maxHalvings, Path path) {
    this.maxHalvings = maxHalvings;
    this.path = path;
  }

  /**
   * Takes the norm before the update, and returns the norm after it. The attempt fails only if the
   * last length does.
   */
  public double search(Attempt attempt, double before) {
    double norm = before;
    for (int halvings = 0; halvings <= maxHalvings && !(norm < before); halvings++) {
      attempt.clearFailure();
      norm = path.moveTo(attempt, Math.scalb(1.0, -halvings));
    }
    return norm;
  }
}
