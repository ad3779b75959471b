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

  /** Takes the volume that waves of saturation or composition sweep in a cell, in m3/s. */
  public void addCell(int cell, double throughput) {
    fastest.observe(cell, throughput / volumes[cell]);
  }

  /** The same for an owned face: the derivative of a phase's flux by the upstream saturation. */
  public void addFace(int face, double throughput) {
    int first = domain.firstCell(face);
    int second = domain.lastCell(face);
    // What enters a cell also leaves it, so at most half its faces carry the largest inflow.
    int inlets = domain.mesh().faceCount(first) / 2;
    addCell(volumes[first] <= volumes[second] ? first : second, inlets * throughput);
  }

  /** Limits an attempt's step by all that was added since {@link #clear}. Collective. */
  public void applyTo(Attempt attempt) {
    attempt.limitStep(maxCfl / fastest.largest(), cause);
  }
}
