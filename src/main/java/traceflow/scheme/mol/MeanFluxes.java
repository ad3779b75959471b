package traceflow.scheme.mol;

import static traceflow.discretization.time.VariableOrderBdf.DEPTH;

import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateArray;
import traceflow.discretization.time.VariableOrderBdf;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.partition.Subdomain;
import traceflow.scheme.implicit.Jacobian;

/**
 * Applies the {@link VariableOrderBdf} to the moles that have crossed each face, which gives the
 * face's mean flux over the step:
 *
 * <pre>
 * step * mean = what is carried over + implicitStep * (the flux at the step's end)
 * </pre>
 *
 * Summed over a cell, that is the same formula for its moles. But the step then has the form of a
 * backward Euler step, so the material balance and the limiter of the outflows hold at any order.
 */
final class MeanFluxes {
  /** By owned face and component: the moles that crossed in each of the last steps. */
  final StateArray crossed;

  private final LocalDofs dofs;
  private final Subdomain domain;
  private final VariableOrderBdf formula;
  private final MixtureBoundaries boundaries;
  private final Jacobian jacobian;
  private final Halo halo;
  private final int n;

  /** By face and component: the known part of the mean, in mol/s. */
  private final double[] known;

  /** That of the flux at the step's end. */
  private double weight;

  /** Collective. */
  MeanFluxes(
      LocalDofs dofs,
      int n,
      VariableOrderBdf formula,
      MixtureBoundaries boundaries,
      Jacobian jacobian) {
    this.dofs = dofs;
    this.n = n;
    this.formula = formula;
    this.boundaries = boundaries;
    this.jacobian = jacobian;
    domain = dofs.domain();
    halo = domain.faces().halo(n);
    known = new double[n * domain.faceCount()];
    crossed =
        StateArray.onFaces("crossed", DEPTH * n, new double[DEPTH * n * domain.ownedFaceCount()]);
  }

  /** Prepares a step, once its order is fixed. Collective. */
  void begin(double step) {
    weight = formula.implicitStep() / step;
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      // A prescribed inflow is the exact mean already.
      boolean isPrescribed = boundaries.hasInflow(face);
      if (isPrescribed) {
        boundaries.copyOutflows(face, known, n * face);
      }
      for (int at = n * face; at < n * (face + 1); at++) {
        known[at] =
            isPrescribed
                ? (1 - weight) * known[at]
                : formula.carriedOver(crossed.accepted, DEPTH * at) / step;
      }
    }
    halo.update(known);
  }

  /** Turns the owned faces' fluxes, and rows that hold nothing but fluxes, into the means. */
  void apply(double[] flux) {
    for (int at = 0; at < n * domain.ownedFaceCount(); at++) {
      flux[at] = known[at] + weight * flux[at];
    }
    double[] a = jacobian.matrix.values();
    for (int at = 0; at < a.length; at++) {
      a[at] *= weight;
    }
    for (int node = 0; node < jacobian.graph.ownedCellCount(); node++) {
      int cell = jacobian.graph.cell(node);
      for (int i = 0, row = jacobian.map.ofNode(node); i < n; i++, row++) {
        jacobian.residual[row] *= weight;
        for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
          jacobian.residual[row] += dofs.sign(dof) * known[n * dofs.trace(dof) + i];
        }
      }
    }
  }

  /** Takes the mean fluxes that moved the moles. */
  void record(double[] flux, double step) {
    for (int at = 0; at < n * domain.ownedFaceCount(); at++) {
      VariableOrderBdf.push(step * flux[at], crossed.trial, DEPTH * at);
    }
  }
}
