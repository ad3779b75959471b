package traceflow.discretization.dg;

/** How the transported fields vary inside a cell. */
public enum Reconstruction {
  /**
   * Discontinuous Galerkin: the fields are linear, and their vertex values are unknowns. Heun's
   * method is then stable up to a Courant number of 1/3.
   */
  DG(0.3, 0.45),

  /** The fields are linear, with a limited least-squares gradient from the neighbours' averages. */
  MUSCL(0.45, 0.45),

  /** First-order upwinding: the fields are constant, and the time step is forward Euler. */
  UPWIND(0.9, 0.9);

  /** The Courant number that the time step is chosen for. */
  public final double maxCfl;

  /**
   * The Courant number that keeps a cell's average positive, with the same margin. A limited linear
   * field can be twice its average on a face.
   */
  public final double maxPositiveCfl;

  Reconstruction(double maxCfl, double maxPositiveCfl) {
    this.maxCfl = maxCfl;
    this.maxPositiveCfl = maxPositiveCfl;
  }
}
