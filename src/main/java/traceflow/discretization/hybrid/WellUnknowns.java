package traceflow.discretization.hybrid;

import traceflow.discretization.LocalDofs;

/** What a system's hubs are held to, and their values after a solve. */
public class WellUnknowns {
  /** By hub: the guess before a solve, and the result after it. */
  public final double[] bhp;

  /** By hub: the flux out of the cells, or NaN to keep the value. */
  public final double[] targetRates;

  /** By link: its traces, less its hub's value. */
  public final double[] heads;

  public WellUnknowns(LocalDofs.Perforations links) {
    bhp = new double[links.wellCount()];
    targetRates = new double[bhp.length];
    heads = new double[links.count()];
  }
}
