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
 * Flashes all of a rank's cells, with dynamic load balancing. A two-phase cell costs several times
 * as much as a single-phase one, and such cells cluster behind the fronts, so busy ranks send some
 * of their flashes to others.
 */
public final class CellFlashes {
  /**
   * The pressure for each cell's flash, in Pa. One more entry holds a cell of another rank while
   * this rank flashes it.
   */
  public final double[] pressures;

  /** The n component amounts for each of the same entries. */
  public final double[] amounts;

  private final CellFluids fluid;
  private final Subdomain domain;
  private final int cells;
  private final BalancedTasks tasks;

  /**
   * Sets up the load balancing.
   *
   * @param flash flashes one entry of {@code fluid} from {@link #pressures} and {@link #amounts},
   *     and may change both
   * @param results any other arrays that {@code flash} writes, which are sent back to the cell's
   *     rank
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

  /** Flashes every cell. Collective. */
  public void run() {
    tasks.run();
  }

  /**
   * Returns whether every cell's last flash converged, and fails the attempt if not. Collective.
   */
  public boolean check(Attempt attempt) {
    int cell = firstFailure();
    return !domain.comm().any(cell >= 0)
        || attempt.fail(
            "the fluid leaves "
                + fluid.rangeName()
                + ", as when a well at a rate has no pressure as its limit, in "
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
