package traceflow.discretization.hybrid;

/** A set of equations, as the trace system sees them. */
public interface CellEquations {
  /** A cell's equations, in an object that the next call may reuse. Called twice for each solve. */
  CellSystem of(int cell);

  /** What a message calls the i-th equation, as in "the wetting phase's balance". */
  String equationName(int i);

  /**
   * Whether a face's row states the continuity of the flux m v, and not of the velocity v. With one
   * equation and two-point fluxes that makes the system symmetric, but every m must be positive.
   */
  default boolean balancesFluxes() {
    return false;
  }

  /** Whether a cell's balance has other {@link ScalarCell#dofWeights} than 1. */
  default boolean weighsFluxes() {
    return false;
  }
}
