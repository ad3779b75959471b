package traceflow.linalg;

/** The reason why a linear solve ended. It is the same on every rank. */
public enum SolveOutcome {
  CONVERGED("the linear solver converged"),
  ITERATION_LIMIT(
      "the linear solver reached solver.max_iterations; raise that, or loosen solver.tolerance"),
  BREAKDOWN("the linear solver broke down"),
  NOT_FINITE("the linear system holds a value that is not finite"),
  SINGULAR("the linear system is singular");

  private final String description;

  SolveOutcome(String description) {
    this.description = description;
  }

  public String description() {
    return description;
  }
}
