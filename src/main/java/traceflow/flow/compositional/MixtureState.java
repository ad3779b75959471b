package traceflow.flow.compositional;

import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.discretization.StepState;
import traceflow.discretization.time.Bdf;
import traceflow.flow.Connections;
import traceflow.flow.Inventory;
import traceflow.flow.rock.Rock;
import traceflow.mesh.CellGeometry;
import traceflow.model.CompositionalModel;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.physics.Compressibility;

/**
 * The accepted and the trial state of a mixture in a rank's cells: each component's moles in a m3
 * of the pore volume at the rock's reference pressure, and the phase equilibrium of the last flash.
 */
public final class MixtureState implements StepState {
  public final Rock rock;
  public final Inventory inventory;
  public final CellFluids accepted;
  public final CellFluids trial;

  private final CompositionalModel model;
  private final Communicator comm;
  private final int cells;

  /** Flashes the initial state. Collective. */
  public MixtureState(Connections connections, CompositionalModel model, Rock rock, Bdf bdf) {
    this.model = model;
    this.rock = rock;
    Subdomain domain = connections.domain();
    comm = domain.comm();
    cells = domain.cellCount();
    int n = model.componentCount();
    double[] poreVolumes = domain.comm().computeCollectively(rock::poreVolumes);
    int[] boundaryFaces = connections.facesWithCondition();
    double[] materials = new double[outside(boundaryFaces.length)];
    for (int cell = 0; cell < cells; cell++) {
      materials[cell] = rock.material(cell);
    }
    for (int k = 0; k < boundaryFaces.length; k++) {
      materials[outside(k)] = rock.material(domain.firstCell(boundaryFaces[k]));
    }
    accepted = new CellFluids(model, materials);
    trial = new CellFluids(model, materials);
    domain.comm().runCollectively(() -> initialize(new CellGeometry(domain.mesh())));
    accepted.copyFrom(trial);
    double[] moles = new double[n * cells];
    Arrays.setAll(
        moles,
        at ->
            accepted.concentration(at / n, at % n)
                * pores(at / n).factor(accepted.pressure(at / n)));
    inventory = new Inventory(connections.dofs(), n, poreVolumes, moles, bdf);
  }

  private void initialize(CellGeometry geometry) {
    CompositionalModel.Initial initial = model.initial();
    double[] fractions = new double[model.componentCount()];
    double[] site = new double[4];
    for (int cell = 0; cell < cells; cell++) {
      initial.fractions().at(geometry.load(cell).centroidAndOrigin(site), 0, fractions);
      double saturation = initial.saturation().map(given -> given.at(site, 0)).orElse(Double.NaN);
      StatedFluid fluid = new StatedFluid(initial.pressure(), site, 0, fractions, saturation);
      fluid.set(
          trial, cell, fluid.hydrostaticPressure(trial, cell, model.gravity(), initial.datum()));
    }
  }

  /** The entry of the fluids that lies outside the k-th boundary face with a condition. */
  int outside(int k) {
    return cells + 1 + k;
  }

  /**
   * Whether the step that has begun may be of second order. BDF2 can overshoot, so no amount may
   * start below zero, and no cell may have two phases, beside which it would create a false one.
   * Collective.
   */
  public boolean allowsBdf2() {
    boolean isSafe = true;
    for (int at = 0; at < inventory.accepted.length && isSafe; at++) {
      isSafe = inventory.history(at) >= 0 && !accepted.isTwoPhase(at / inventory.n);
    }
    return !comm.any(!isSafe);
  }

  /** The compressibility of a cell's pore volume. */
  public Compressibility pores(int cell) {
    return model.materials().get(rock.material(cell)).compressibility();
  }

  @Override
  public void reset() {
    inventory.reset();
    trial.copyFrom(accepted);
  }

  @Override
  public void accept() {
    inventory.accept();
    accepted.copyFrom(trial);
  }

  @Override
  public void visit(StateVisitor visitor) {
    inventory.visit(visitor);
    accepted.visit(visitor);
  }
}
