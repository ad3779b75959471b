package traceflow.discretization.hybrid;

/** A model, as the trace system sees it. */
public interface CellEquations {
  /** A cell's equations, in a system that the next call may reuse. Called twice for each solve. */
  CellSystem of(int cell);

  /**
   * Whether a face's row is the balance of m v, and not that of v. With one equation and two-point
   * fluxes that makes the system symmetric, but every m must be positive.
   */
  default boolean balancesFluxes() {
    return false;
  }
}
