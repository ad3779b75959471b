package traceflow.discretization.dg;

/** How the fields vary inside a cell. */
public enum Reconstruction {
  /**
   * They are linear, and their slopes have equations of their own. Heun's method is stable with
   * them up to 1/3.
   */
  DG(0.3),

  /** They are linear, with slopes that fit the neighbours' means. */
  MUSCL(0.45),

  /** They are constant, and a step is Euler's. */
  UPWIND(0.9);

  /** The Courant number to step at. */
  public final double courant;

  Reconstruction(double courant) {
    this.courant = courant;
  }
}
