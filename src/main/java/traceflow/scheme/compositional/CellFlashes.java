package traceflow.scheme.compositional;

import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import traceflow.comm.balancing.BalancedTasks;
import traceflow.comm.balancing.BalancedTasks.Rows;

/**
 * Flashes all of a rank's cells. Those with two phases cost several times the others and crowd
 * behind the fronts, so the ranks share them out.
 */
final class CellFlashes {
  /** What a flash is given, by cell and then for the guest: a pressure, and n amounts. */
  final double[] pressures;

  final double[] amounts;

  private final CellFluids fluid;
  private final int cells;
  private final BalancedTasks tasks;

  /**
   * @param flash sets the next fluid's entry from what it is given, and may change that
   * @param results whatever else it sets
   */
  CellFlashes(Reservoir reservoir, IntConsumer flash, Rows... results) {
    fluid = reservoir.next;
    cells = reservoir.domain.cellCount();
    pressures = new double[cells + 1];
    amounts = new double[reservoir.n * pressures.length];
    List<Rows> given = List.of(new Rows(pressures, 1), new Rows(amounts, reservoir.n));
    tasks =
        new BalancedTasks(
            reservoir.domain.comm(),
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
  void run() {
    tasks.run();
  }

  /** The first cell whose last flash failed, or -1. */
  int failed() {
    for (int cell = 0; cell < cells; cell++) {
      if (!fluid.hasConverged(cell)) {
        return cell;
      }
    }
    return -1;
  }
}
