package traceflow.scheme.sequential;

import java.util.stream.IntStream;
import traceflow.discretization.Places;
import traceflow.flow.flux.Upwinding;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PhaseState;
import traceflow.model.TwoPhaseModel;
import traceflow.nonlinear.Criterion;
import traceflow.partition.Subdomain;

/**
 * Tests that the transport has kept the capillary barriers that the pressure solve found. At a
 * fixed total flux, a phase is forced through a barrier if the other phase's mobility falls. The
 * amount may be far too small to show in a mean change of the saturations.
 */
final class BarrierCheck {
  /** A saturation that is rounding error. */
  private static final double LIMIT = 1e-14;

  final Criterion criterion;

  private final Subdomain domain;
  private final PhaseState state;

  /** The owned faces between two materials. */
  private final int[] interfaces;

  /** One entry, for the accepted state of a cell. */
  private final PhaseProperties accepted;

  BarrierCheck(Subdomain domain, TwoPhaseModel model, PhaseState state) {
    this.domain = domain;
    this.state = state;
    interfaces =
        IntStream.range(0, domain.ownedFaceCount()).filter(state.storage::isInterface).toArray();
    accepted = new PhaseProperties(model, state.storage, 1);
    criterion =
        new Criterion(
            "saturation forced through a capillary barrier",
            domain.comm(),
            face -> "the flux on " + Places.face(domain, face));
  }

  /**
   * Whether no phase enters a material in which it was immobile, against its potential. Collective.
   *
   * @param wetting by owned face: the wetting phase's flux per unit mobility in the pressure solve
   * @param capillaryGravity what the non-wetting phase's adds to that
   * @param flux by face and phase: the result of the transport, in m3/s
   */
  boolean check(double[] wetting, double[] capillaryGravity, double[] flux, double step) {
    for (int face : interfaces) {
      for (int phase = 0; phase < 2; phase++) {
        double transported = flux[2 * face + phase];
        if (transported * (wetting[face] + phase * capillaryGravity[face]) < 0) {
          int cell =
              Upwinding.upstream(-transported, domain.firstCell(face), domain.secondCell(face));
          accepted.setSaturation(0, cell, state.effectiveSaturation(cell));
          if (accepted.fractionalFlow[phase] < Upwinding.IMMOBILE) {
            criterion.observe(
                face, Math.abs(transported) * step / state.storage.mobileVolume[cell]);
          }
        }
      }
    }
    return criterion.checkLargest(LIMIT);
  }
}
