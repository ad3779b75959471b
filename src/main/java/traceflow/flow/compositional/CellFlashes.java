package traceflow.flow.compositional;

import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import traceflow.comm.balancing.BalancedTasks;
import traceflow.comm.balancing.BalancedTasks.Rows;
import traceflow.discretization.Places;
import traceflow.discretization.time.Attempt;
import traceflow.partition.Subdomain;

/**
 * Flashes all of a rank's cells. Those with two phases cost several times the others and crowd
 * behind the fronts, so the ranks share them out.
 */
public final class CellFlashes {
  /** What a flash is given, by cell and then for the guest: a pressure, and n amounts. */
  public final double[] pressures;

  public final double[] amounts;

  private final CellFluids fluid;
  private final Subdomain domain;
  private final int cells;
  private final BalancedTasks tasks;

  /**
   * @param flash sets the next fluid's entry from what it is given, and may change that
   * @param results whatever else it sets
   */
  public CellFlashes(Subdomain domain, CellFluids fluid, IntConsumer flash, Rows... results) {
    this.fluid = fluid;
    this.domain = domain;
    cells = domain.cellCount();
    pressures = new double[cells + 1];
    amounts = new double[fluid.n * pressures.length];
    List<Rows> given = List.of(new Rows(pressures, 1), new Rows(amounts, fluid.n));
    tasks =
        new BalancedTasks(
            domain.comm(),
            new BalancedTasks.Work(
                cells,
                flash,
                fluid::isTwoPhase,
                Stream.concat(given.stream(), fluid.inputs()).toList(),
                Stream.of(given.stream(), fluid.outputs(), Stream.of(results))
                    .flatMap(rows -> rows)
                    .toList()));
  }

  /** Collective. */
  public void run() {
    tasks.run();
  }

  /**
   * Fails the attempt if the last flash of any cell failed, and tells whether none did. Collective.
   */
  public boolean check(Attempt attempt) {
    int cell = firstFailure();
    return !domain.comm().any(cell >= 0)
        || attempt.fail(
            "the fluid leaves the equation of state's range, as when a well at a rate has no pressure as its limit, in "
                + domain.comm().firstNonEmpty(cell < 0 ? "" : Places.cell(domain, cell)));
  }

  /** The first cell whose last flash failed, or -1. */
  private int firstFailure() {
    for (int cell = 0; cell < cells; cell++) {
      if (!fluid.hasConverged(cell)) {
        return cell;
      }
    }
    return -1;
  }
}
