package traceflow.scheme.sequential;

import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.nonlinear.AitkenRelaxation;

/**
 * What the pressure hands to the transport. A trace has either a total volume flux and a lead,
 * which the transport splits between the phases, or a fixed flux of each phase.
 */
final class TotalFluxes implements AitkenRelaxation.Iterate {
  private static final double FIXED = -1;

  /** By trace: the total, the lead at equal p_c, and its slope; or both fluxes, and the mark. */
  private final double[] entries;

  private final Halo halo;

  /**
   * By trace: whether the total is at the reference densities, as that of a well at its rate is.
   */
  private final boolean[] rated;

  /** Collective. */
  TotalFluxes(LocalDofs dofs) {
    entries = new double[3 * dofs.traceCount()];
    rated = new boolean[dofs.traceCount()];
    halo = dofs.domain().faces().halo(3);
  }

  /** The lead is base + slope (the first side's p_c, less the second's). */
  void setTotal(int trace, double total, double base, double slope) {
    entries[3 * trace] = total;
    entries[3 * trace + 1] = base;
    entries[3 * trace + 2] = slope;
    rated[trace] = false;
  }

  /** For a link whose phases must add up to a rate, in m3/s at the reference densities. */
  void setRate(int trace, double rate, double slope) {
    setTotal(trace, rate, 0, slope);
    rated[trace] = true;
  }

  boolean isRated(int trace) {
    return rated[trace];
  }

  /** In m3/s at the reference densities. */
  void fix(int trace, double wetting, double nonwetting) {
    setTotal(trace, wetting, nonwetting, FIXED);
  }

  /** Collective. */
  void updateGhosts() {
    halo.update(entries);
  }

  boolean isFixed(int trace) {
    return entries[3 * trace + 2] == FIXED;
  }

  double total(int trace) {
    return entries[3 * trace];
  }

  double base(int trace) {
    return entries[3 * trace + 1];
  }

  double slope(int trace) {
    return entries[3 * trace + 2];
  }

  /** A trace's k-th flux: its total and then 0, or each phase's. */
  double flux(int trace, int k) {
    return k == 0 || isFixed(trace) ? entries[3 * trace + k] : 0;
  }

  /** The k-th entry of the vector that is relaxed, which has the two fluxes of each trace. */
  @Override
  public double get(int k) {
    return flux(k >> 1, k & 1);
  }

  @Override
  public void add(int k, double change) {
    entries[3 * (k >> 1) + (k & 1)] += change;
  }
}
