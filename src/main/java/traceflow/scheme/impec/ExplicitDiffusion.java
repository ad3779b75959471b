package traceflow.scheme.impec;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.dg.Reconstruction;
import traceflow.flow.LinearizedProperties;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.compositional.MixtureDerivatives;
import traceflow.flow.compositional.MixtureState;
import traceflow.flow.flux.DiffusiveFluxes;
import traceflow.linalg.SmallMatrices;
import traceflow.model.CompositionalModel;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;

/** The {@link DiffusiveFluxes} of the accepted state, and the limit that they put on the step. */
final class ExplicitDiffusion {
  /** By cell and component: the net inflow, in mol/s. */
  final double[] inflows;

  /** By cell: the pore volume that diffusion exchanges in a second, in m3/s. */
  final double[] waveRates;

  private final LocalDofs dofs;
  private final Subdomain domain;
  private final CellFluids fluid;
  private final MixtureBoundaries boundaries;
  private final LinearizedProperties properties;
  private final MixtureDerivatives nodes;
  private final DiffusiveFluxes fluxes;
  private final boolean isUpwinded;
  private final int n;

  /** By face and component, ghosts included. */
  private final double[] flux;

  private final double[] exchanged;

  /** Collective. */
  ExplicitDiffusion(
      LocalDofs dofs,
      CompositionalModel model,
      MixtureState state,
      MixtureBoundaries boundaries,
      Reconstruction reconstruction) {
    this.dofs = dofs;
    this.boundaries = boundaries;
    domain = dofs.domain();
    fluid = state.trial;
    n = fluid.n;
    CellGraph graph = new CellGraph(domain, boundaries.faces);
    properties = new LinearizedProperties(graph, n, model.fluid().hasWater(), true);
    nodes = new MixtureDerivatives(domain, model.fluid(), fluid, properties);
    fluxes = new DiffusiveFluxes(dofs, model, state, boundaries, properties);
    isUpwinded = reconstruction == Reconstruction.UPWIND;
    inflows = new double[n * domain.cellCount()];
    waveRates = new double[domain.cellCount()];
    flux = new double[n * domain.faceCount()];
    exchanged = new double[n];
  }

  /** {@code phaseFluxes} is as for {@link DiffusiveFluxes#begin}. Collective. */
  void update(double[] phaseFluxes) {
    for (int node = 0; node < properties.graph.ownedCellCount(); node++) {
      setNode(node, properties.graph.cell(node));
    }
    nodes.setOutside(boundaries);
    properties.updateGhosts();
    fluxes.begin(phaseFluxes, isUpwinded);
    Arrays.fill(inflows, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      Arrays.fill(exchanged, 0);
      for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
        int sign = dofs.sign(dof);
        fluxes.evaluate(dofs.trace(dof));
        System.arraycopy(fluxes.flux, 0, flux, n * dofs.trace(dof), n);
        SmallMatrices.addScaled(-sign, fluxes.flux, 0, inflows, n * cell, n);
        for (int i = 0; i < n; i++) {
          exchanged[i] += sign * fluxes.derivatives[sign > 0 ? 0 : 1][n * i + i];
        }
      }
      waveRates[cell] = 0;
      for (double rate : exchanged) {
        waveRates[cell] = Math.max(waveRates[cell], rate);
      }
    }
  }

  /**
   * Each mole fraction is taken as proportional to its component's amount. The derivative of the
   * outflow then bounds the step that keeps that amount positive.
   */
  private void setNode(int node, int cell) {
    nodes.setValues(node, cell);
    for (int i = 0; i < n; i++) {
      double amount = 0;
      for (int phase = 0; phase < 2; phase++) {
        amount +=
            fluid.saturation(cell, phase)
                * fluid.molarDensity(cell, phase)
                * fluid.flashFraction(cell, phase, i);
      }
      for (int phase = 0; phase < 2; phase++) {
        properties.values[properties.at(node, properties.fraction(phase, i)) + 1 + i] =
            fluid.flashFraction(cell, phase, i) / amount;
      }
    }
  }

  /** Adds to fluxes that are by face and component. */
  void addTo(double[] others) {
    SmallMatrices.addScaled(1, flux, 0, others, 0, n * domain.ownedFaceCount());
  }
}
