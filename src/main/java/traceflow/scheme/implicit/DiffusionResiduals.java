package traceflow.scheme.implicit;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.discretization.LocalDofs;
import traceflow.flow.flux.DiffusiveFluxes;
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

  /** By face and side: the owned cell there or -1, and its degree of freedom. */
  private final int[] cells;

  private final int[] halfFaces;

  /** Whether the next assembly is the step's first, whose Darcy fluxes give the dispersion. */
  private boolean isFirstAssembly;

  private boolean isUpwinded;

  DiffusionResiduals(
      LocalDofs dofs, DiffusiveFluxes fluxes, UpwindEquations advection, Jacobian jacobian) {
    this.dofs = dofs;
    this.fluxes = fluxes;
    this.advection = advection;
    this.jacobian = jacobian;
    domain = dofs.domain();
    phaseFluxes = new double[2 * domain.faceCount()];
    n = jacobian.n;
    cells = new int[phaseFluxes.length];
    halfFaces = new int[cells.length];
    Arrays.fill(cells, -1);
    for (int cell : IntStream.range(0, domain.cellCount()).filter(domain::owns).toArray()) {
      for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
        int at = 2 * dofs.trace(dof) + (dofs.sign(dof) > 0 ? 0 : 1);
        cells[at] = cell;
        halfFaces[at] = dof;
      }
    }
  }

  /** {@code isUpwinded} says whether advection is of first order. */
  void begin(boolean isUpwinded) {
    this.isUpwinded = isUpwinded;
    isFirstAssembly = true;
  }

  /** Also adds to the owned faces' fluxes, which are by face and component. Collective. */
  void assemble(double[] flux) {
    if (isFirstAssembly) {
      advection.phaseFluxes(phaseFluxes);
      fluxes.begin(phaseFluxes, isUpwinded);
      isFirstAssembly = false;
    }
    for (int face = 0; face < domain.faceCount(); face++) {
      boolean setsFlux = face < domain.ownedFaceCount() && !dofs.isNoFlow(face);
      if (setsFlux || cells[2 * face] >= 0 || cells[2 * face + 1] >= 0) {
        fluxes.evaluate(face);
        SmallMatrices.addScaled(1, fluxes.flux, 0, flux, n * face, setsFlux ? n : 0);
        for (int side = 0; side < 2; side++) {
          if (cells[2 * face + side] >= 0) {
            addToCell(cells[2 * face + side], halfFaces[2 * face + side], side);
          }
        }
      }
    }
  }

  private void addToCell(int cell, int dof, int side) {
    int sign = 1 - 2 * side;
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
