package traceflow.discretization.hybrid;

/** How the RT0 mass matrix is integrated. */
public enum Quadrature {
  EXACT,
  /**
   * With the weight that makes it diagonal on a box or a regular simplex, where the fluxes are then
   * two-point ones; on a segment that is the vertex rule. A steep front then causes no undershoot
   * in the cells beside it.
   */
  LUMPED
}
