package traceflow.scheme.sequential;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Timers;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.solver.SolverSettings;
import traceflow.partition.Subdomain;
import traceflow.scheme.twophase.Boundaries;
import traceflow.scheme.twophase.Parts;
import traceflow.scheme.twophase.PhaseProperties;

/**
 * By how much capillarity and buoyancy make the non-wetting phase's v exceed the other's, on each
 * owned face. That is a two-point difference, except for p_c on cells that are not orthogonal,
 * where it takes a trace system of its own.
 */
final class CapillaryGravityFlux implements CellEquations {
  /** The share of b off its diagonal that is rounding error. */
  private static final double ORTHOGONAL = 1e-9;

  private static final double TOLERANCE = 1e-10;

  final double[] values;

  /**
   * By owned face: how the lead answers the difference of p_c across it. It is never less than the
   * trace system's answer, so the transport may use it in place of that.
   */
  final double[] slopes;

  private final Parts parts;
  private final Subdomain domain;
  private final PhaseProperties properties;
  private final @Nullable TraceSystem system;
  private final ScalarCell local;

  /**
   * By owned face and side: g . x at the face, less that at the side's cell. Empty without gravity.
   */
  private final double[] falls;

  /** Collective. */
  CapillaryGravityFlux(Parts parts, SolverSettings solver, Timers timers) {
    this.parts = parts;
    local = new ScalarCell(parts.ports().most());
    domain = parts.domain();
    properties = parts.properties();
    values = new double[domain.ownedFaceCount()];
    slopes = new double[values.length];
    falls = new double[parts.conductances().hasGravity() ? 2 * values.length : 0];
    boolean skewed = domain.comm().any(sumResistances());
    Arrays.setAll(slopes, face -> slopes[face] > 0 ? 1 / slopes[face] : 0);
    system =
        skewed && parts.model().hasCapillarity()
            ? new TraceSystem(parts.ports(), 1, solver.withIlu0(), timers)
            : null;
    if (system != null) {
      Arrays.fill(system.faces().mobility, 1);
      Arrays.fill(system.wells().targetRates, Double.NaN);
    }
    local.storage[0] = 1;
    local.weight = 0;
  }

  /** Returns whether any cell's b is not diagonal. */
  private boolean sumResistances() {
    LocalDofs dofs = parts.ports();
    boolean skewed = false;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int e = 0, port = dofs.first(cell); e < dofs.count(cell); e++, port++) {
        double sum = 0;
        for (int f = 0; f < dofs.count(cell); f++) {
          sum += Math.abs(parts.conductances().entry(cell, e, f));
        }
        skewed |= sum > (1 + ORTHOGONAL) * parts.conductances().entry(cell, e, e);
        int face = dofs.trace(port);
        if (face < values.length) {
          slopes[face] += 1 / sum;
          if (falls.length > 0) {
            falls[2 * face + (dofs.sign(port) > 0 ? 0 : 1)] =
                parts.conductances().gravityFlux(port) / sum;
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
    return falls.length == 0 ? 0 : buoyancy(cell) * falls[2 * face + side];
  }

  /**
   * Sets the leads for the properties as they are now. Collective.
   *
   * @param findsBarriers otherwise they stay, since a cell that is just gaining a phase could
   *     toggle one for ever
   */
  SolveOutcome update(double[] wettingVelocities, boolean findsBarriers) {
    double[] capillary = properties.capillaryPressure;
    for (int face = 0; face < values.length; face++) {
      int first = domain.firstCell(face);
      int second = domain.secondCell(face);
      if (second != Subdomain.OUTSIDE) {
        if (system != null && findsBarriers) {
          system.faces().detach(face, 0, barringSide(face, wettingVelocities[face]));
        }
        values[face] =
            slopes[face]
                * (capillary[first]
                    - capillary[second]
                    + head(face, 0, first)
                    - head(face, 1, second));
      }
    }
    Boundaries boundaries = parts.boundaries();
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      int cell = domain.firstCell(face);
      boolean given = boundaries.openPhases(k) == 2 && boundaries.hasSaturation(k);
      double outside =
          given ? boundaries.pressure(k, 1) - boundaries.pressure(k, 0) : capillary[cell];
      values[face] =
          boundaries.openPhases(k) < 2
              ? 0
              : slopes[face] * (capillary[cell] - outside + head(face, 0, cell));
      if (system != null && given) {
        system.faces().fixTrace(face, 0, outside);
      } else if (system != null) {
        system.faces().fixFlux(face, 0, values[face]);
      }
    }
    if (system == null) {
      return SolveOutcome.CONVERGED;
    }
    SolveOutcome outcome = system.solve(this, 0, TOLERANCE, Double.POSITIVE_INFINITY);
    System.arraycopy(system.faces().velocity, 0, values, 0, values.length);
    return outcome;
  }

  /** The sign of the side that would have to give a phase that only the other has, or 0. */
  private int barringSide(int face, double wettingVelocity) {
    for (int phase = 0; phase < 2; phase++) {
      boolean forward = wettingVelocity + phase * values[face] >= 0;
      double first = properties.fractionalFlow[2 * domain.firstCell(face) + phase];
      double second = properties.fractionalFlow[2 * domain.secondCell(face) + phase];
      if ((forward ? first : second) < PhaseProperties.ABSENT
          && (forward ? second : first) >= PhaseProperties.ABSENT) {
        return forward ? 1 : -1;
      }
    }
    return 0;
  }

  /** The cell's p_c is given. */
  @Override
  public CellSystem of(int cell) {
    parts.conductances().load(cell, 1, buoyancy(cell), local);
    local.value[0] = properties.capillaryPressure[cell];
    return local;
  }
}
