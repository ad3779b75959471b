package traceflow.flow.immiscible;

import static traceflow.model.TwoPhaseModel.NONWETTING;
import static traceflow.model.TwoPhaseModel.WETTING;

import traceflow.comm.Communicator;
import traceflow.flow.immiscible.PhaseBoundaries.Limit;
import traceflow.model.TwoPhaseModel;
import traceflow.physics.RockLaw;

/** Finds a prescribed flux of the wetting phase that lacks a pressure limit, and needs one. */
public final class ForcedFluxes {
  /** In Pa above the open air: a pond of 10 cm, which would run off most ground. */
  private static final double DEEP_POND = 1e3;

  /** In Pa over half a cell: the suction of air-dry soil, which evaporation cannot exceed. */
  private static final double AIR_DRY = 1e8;

  private final Communicator comm;
  private final TwoPhaseModel model;
  private final PhaseBoundaries boundaries;
  private final PhaseState state;
  private final boolean exist;
  private final RockLaw.Values values = new RockLaw.Values();

  public ForcedFluxes(
      Communicator comm, TwoPhaseModel model, PhaseBoundaries boundaries, PhaseState state) {
    this.comm = comm;
    this.model = model;
    this.boundaries = boundaries;
    this.state = state;
    exist =
        model.boundaries().stream()
            .anyMatch(boundary -> boundary.inflows().get(WETTING).isPresent());
  }

  /**
   * A warning about the accepted state that names the missing key, or an empty string. Collective.
   */
  public String warning() {
    int found = -1;
    for (int k = 0; k < boundaries.faces.length && exist && found < 0; k++) {
      found = needsLimit(k) ? k : -1;
    }
    return exist && comm.any(found >= 0)
        ? comm.firstNonEmpty(found < 0 ? "" : describe(found))
        : "";
  }

  private boolean needsLimit(int k) {
    double outflow = boundaries.prescribedOutflow(k);
    if (outflow == 0 || boundaries.has(k, outflow > 0 ? Limit.MIN : Limit.MAX)) {
      return false;
    }
    int cell = boundaries.cell(k);
    state.storage.retention(cell).law().evaluate(state.effectiveSaturation(cell), values);
    if (outflow > 0) {
      double mobility = values.wettingPermeability / model.fluids().get(WETTING).viscosity();
      return outflow > mobility * boundaries.transmissibility(k) * AIR_DRY;
    }
    double pressure =
        state.pressure.accepted[cell] - values.capillaryPressure + boundaries.hydrostaticRise(k);
    return boundaries.kind(k, NONWETTING).isOpen()
        && pressure > boundaries.pressure(k, NONWETTING) + DEEP_POND;
  }

  private String describe(int k) {
    return model.boundaries().get(boundaries.patch(k)).origin()
        + (boundaries.prescribedOutflow(k) > 0
            ? " draws more of the wetting phase than can flow to it; to limit evaporation by suction, give it a min_wetting_pressure"
            : " forces the wetting phase in at a pressure well above its nonwetting_pressure; to let the excess run off, give it a max_wetting_pressure");
  }
}
