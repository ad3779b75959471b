package traceflow.discretization;

/**
 * A rank's wells as a linear system sees them: one bottom-hole pressure (BHP) and one equation
 * each.
 */
public final class WellUnknowns {
  /** By well, in Pa: the initial guess before a solve, and the result after it. */
  public final double[] bhp;

  /** By well: the total flux out of its cells that it is held to, or NaN if its BHP is fixed. */
  public final double[] targetRates;

  /** By perforation, in Pa: the wellbore pressure there, less the BHP. */
  public final double[] heads;

  public WellUnknowns(Perforations perforations) {
    bhp = new double[perforations.wellCount()];
    targetRates = new double[bhp.length];
    heads = new double[perforations.count()];
  }
}
