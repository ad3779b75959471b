package traceflow.scheme.implicit;

import traceflow.flow.flux.DiffusiveFluxes;
import traceflow.discretization.LocalDofs;
import traceflow.linalg.SmallMatrices;
import traceflow.partition.Subdomain;

/** Adds the {@link DiffusiveFluxes} to the fully implicit equations. */
final class DiffusionResiduals {
  private final LocalDofs dofs;
  private final Subdomain domain;
  private final DiffusiveFluxes fluxes;
  private final UpwindEquations advection;
  private final Jacobian jacobian;
  private final double[] phaseFluxes;
  private final int n;

  /** Whether the next assembly is the step's first, whose Darcy fluxes give the dispersion. */
  private boolean isFirstAssembly;

  DiffusionResiduals(
      LocalDofs dofs, DiffusiveFluxes fluxes, UpwindEquations advection, Jacobian jacobian) {
    this.dofs = dofs;
    this.fluxes = fluxes;
    this.advection = advection;
    this.jacobian = jacobian;
    domain = dofs.domain();
    phaseFluxes = new double[2 * domain.faceCount()];
    n = jacobian.n;
  }

  void begin() {
    isFirstAssembly = true;
  }

  /** Also adds to the owned faces' fluxes, which are by face and component. Collective. */
  void assemble(double[] flux) {
    if (isFirstAssembly) {
      advection.phaseFluxes(phaseFluxes);
      fluxes.begin(phaseFluxes, true);
      isFirstAssembly = false;
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
        int face = dofs.trace(dof);
        boolean setsFlux = face < domain.ownedFaceCount() && dofs.sign(dof) > 0;
        if (setsFlux || domain.owns(cell)) {
          fluxes.evaluate(face);
        }
        if (setsFlux) {
          SmallMatrices.addScaled(1, fluxes.flux, 0, flux, n * face, n);
        }
        if (domain.owns(cell)) {
          addToCell(cell, dof);
        }
      }
    }
  }

  private void addToCell(int cell, int dof) {
    int sign = dofs.sign(dof);
    int side = sign > 0 ? 0 : 1;
    double[] a = jacobian.matrix.values();
    int row = jacobian.map.ofNode(jacobian.graph.node(cell));
    SmallMatrices.addScaled(sign, fluxes.flux, 0, jacobian.residual, row, n);
    for (int i = 0; i < n; i++) {
      SmallMatrices.addScaled(
          sign, fluxes.derivatives[side], n * i, a, jacobian.cellByCell.row(cell, i), n);
      if (jacobian.cellByNeighbor.isStored(dof)) {
        SmallMatrices.addScaled(
            sign, fluxes.derivatives[1 - side], n * i, a, jacobian.cellByNeighbor.row(dof, i), n);
      }
    }
  }
}
