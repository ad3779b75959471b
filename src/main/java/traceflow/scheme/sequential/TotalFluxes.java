package traceflow.scheme.sequential;

import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.nonlinear.AitkenRelaxation;

/**
 * The fluxes that the pressure solve passes to the transport solve. A trace has either a total flux
 * and a capillary and gravity flux, from which the transport finds the phases' fluxes, or a given
 * flux of each phase.
 */
final class TotalFluxes implements AitkenRelaxation.Iterate {
  /** Stored in place of the transmissibility, it marks a trace with given phase fluxes. */
  private static final double PHASE_FLUXES = -1;

  /**
   * Three values by trace: the arguments of {@link #setTotal}, or both phases' fluxes and {@link
   * #PHASE_FLUXES}.
   */
  private final double[] entries;

  private final Halo halo;

  /**
   * By trace: whether the total is at reference conditions, as for a producer under rate control.
   */
  private final boolean[] rateControlled;

  /** Collective. */
  TotalFluxes(LocalDofs dofs) {
    entries = new double[3 * dofs.traceCount()];
    rateControlled = new boolean[dofs.traceCount()];
    halo = dofs.domain().faces().halo(3);
  }

  /**
   * Sets a trace's total flux, in m3/s at reservoir conditions, and its capillary and gravity flux
   * as a function of the capillary pressures on its two sides:
   *
   * <pre>
   * c = explicitPart + transmissibility (p_c[first] - p_c[second])
   * </pre>
   */
  void setTotal(int trace, double total, double explicitPart, double transmissibility) {
    entries[3 * trace] = total;
    entries[3 * trace + 1] = explicitPart;
    entries[3 * trace + 2] = transmissibility;
    rateControlled[trace] = false;
  }

  /**
   * Sets a perforation whose phase rates must add up to a given rate, in m3/s at reference
   * conditions. Its transmissibility is the well index.
   */
  void setRate(int trace, double rate, double transmissibility) {
    setTotal(trace, rate, 0, transmissibility);
    rateControlled[trace] = true;
  }

  boolean isRateControlled(int trace) {
    return rateControlled[trace];
  }

  /** Sets phase fluxes that the transport does not change, in m3/s at reference conditions. */
  void setPhaseFluxes(int trace, double wetting, double nonwetting) {
    setTotal(trace, wetting, nonwetting, PHASE_FLUXES);
  }

  /** Collective. */
  void updateGhosts() {
    halo.update(entries);
  }

  boolean hasPhaseFluxes(int trace) {
    return entries[3 * trace + 2] == PHASE_FLUXES;
  }

  double total(int trace) {
    return entries[3 * trace];
  }

  double explicitPart(int trace) {
    return entries[3 * trace + 1];
  }

  double transmissibility(int trace) {
    return entries[3 * trace + 2];
  }

  /**
   * The flux of phase k if the trace {@link #hasPhaseFluxes}. Otherwise the total flux for k = 0,
   * and 0 for k = 1.
   */
  double flux(int trace, int k) {
    return k == 0 || hasPhaseFluxes(trace) ? entries[3 * trace + k] : 0;
  }

  /** Entry k of the vector for Aitken relaxation, which has two {@link #flux} values by trace. */
  @Override
  public double get(int k) {
    return flux(k >> 1, k & 1);
  }

  @Override
  public void add(int k, double change) {
    entries[3 * (k >> 1) + (k & 1)] += change;
  }
}
