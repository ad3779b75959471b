package traceflow.flow;

import traceflow.discretization.LocalDofs;
import traceflow.discretization.StepState;
import traceflow.discretization.time.Bdf;
import traceflow.partition.StateVisitor;

/**
 * The conserved amount of each component in each cell, for a m3 of the cell's reference volume, and
 * its accumulation over a step:
 *
 * <pre>
 * change = memory * (the last change) + (implicit step / volume) (sources - sum of the outflows)
 * </pre>
 *
 * Both cells of a face use the same flux, so every component is conserved to rounding, whatever the
 * solvers' tolerances. Arrays hold the i-th component of a cell at {@code n * cell + i}.
 */
public final class Inventory implements StepState {
  public final int n;

  /** By cell, in m3. */
  public final double[] volumes;

  public final double[] accepted;
  public final double[] trial;

  /** The change over the last accepted step. */
  public final double[] lastChange;

  private final double[] change;
  private final LocalDofs dofs;
  private final Bdf bdf;

  public Inventory(LocalDofs dofs, int n, double[] volumes, double[] initial, Bdf bdf) {
    this.dofs = dofs;
    this.n = n;
    this.volumes = volumes;
    this.bdf = bdf;
    accepted = initial;
    trial = initial.clone();
    lastChange = new double[initial.length];
    change = new double[initial.length];
  }

  /**
   * Sets the trial amounts. The fluxes are by trace and component, ghosts too, out of the first
   * cell.
   */
  public void advance(double[] flux, Sources sources) {
    double memory = bdf.memory();
    double implicitStep = bdf.implicitStep();
    for (int cell = 0; cell < volumes.length; cell++) {
      double perVolume = implicitStep / volumes[cell];
      for (int i = 0, at = n * cell; i < n; i++, at++) {
        double inflow = sources.rate(cell, i);
        for (int dof = dofs.first(cell), end = dofs.first(cell + 1); dof < end; dof++) {
          inflow -= dofs.sign(dof) * flux[n * dofs.trace(dof) + i];
        }
        change[at] = memory * lastChange[at] + perVolume * inflow;
        trial[at] = accepted[at] + change[at];
      }
    }
  }

  /**
   * An amount before the step's own fluxes: the accepted one, and the memory of the last change.
   */
  public double history(int at) {
    return accepted[at] + bdf.memory() * lastChange[at];
  }

  /** The sum of the sizes of a component's fluxes through a cell over the step, as an amount. */
  public double throughput(int cell, int i, double[] flux) {
    double sum = 0;
    for (int dof = dofs.first(cell), end = dofs.first(cell + 1); dof < end; dof++) {
      sum += Math.abs(flux[n * dofs.trace(dof) + i]);
    }
    return sum * bdf.implicitStep() / volumes[cell];
  }

  /** The linear extrapolation of an amount to the step's end. */
  public double extrapolated(int at) {
    return accepted[at] + bdf.ratio() * lastChange[at];
  }

  @Override
  public void reset() {
    // Every attempt overwrites the trial amounts before it reads them.
  }

  @Override
  public void accept() {
    System.arraycopy(trial, 0, accepted, 0, trial.length);
    System.arraycopy(change, 0, lastChange, 0, change.length);
  }

  @Override
  public void visit(StateVisitor visitor) {
    visitor.cells("amounts", n, accepted);
    visitor.cells("amounts.change", n, lastChange);
  }
}
