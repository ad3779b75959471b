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
 * The capillary and gravity flux c on each owned face: the non-wetting phase's flux per unit
 * mobility, less the wetting phase's.
 *
 * <pre>
 * c = -K (grad p_c - (rho_n - rho_w) g) . n,   integrated over the face, in Pa m3
 * </pre>
 *
 * It is a two-point difference if all cells are K-orthogonal. Otherwise it is found from a trace
 * system for p_c, with the same blended matrices as the pressure, so that the sum of c and the
 * wetting phase's flux is the non-wetting phase's own.
 */
public final class CapillaryGravityFlux implements CellEquations {
  private static final LinearTolerance TOLERANCE = LinearTolerance.of(1e-10);

  /** By owned face: c, from the first cell to the second. */
  public final double[] values;

  /**
   * By owned face: the two-point transmissibility in m3, used as the derivative of c by the
   * difference of p_c across the face. It is built from absolute row sums, so it bounds the trace
   * system's derivative from above, and the implicit transport can use it in place of that.
   */
  public final double[] derivatives;

  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final FluxBlend blend;
  private final PhaseBoundaries boundaries;
  private final Subdomain domain;
  private final PhaseProperties properties;
  private final @Nullable TraceSystem system;
  private final ScalarCell local;

  /** Collective. */
  public CapillaryGravityFlux(
      Connections connections,
      TwoPhaseModel model,
      PhaseProperties properties,
      PhaseBoundaries boundaries,
      FluxBlend blend,
      SolverSettings solver,
      Timers timers) {
    this.properties = properties;
    this.boundaries = boundaries;
    this.blend = blend;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    domain = dofs.domain();
    local = new ScalarCell(dofs.most());
    values = new double[domain.ownedFaceCount()];
    derivatives = new double[values.length];

    setTwoPointTerms();
    system =
        blend.isNeeded() && (model.hasCapillarity() || transmissibilities.hasGravity())
            ? new TraceSystem(dofs, 1, solver.with(SolverSettings.Preconditioning.AUTO), timers)
            : null;
    if (system != null) {
      Arrays.fill(system.faces().mobility, 1);
      Arrays.fill(system.wells().unknowns.targetRates, Double.NaN);
    }
    local.storage[0] = 1;
    local.weight = 0;
  }

  private void setTwoPointTerms() {
    Arrays.fill(derivatives, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int e = 0, dof = dofs.first(cell); e < dofs.count(cell); e++, dof++) {
        int face = dofs.trace(dof);
        if (face < values.length) {
          derivatives[face] += 1 / rowSum(cell, e);
        }
      }
    }
    for (int face = 0; face < derivatives.length; face++) {
      derivatives[face] = derivatives[face] > 0 ? 1 / derivatives[face] : 0;
    }
  }

  private double densityDifference(int cell) {
    return properties.density(cell, 1) - properties.density(cell, 0);
  }

  /** The sum of the sizes of the entries in a row of a cell's blended matrix. */
  private double rowSum(int cell, int e) {
    if (transmissibilities.isOrthogonal(cell)) {
      return transmissibilities.twoPoint(dofs.first(cell) + e);
    }
    double sum = 0;
    for (int f = 0; f < dofs.count(cell); f++) {
      sum += Math.abs(transmissibilities.entry(cell, 0, e, f));
    }
    return sum;
  }

  /** What buoyancy adds to p_c from a cell's centroid to a face, if the cell is two-point. */
  private double buoyancyPressure(int cell, int face) {
    int dof = dofs.dofOf(cell, face);
    return densityDifference(cell)
        * (transmissibilities.gravityFlux(cell, 0, dof) / rowSum(cell, dof - dofs.first(cell)));
  }

  /** Sets c on the inner faces of K-orthogonal cells. */
  private void takeDifferences() {
    Arrays.fill(values, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double capillary = properties.capillaryPressure[cell];
      double density = densityDifference(cell);
      for (int dof = dofs.first(cell), end = dofs.first(cell + 1); dof < end; dof++) {
        int face = dofs.trace(dof);
        if (face < values.length) {
          values[face] += dofs.sign(dof) * (capillary + density * transmissibilities.head(dof));
        }
      }
    }
    for (int face = 0; face < values.length; face++) {
      values[face] *= derivatives[face];
    }
  }

  /**
   * Blends the transmissibilities and computes c, from the current properties. Returns false if the
   * linear solve fails. Collective.
   *
   * @param isRepeated whether an earlier iteration of this step has called it
   */
  public boolean update(boolean isRepeated, Attempt attempt) {
    if (blend.isNeeded()) {
      blend.update(isRepeated);
      setTwoPointTerms();
    }
    double[] capillary = properties.capillaryPressure;
    if (system == null) {
      takeDifferences();
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      int cell = domain.firstCell(face);
      boolean hasOutsidePressures = boundaries.openPhases(k) == 2 && boundaries.hasSaturation(k);
      double outside =
          hasOutsidePressures
              ? boundaries.pressure(k, 1) - boundaries.pressure(k, 0)
              : capillary[cell];
      values[face] =
          boundaries.openPhases(k) < 2
              ? 0
              : derivatives[face] * (capillary[cell] - outside + buoyancyPressure(cell, face));
      if (system != null && hasOutsidePressures) {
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

  /** The capillary pressure on the k-th boundary face, if that is open to one phase only; in Pa. */
  public double boundaryPressure(int k) {
    int cell = boundaries.cell(k);
    return system != null
        ? system.faces().trace(boundaries.faces[k], 0)
        : properties.capillaryPressure[cell]
            + properties.capillaryPressureRise(cell, boundaries.outside(k));
  }

  @Override
  public String equationName(int i) {
    return "the capillary flux";
  }

  /** The cell's p_c is fixed, so only the traces are unknown. */
  @Override
  public CellSystem of(int cell) {
    transmissibilities.load(cell, 1, densityDifference(cell), local);
    local.value[0] = properties.capillaryPressure[cell];
    return local;
  }
}
