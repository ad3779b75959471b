package traceflow.hybrid;

/** How the RT0 mass matrix is integrated. */
public enum Quadrature {
  EXACT,
  /** By the vertex rule, which gives two-point fluxes on segments. */
  LUMPED
}
