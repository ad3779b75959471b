package traceflow.scheme.sequential;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.nonlinear.AitkenRelaxation;
import traceflow.partition.Subdomain;

/**
 * The fluxes that the pressure solve passes to the transport solve. A trace has either a total flux
 * and a capillary and gravity flux, from which the transport finds the phases' fluxes, or a given
 * flux of each phase.
 */
final class TotalFluxes implements AitkenRelaxation.Iterate {
  /**
   * The kinds of trace: with a total flux, with a rate at reference conditions, and with phase
   * fluxes.
   */
  private static final byte TOTAL = 0;

  private static final byte RATE = 1;
  private static final byte PHASE_FLUXES = 2;

  /** Stored in place of the transmissibility, it tells other ranks of given phase fluxes. */
  private static final double NO_TRANSMISSIBILITY = -1;

  /**
   * Three values by trace: the arguments of {@link #setTotal}, or both phases' fluxes and {@link
   * #NO_TRANSMISSIBILITY}.
   */
  private final double[] entries;

  private final byte[] kinds;

  /** The traces that may have phase fluxes: owned boundary faces, ghost faces and perforations. */
  private final int[] outerTraces;

  private final Halo halo;
  private final Subdomain domain;

  /** Collective. */
  TotalFluxes(LocalDofs dofs) {
    outerTraces = outerTraces(dofs);
    entries = new double[3 * dofs.traceCount()];
    kinds = new byte[dofs.traceCount()];
    domain = dofs.domain();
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
    kinds[trace] = TOTAL;
  }

  /**
   * Sets a perforation whose phase rates must add up to a given rate, in m3/s at reference
   * conditions. Its transmissibility is the well index.
   */
  void setRate(int trace, double rate, double transmissibility) {
    setTotal(trace, rate, 0, transmissibility);
    kinds[trace] = RATE;
  }

  boolean isRateControlled(int trace) {
    return kinds[trace] == RATE;
  }

  /** Whether a trace's flux is given at reference conditions. */
  boolean isGiven(int trace) {
    return kinds[trace] != TOTAL;
  }

  /** Sets phase fluxes that the transport does not change, in m3/s at reference conditions. */
  void setPhaseFluxes(int trace, double wetting, double nonwetting) {
    setTotal(trace, wetting, nonwetting, NO_TRANSMISSIBILITY);
    kinds[trace] = PHASE_FLUXES;
  }

  /** Collective. */
  void updateGhosts() {
    halo.update(entries);
    for (int face = domain.ownedFaceCount(); face < domain.faceCount(); face++) {
      kinds[face] = transmissibility(face) == NO_TRANSMISSIBILITY ? PHASE_FLUXES : TOTAL;
    }
  }

  boolean hasPhaseFluxes(int trace) {
    return kinds[trace] == PHASE_FLUXES;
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

  private static int[] outerTraces(LocalDofs dofs) {
    Subdomain domain = dofs.domain();
    return IntStream.concat(
            Arrays.stream(domain.boundaryFaces()).filter(face -> !dofs.isNoFlow(face)),
            IntStream.range(domain.ownedFaceCount(), dofs.traceCount()))
        .toArray();
  }

  /**
   * The vector for Aitken relaxation has each trace's first {@link #flux}, and then the outer
   * traces' second.
   */
  @Override
  public int length() {
    return kinds.length + outerTraces.length;
  }

  /** Where that vector has the second flux of a trace that {@link #hasPhaseFluxes}. */
  int secondEntry(int trace) {
    return kinds.length + Arrays.binarySearch(outerTraces, trace);
  }

  @Override
  public boolean isOwned(int k) {
    return (k < kinds.length ? k : outerTraces[k - kinds.length]) < domain.ownedFaceCount();
  }

  @Override
  public double get(int k) {
    return k < kinds.length ? entries[3 * k] : flux(outerTraces[k - kinds.length], 1);
  }

  @Override
  public void add(int k, double change) {
    entries[k < kinds.length ? 3 * k : 3 * outerTraces[k - kinds.length] + 1] += change;
  }
}
