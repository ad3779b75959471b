package traceflow.flow.flux;

import java.util.function.Supplier;
import traceflow.discretization.Places;
import traceflow.discretization.WorstEntry;
import traceflow.discretization.time.Attempt;
import traceflow.partition.Subdomain;

/**
 * The longest step for which explicit mobilities are stable: the step at which the CFL number of
 * the worst cell reaches a scheme's limit.
 */
public final class CflLimit {
  private final Subdomain domain;
  private final double[] volumes;
  private final double maxCfl;
  private final WorstEntry fastest;
  private final Supplier<String> cause;

  /** {@code volumes} are the cells' mobile pore volumes, in m3. */
  public CflLimit(Subdomain domain, double[] volumes, double maxCfl) {
    this.domain = domain;
    this.volumes = volumes;
    this.maxCfl = maxCfl;
    fastest = new WorstEntry(domain.comm(), cell -> Places.cell(domain, cell));
    cause = () -> "the CFL number is too large in " + fastest.describe();
  }

  public void clear() {
    fastest.clear();
  }

  /**
   * Adds a cell's waveRate: the pore volume that its fastest saturation or composition wave sweeps
   * in a second, in m3/s. The CFL number is waveRate times step over pore volume.
   */
  public void addCell(int cell, double waveRate) {
    fastest.observe(cell, waveRate / volumes[cell]);
  }

  /**
   * Adds an owned face's waveRate, which is the derivative of its flux by the upstream saturation,
   * in m3/s. It counts for the smaller of the face's cells.
   */
  public void addFace(int face, double waveRate) {
    int first = domain.firstCell(face);
    int second = domain.lastCell(face);
    // Inflow and outflow balance, so assume that half the cell's faces have this waveRate.
    int inflowFaces = domain.mesh().faceCount(first) / 2;
    addCell(volumes[first] <= volumes[second] ? first : second, inflowFaces * waveRate);
  }

  /** Limits an attempt's step by all that was added since {@link #clear}. Collective. */
  public void applyTo(Attempt attempt) {
    attempt.limitStep(maxCfl / fastest.largest(), cause);
  }
}
