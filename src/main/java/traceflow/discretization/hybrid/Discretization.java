package traceflow.discretization.hybrid;

/** How a cell's fluxes follow from the potentials, as {@code scheme.discretization} gives it. */
public enum Discretization {
  /** The mixed-hybrid fluxes, solved as {@link #TWO_POINT} where they are two-point ones. */
  AUTO("auto"),

  /** The mixed-hybrid fluxes, always with the traces as the unknowns. */
  HYBRID("hybrid"),

  /**
   * Two-point fluxes, with the unknowns in the cells. They are consistent only on K-orthogonal
   * cells.
   */
  TWO_POINT("two-point");

  private final String key;

  Discretization(String key) {
    this.key = key;
  }

  /** The name in a case file. */
  public String key() {
    return key;
  }

  public FluxOperator operator(Quadrature quadrature) {
    return this == TWO_POINT ? TwoPoint::matrix : new RaviartThomas(quadrature)::inverseMass;
  }
}
