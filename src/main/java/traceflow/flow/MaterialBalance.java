package traceflow.flow;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateArray;
import traceflow.discretization.StepState;
import traceflow.discretization.time.Bdf;
import traceflow.linalg.SmallMatrices;
import traceflow.model.PorousModel;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * Counts each component's amount in place, and its cumulative inflow through each <em>inlet</em>.
 * The inlets are the boundaries, then the sources together, and then the wells. All results are the
 * same on all ranks.
 */
public final class MaterialBalance implements StepState {
  /** The amount of the i-th component in a m3 of a cell's reference volume. */
  public interface Amount {
    double of(int cell, int i);
  }

  private final LocalDofs dofs;
  private final Subdomain domain;
  private final Inventory inventory;
  private final DrivingForces<?> forces;
  private final Bdf bdf;
  private final int n;
  private final int patches;
  private final Amount inInventory;
  private final Amount inFields;
  private final double[] immobile;
  private final double[] initial;
  private final double[] inPlace;

  /** By inlet and component: the inflow since the start, and that in the last step. */
  private final StateArray inflows;

  private final StateArray stepInflows;

  /** By inlet and component: the inflow for each second at the end of the last attempted step. */
  private final double[] endRates;

  /**
   * Collective.
   *
   * @param inFields the amounts that follow from the fields that a snapshot stores
   * @param immobile what is in place besides, as a residual saturation is
   */
  public MaterialBalance(
      LocalDofs dofs,
      PorousModel model,
      Inventory inventory,
      DrivingForces<?> forces,
      Bdf bdf,
      Amount inFields,
      Amount immobile) {
    this.dofs = dofs;
    this.inventory = inventory;
    this.forces = forces;
    this.bdf = bdf;
    this.inFields = inFields;
    domain = dofs.domain();
    n = inventory.n;
    patches = model.boundaries().size();
    inInventory = (cell, i) -> inventory.accepted[n * cell + i];
    inPlace = new double[n];
    this.immobile = new double[n];
    System.arraycopy(measure(immobile), 0, this.immobile, 0, n);
    initial = measure(inFields).clone();
    inflows = StateArray.replicated("inflows", new double[n * wellInlet(model.wells().size())]);
    stepInflows = StateArray.replicated("inflows.change", new double[inflows.trial.length]);
    endRates = new double[inflows.trial.length];
  }

  public int sourceInlet() {
    return patches;
  }

  /** By its global number. */
  public int wellInlet(int well) {
    return patches + 1 + well;
  }

  /** Counts the attempted step's fluxes, with the formula that moved the inventory. Collective. */
  public void advance(double[] flux) {
    double[] step = stepInflows.trial;
    Arrays.fill(step, 0);
    BoundaryConditions boundaries = forces.boundaries;
    for (int k = 0; k < boundaries.faces.length; k++) {
      SmallMatrices.addScaled(-1, flux, n * boundaries.faces[k], step, n * boundaries.patch(k), n);
    }
    forces.sources.addTotals(step, n * sourceInlet());
    for (int perforation = 0; perforation < dofs.perforations().count(); perforation++) {
      if (dofs.ownedCellOf(perforation) >= 0) {
        SmallMatrices.addScaled(
            -1,
            flux,
            n * dofs.traceOf(perforation),
            step,
            n * wellInlet(dofs.perforations().globalWell(forces.wells.wellOf(perforation))),
            n);
      }
    }
    domain.comm().allReduce(step, step.length, Reduction.SUM);
    System.arraycopy(step, 0, endRates, 0, step.length);
    for (int at = 0; at < step.length; at++) {
      step[at] = bdf.memory() * stepInflows.accepted[at] + bdf.implicitStep() * step[at];
      inflows.trial[at] = inflows.accepted[at] + step[at];
    }
  }

  /** Since the start of the run. */
  public double inflow(int inlet, int i) {
    return inflows.accepted[n * inlet + i];
  }

  /** The mean over the last accepted step, for each second; 0 before the first. */
  public double inflowRate(int inlet, int i) {
    return stepInflows.accepted[n * inlet + i] / bdf.lastStep();
  }

  /** The same at the end of that step, until the next is attempted. They differ under BDF2. */
  public double endRate(int inlet, int i) {
    return endRates[n * inlet + i];
  }

  /** The mean over the attempted step. */
  double trialInflowRate(int inlet, int i) {
    return stepInflows.trial[n * inlet + i] / bdf.step();
  }

  /** Of all components together. */
  double initialAmount() {
    double sum = 0;
    for (double amount : initial) {
      sum += amount;
    }
    return sum;
  }

  /** By component, in an array that the next call overwrites. Collective. */
  public double[] inPlace() {
    return measure(inInventory);
  }

  private double[] measure(Amount amount) {
    for (int i = 0; i < n; i++) {
      double sum = 0;
      for (int cell = 0; cell < domain.cellCount(); cell++) {
        sum += domain.owns(cell) ? inventory.volumes[cell] * amount.of(cell, i) : 0;
      }
      inPlace[i] = sum;
    }
    domain.comm().allReduce(inPlace, n, Reduction.SUM);
    SmallMatrices.addScaled(1, immobile, 0, inPlace, 0, n);
    return inPlace;
  }

  /**
   * The material balance error of the stored fields: the amount that they fail to account for, over
   * the largest of the initial, the present and the residual amount, for the worst component.
   * Collective.
   */
  public double error() {
    double[] present = measure(inFields);
    double worst = 0;
    for (int i = 0; i < n; i++) {
      double expected = initial[i];
      for (int at = i; at < inflows.accepted.length; at += n) {
        expected += inflows.accepted[at];
      }
      double scale = Math.max(immobile[i], Math.max(initial[i], present[i]));
      worst = Math.max(worst, scale > 0 ? Math.abs(present[i] - expected) / scale : 0);
    }
    return worst;
  }

  @Override
  public void reset() {
    inflows.reset();
    stepInflows.reset();
  }

  @Override
  public void accept() {
    inflows.accept();
    stepInflows.accept();
  }

  @Override
  public void visit(StateVisitor visitor) {
    visitor.numbers("amounts.initial", initial);
    inflows.visit(visitor);
    stepInflows.visit(visitor);
  }
}
