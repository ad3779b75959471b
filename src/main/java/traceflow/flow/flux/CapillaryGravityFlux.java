package traceflow.flow.flux;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Timers;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.LinearTolerance;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.time.Attempt;
import traceflow.flow.Connections;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.rock.Transmissibilities;
import traceflow.linalg.solver.SolverSettings;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;

/**
 * By how much capillarity and buoyancy make the non-wetting phase's v exceed the other's, on each
 * owned face. That is a two-point difference, except for p_c on cells that are not orthogonal,
 * where it takes a trace system of its own.
 */
public final class CapillaryGravityFlux implements CellEquations {
  /** The share of b off its diagonal that is rounding error. */
  private static final double ORTHOGONAL = 1e-9;

  private static final LinearTolerance TOLERANCE = LinearTolerance.of(1e-10);

  public final double[] values;

  /**
   * By owned face: how the lead answers the difference of p_c across it. It is never less than the
   * trace system's answer, so the transport may use it in place of that.
   */
  public final double[] derivatives;

  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final PhaseBoundaries boundaries;
  private final Subdomain domain;
  private final PhaseProperties properties;
  private final @Nullable TraceSystem system;
  private final ScalarCell local;

  /**
   * By owned face and side: g . x at the face, less that at the side's cell. Empty without gravity.
   */
  private final double[] gravityHeads;

  /** Collective. */
  public CapillaryGravityFlux(
      Connections connections,
      TwoPhaseModel model,
      PhaseProperties properties,
      PhaseBoundaries boundaries,
      SolverSettings solver,
      Timers timers) {
    this.properties = properties;
    this.boundaries = boundaries;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    domain = dofs.domain();
    local = new ScalarCell(dofs.most());
    values = new double[domain.ownedFaceCount()];
    derivatives = new double[values.length];
    gravityHeads = new double[transmissibilities.hasGravity() ? 2 * values.length : 0];
    boolean skewed = domain.comm().any(sumResistances());
    Arrays.setAll(derivatives, face -> derivatives[face] > 0 ? 1 / derivatives[face] : 0);
    system =
        skewed && model.hasCapillarity()
            ? new TraceSystem(dofs, 1, solver.withIlu0(), timers)
            : null;
    if (system != null) {
      Arrays.fill(system.faces().mobility, 1);
      Arrays.fill(system.wells().unknowns.targetRates, Double.NaN);
    }
    local.storage[0] = 1;
    local.weight = 0;
  }

  /** Returns whether any cell's b is not diagonal. */
  private boolean sumResistances() {

    boolean skewed = false;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int e = 0, dof = dofs.first(cell); e < dofs.count(cell); e++, dof++) {
        double sum = 0;
        for (int f = 0; f < dofs.count(cell); f++) {
          sum += Math.abs(transmissibilities.entry(cell, e, f));
        }
        skewed |= sum > (1 + ORTHOGONAL) * transmissibilities.entry(cell, e, e);
        int face = dofs.trace(dof);
        if (face < values.length) {
          derivatives[face] += 1 / sum;
          if (gravityHeads.length > 0) {
            gravityHeads[2 * face + (dofs.sign(dof) > 0 ? 0 : 1)] =
                transmissibilities.gravityFlux(dof) / sum;
          }
        }
      }
    }
    return skewed;
  }

  private double buoyancy(int cell) {
    return properties.density(cell, 1) - properties.density(cell, 0);
  }

  private double head(int face, int side, int cell) {
    return gravityHeads.length == 0 ? 0 : buoyancy(cell) * gravityHeads[2 * face + side];
  }

  /**
   * Sets the leads for the properties as they are now. Collective.
   *
   * @param findsBarriers otherwise they stay, since a cell that is just gaining a phase could
   *     toggle one for ever
   */
  public boolean update(double[] wettingVelocities, boolean findsBarriers, Attempt attempt) {
    double[] capillary = properties.capillaryPressure;
    for (int face = 0; face < values.length; face++) {
      int first = domain.firstCell(face);
      int second = domain.secondCell(face);
      if (second != Subdomain.OUTSIDE) {
        if (system != null && findsBarriers) {
          system.faces().detach(face, 0, barrierSide(face, wettingVelocities[face]));
        }
        values[face] =
            derivatives[face]
                * (capillary[first]
                    - capillary[second]
                    + head(face, 0, first)
                    - head(face, 1, second));
      }
    }

    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      int cell = domain.firstCell(face);
      boolean given = boundaries.openPhases(k) == 2 && boundaries.hasSaturation(k);
      double outside =
          given ? boundaries.pressure(k, 1) - boundaries.pressure(k, 0) : capillary[cell];
      values[face] =
          boundaries.openPhases(k) < 2
              ? 0
              : derivatives[face] * (capillary[cell] - outside + head(face, 0, cell));
      if (system != null && given) {
        system.faces().fixTrace(face, 0, outside);
      } else if (system != null) {
        system.faces().fixFlux(face, 0, values[face]);
      }
    }
    if (system == null) {
      return true;
    }
    boolean isSolved = system.solve(this, 0, TOLERANCE, attempt);
    System.arraycopy(system.faces().velocity, 0, values, 0, values.length);
    return isSolved;
  }

  /** As {@link Upwinding#barrierSide}, for either phase. */
  private int barrierSide(int face, double wettingVelocity) {
    int side = 0;
    for (int phase = 0; phase < 2 && side == 0; phase++) {
      side =
          Upwinding.barrierSide(
              Upwinding.isForward(wettingVelocity + phase * values[face]),
              properties.fractionalFlow[2 * domain.firstCell(face) + phase],
              properties.fractionalFlow[2 * domain.secondCell(face) + phase]);
    }
    return side;
  }

  @Override
  public String equationName(int i) {
    return "the capillary flux";
  }

  /** The cell's p_c is given. */
  @Override
  public CellSystem of(int cell) {
    transmissibilities.load(cell, 1, buoyancy(cell), local);
    local.value[0] = properties.capillaryPressure[cell];
    return local;
  }
}
