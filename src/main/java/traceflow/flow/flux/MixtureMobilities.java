package traceflow.flow.flux;

import traceflow.flow.compositional.CellFluids;
import traceflow.flow.compositional.MixtureBoundaries;

/** The mobilities of a mixture's denser and lighter phase, from the last flashes. */
public record MixtureMobilities(CellFluids fluid, MixtureBoundaries boundaries)
    implements FluxBlend.Mobilities {
  @Override
  public double inCell(int cell, int phase) {
    return fluid.mobility(cell, phase);
  }

  /** Gravity is left out, since a seal's entry pressure is far above its part. */
  @Override
  public double capillaryDrop(int first, int second) {
    return fluid.capillaryPressure(first) - fluid.capillaryPressure(second);
  }

  @Override
  public double outside(int k, int phase) {
    return fluid.mobility(
        boundaries.hasPressure(k) ? boundaries.outside(k) : boundaries.cell(k), phase);
  }
}
