package traceflow.flow.flux;

import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.model.TwoPhaseModel;

/** The mobilities of two immiscible phases, at the state that the properties hold. */
public record PhaseMobilities(PhaseProperties properties, PhaseBoundaries boundaries)
    implements FluxBlend.Mobilities {
  @Override
  public double inCell(int cell, int phase) {
    return properties.phaseMobility(cell, phase);
  }

  @Override
  public double outside(int k, int phase) {
    return properties.phaseMobility(
        boundaries.kind(k, phase).isOpen() && !isOutlet(k)
            ? boundaries.outside(k)
            : boundaries.cell(k),
        phase);
  }

  /**
   * Whether a face has free outflow that gravity does not oppose. Both phases then leave as they
   * arrive, and nothing jumps.
   */
  private boolean isOutlet(int k) {
    int free = boundaries.kind(k, 0) == TwoPhaseModel.Boundary.Kind.FREE_OUTFLOW ? 0 : 1;
    return boundaries.kind(k, free) == TwoPhaseModel.Boundary.Kind.FREE_OUTFLOW
        && boundaries.gravityVelocity(k, free) >= boundaries.gravityVelocity(k, 1 - free);
  }

  /** The limits of a boundary's pressure are tested with two-point fluxes. */
  @Override
  public boolean needsTwoPoint(int k) {
    return boundaries.isLimited(k);
  }

  @Override
  public double capillaryDrop(int first, int second) {
    return properties.capillaryPressure[first]
        - properties.capillaryPressure[second]
        + properties.capillaryPressureRise(first, second);
  }

  /** A phase with no pressure outside keeps the potential that it has in the cell. */
  @Override
  public double capillaryDropOut(int k) {
    return dropOut(k, TwoPhaseModel.NONWETTING) - dropOut(k, TwoPhaseModel.WETTING);
  }

  private double dropOut(int k, int phase) {
    return boundaries.kind(k, phase) == TwoPhaseModel.Boundary.Kind.PRESSURE
        ? properties.potentialDrop(boundaries.cell(k), boundaries.outside(k), phase)
        : 0;
  }
}
