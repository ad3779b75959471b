package traceflow.flow;

import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.partition.Subdomain;

/**
 * Advances an inventory by a backward or forward Euler step, and keeps its amounts from going below
 * zero. Where a solver's tolerance or rounding would let more leave a cell than it has, the cell's
 * outflows are scaled down. Nothing is clipped, so every component stays conserved.
 */
public final class PositivityLimiter {
  private static final int MAX_PASSES = 50;

  /**
   * An outflow below this fraction of the cell's total amount must come from the cell's own
   * content. That keeps a shortage from being passed along a long chain of cells.
   */
  private static final double NEGLIGIBLE = 1e-12;

  private final Subdomain domain;
  private final LocalDofs dofs;
  private final Inventory inventory;
  private final Sources sources;
  private final MaterialBalance.Amount least;
  private final int n;
  private final Halo halo;

  /** By cell and component: the factor on its outflows. */
  private final double[] factors;

  /** Collective. */
  public PositivityLimiter(LocalDofs dofs, Inventory inventory, Sources sources) {
    this(dofs, inventory, sources, (cell, i) -> 0);
  }

  /** For amounts whose lower bound is not zero. Collective. */
  public PositivityLimiter(
      LocalDofs dofs, Inventory inventory, Sources sources, MaterialBalance.Amount least) {
    this.least = least;
    this.dofs = dofs;
    this.inventory = inventory;
    this.sources = sources;
    domain = dofs.domain();
    n = inventory.n;
    halo = domain.faces().halo(n);
    factors = new double[n * domain.cellCount()];
  }

  /**
   * Returns the index in the inventory of an amount that would be too far below zero, or -1.
   * Collective.
   *
   * @param flux by trace and component, out of the first cell. It is scaled in place, and its
   *     ghosts are updated
   * @param allowed the greatest shortage to remove, as a fraction of the cell's total amount
   */
  public int advance(double[] flux, double step, double allowed) {
    for (int pass = 0; ; pass++) {
      halo.update(flux);
      inventory.advance(flux, sources);
      boolean isShort = false;
      int tooShort = -1;
      for (int at = 0; at < factors.length; at++) {
        double shortage = least.of(at / n, at % n) - inventory.trial[at];
        if (!(shortage <= 0)) {
          isShort = true;
          tooShort = shortage / total(at / n) <= allowed && pass < MAX_PASSES ? tooShort : at;
        }
      }
      if (domain.comm().max(tooShort >= 0 ? 2 : isShort ? 1 : 0) != 1) {
        return tooShort;
      }
      for (int cell = 0; cell < domain.cellCount(); cell++) {
        findFactors(cell, flux, step / inventory.volumes[cell]);
      }
      scaleOutflows(flux);
    }
  }

  private double total(int cell) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      sum += inventory.accepted[n * cell + i];
    }
    return sum;
  }

  private void findFactors(int cell, double[] flux, double perVolume) {
    double total = total(cell);
    for (int i = 0, at = cell * n; i < n; i++, at++) {
      double outflow = 0;
      for (int dof = dofs.first(cell); dof < dofs.first(cell + 1); dof++) {
        outflow += Math.max(0, dofs.sign(dof) * perVolume * flux[dofs.trace(dof) * n + i]);
      }
      double before = Math.max(0, inventory.accepted[at] - least.of(cell, i));
      double after = inventory.trial[at] - least.of(cell, i);
      // Half the content, or twice the shortage, leaves room for rounding and for a smaller inflow.
      factors[at] =
          outflow < NEGLIGIBLE * total && outflow > before
              ? before / outflow / 2
              : after < 0 ? Math.max(0, 1 + 2 * after / outflow - 1e-15) : 1;
    }
  }

  private void scaleOutflows(double[] flux) {
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int dof = dofs.first(cell); dof < dofs.first(cell + 1); dof++) {
        for (int i = 0, at = dofs.trace(dof) * n; i < n; i++, at++) {
          flux[at] *= dofs.sign(dof) * flux[at] > 0 ? factors[cell * n + i] : 1;
        }
      }
    }
  }
}
