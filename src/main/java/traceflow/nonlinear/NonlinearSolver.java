package traceflow.nonlinear;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.discretization.time.Attempt;

/**
 * Repeats an iteration until its convergence criteria hold. Newton's method, Picard iterations and
 * the outer loop of a sequential scheme all run through this class, so they are limited, monitored
 * and reported in the same way. Every method is collective.
 */
public final class NonlinearSolver {
  /** One iteration of a method. */
  public interface Iteration {
    /**
     * Improves the trial solution, and tests the criteria.
     *
     * @param index counts from 0
     * @return false if it cannot go on, after {@link Attempt#fail}
     */
    boolean run(Attempt attempt, int index);
  }

  private final String name;
  private final int maxIterations;
  private final Monitor monitor;
  private final Iteration iteration;
  private final Criterion[] criteria;
  private int iterations;

  /** {@code name} is the method's, as in "Newton's method". */
  public NonlinearSolver(
      String name, int maxIterations, Monitor monitor, Iteration iteration, Criterion... criteria) {
    this.name = name;
    this.maxIterations = maxIterations;
    this.monitor = monitor;
    this.iteration = iteration;
    this.criteria = criteria.clone();
  }

  /**
   * Iterates at least {@code minIterations} times. If that does not converge, fails the attempt.
   */
  public boolean solve(Attempt attempt, int minIterations) {
    for (iterations = 1; iterations <= Math.max(minIterations, maxIterations); iterations++) {
      for (Criterion criterion : criteria) {
        criterion.reset();
      }
      int linearIterations = attempt.linearIterations();
      if (!iteration.run(attempt, iterations - 1)) {
        return false;
      }
      if (monitor.isOn()) {
        print(attempt.linearIterations() - linearIterations);
      }
      if (iterations >= minIterations && hasConverged()) {
        return true;
      }
    }
    return attempt.fail(explainFailure(--iterations));
  }

  /** Those of the last solve. */
  public int iterations() {
    return iterations;
  }

  private boolean hasConverged() {
    for (Criterion criterion : criteria) {
      if (!criterion.isSatisfied()) {
        return false;
      }
    }
    return true;
  }

  private void print(int linearIterations) {
    Stream<String> tested = Stream.of(criteria).filter(Criterion::isTested).map(Criterion::summary);
    monitor.print(
        Stream.concat(
                tested,
                Stream.of(linearIterations + " linear iterations")
                    .filter(any -> linearIterations > 0))
            .collect(
                Collectors.joining(", ", "  " + name + ", iteration " + iterations + ": ", "")));
  }

  private String explainFailure(int count) {
    String missed =
        Stream.of(criteria)
            .filter(Criterion::isMissed)
            .map(Criterion::explanation)
            .collect(Collectors.joining("; "));
    return "%s does not converge in %d %s%s"
        .formatted(
            name,
            count,
            count == 1 ? "iteration" : "iterations",
            missed.isEmpty() ? "" : ": " + missed);
  }
}
