package traceflow.flow;

import traceflow.comm.Communicator;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.flow.schedule.StepRates;
import traceflow.model.PorousModel;
import traceflow.well.WellCells;
import traceflow.well.Wells;

/**
 * All that drives fluid into and out of the domain: boundary conditions, sources and wells.
 *
 * @param <B> the fluid model's boundary conditions
 */
public final class DrivingForces<B extends BoundaryConditions> {
  public final B boundaries;
  public final Sources sources;
  public final Wells wells;

  private final Communicator comm;
  private final Bdf bdf;
  private final StepRates rates;
  private final Runnable move;

  /** Collective. */
  public DrivingForces(
      Connections connections, PorousModel model, B boundaries, WellCells fluid, Bdf bdf) {
    this.boundaries = boundaries;
    this.bdf = bdf;
    comm = connections.domain().comm();
    sources = new Sources(connections.domain(), model);
    wells = new Wells(connections.dofs(), model.wells(), connections.completions(), fluid);
    rates = new StepRates(bdf);
    move =
        () -> {
          boundaries.moveTo(rates);
          sources.moveTo(rates);
          wells.moveTo(rates);
        };
  }

  /**
   * Evaluates all three for a step. If BDF2 would need a rate of the wrong sign, the step takes
   * backward Euler. Collective.
   */
  public void moveTo(Attempt attempt) {
    rates.begin(attempt.startTime, attempt.endTime);
    comm.runCollectively(move);
    if (bdf.memory() > 0 && comm.any(rates.hasReversed())) {
      bdf.dropOrder();
      moveTo(attempt);
    }
  }
}
