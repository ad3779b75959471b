package traceflow.scheme.coupled;

import traceflow.discretization.hybrid.TraceSystem;
import traceflow.scheme.twophase.Parts;
import traceflow.well.Wells;

/** Ties the wells to a trace system with a pressure for each phase. */
final class WellLinks {
  private final Wells wells;
  private final TraceSystem system;
  private final int offset;
  private final double[] drives;

  WellLinks(Parts parts, TraceSystem system) {
    wells = parts.wells();
    this.system = system;
    offset = 2 * parts.ports().traceOf(0);
    drives = new double[2 * wells.linkCount()];
  }

  void prepare() {
    wells.impose(system.wells());
    for (int at = 0; at < drives.length; at++) {
      system.faces().mobility[offset + at] =
          wells.fraction(at / 2, at % 2) * wells.compression(at / 2, at % 2);
    }
  }

  /** Sets the links' fluxes, and tells whether the wells let the last solve stand. */
  boolean deliver() {
    double[] velocities = system.wells().velocities;
    for (int at = 0; at < drives.length; at++) {
      system.faces().flux[offset + at] = system.faces().mobility[offset + at] * velocities[at];
      drives[at] = velocities[at] / (wells.index(at / 2) * wells.totalMobility(at / 2));
    }
    wells.trim(system.faces().flux, offset);
    return wells.follow(system.wells(), drives);
  }
}
