package traceflow.scheme.compositional;

import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.partition.Subdomain;

/**
 * Moves the components by their fluxes, so that each is conserved to rounding. What a solver's
 * tolerance or rounding would let a cell give beyond what it has is taken off its outflows.
 */
final class PositivityLimiter {
  private static final int MAX_PASSES = 50;

  /**
   * A cell gives a trace, below this share of its moles, from its own store alone; that ends long
   * chains of shortages.
   */
  private static final double TRACE = 1e-12;

  private final Reservoir reservoir;
  private final Subdomain domain;
  private final LocalDofs dofs;
  private final int n;
  private final Halo halo;

  /** By cell and component: the factor on its outflows. */
  private final double[] factors;

  /** Collective. */
  PositivityLimiter(Reservoir reservoir) {
    this.reservoir = reservoir;
    domain = reservoir.domain;
    dofs = reservoir.dofs;
    n = reservoir.n;
    halo = domain.faces().halo(n);
    factors = new double[n * domain.cellCount()];
  }

  /**
   * Returns a cell that lacks more of a component than the slack, a share of its moles; or -1.
   * Collective.
   *
   * @param flux by trace and component, out of the first cell; the ghosts' are set here
   */
  int move(double[] from, double[] flux, double step, double slack, double[] to) {
    for (int pass = 0; ; pass++) {
      halo.update(flux);
      int lacking = -1;
      int overdrawn = -1;
      for (int cell = 0; cell < domain.cellCount(); cell++) {
        double lack = move(cell, from, flux, step / reservoir.poreVolumes[cell], to);
        lacking = lack == 0 ? lacking : cell;
        overdrawn = lack <= slack && (pass < MAX_PASSES || lack == 0) ? overdrawn : cell;
      }
      double worst = domain.comm().max(overdrawn >= 0 ? 2 : lacking >= 0 ? 1 : 0);
      if (worst != 1) {
        return overdrawn;
      }
      throttle(flux);
    }
  }

  /** Returns the greatest lack, as a share of the cell's moles. */
  private double move(int cell, double[] from, double[] flux, double perVolume, double[] to) {
    double total = CellFluids.sum(from, cell * n, n);
    double lack = 0;
    for (int i = 0, at = cell * n; i < n; i++, at++) {
      double given = 0;
      double taken = 0;
      for (int port = dofs.first(cell); port < dofs.first(cell + 1); port++) {
        double out = dofs.sign(port) * perVolume * flux[dofs.trace(port) * n + i];
        given += Math.max(0, out);
        taken -= Math.min(0, out);
      }
      to[at] = from[at] + taken - given;
      // Half the store, or twice the lack, leaves room for rounding and for a smaller inflow.
      factors[at] =
          given < TRACE * total && given > from[at]
              ? from[at] / given / 2
              : to[at] < 0 ? Math.max(0, 1 + 2 * to[at] / given - 1e-15) : 1;
      lack = to[at] >= 0 ? lack : Math.max(lack, Math.max(Double.MIN_VALUE, -to[at] / total));
    }
    return lack;
  }

  private void throttle(double[] flux) {
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int port = dofs.first(cell); port < dofs.first(cell + 1); port++) {
        for (int i = 0, at = dofs.trace(port) * n; i < n; i++, at++) {
          flux[at] *= dofs.sign(port) * flux[at] > 0 ? factors[cell * n + i] : 1;
        }
      }
    }
  }
}
