package traceflow.flow.flux;

import java.util.Arrays;
import traceflow.flow.LinearizedProperties;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.compositional.MixtureState;
import traceflow.linalg.SmallMatrices;
import traceflow.model.CompositionalModel;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;

/**
 * Each phase's tensor of diffusion and dispersion in each cell, at the start of a step. The Fickian
 * flux of a mole fraction x, in mol / (m2 s), is -S E grad x, with Scheidegger's (1961)
 *
 * <pre>
 * S E = phi S c D I + alpha_T |q| I + (alpha_L - alpha_T) q q^T / |q|
 * </pre>
 *
 * S is the phase's saturation, c its molar density, and q its molar Darcy flux.
 */
final class DispersionTensors {
  private final CompositionalModel model;
  private final MixtureState state;
  private final Subdomain domain;
  private final FaceStencil stencil;

  /** By cell and phase: q. */
  private final double[] fluxes;

  /** By cell and phase: E is this times the identity, plus {@link #alongFlow} times q q^T. */
  private final double[] isotropic;

  private final double[] alongFlow;

  DispersionTensors(
      Subdomain domain, CompositionalModel model, MixtureState state, FaceStencil stencil) {
    this.domain = domain;
    this.model = model;
    this.state = state;
    this.stencil = stencil;
    isotropic = new double[2 * domain.cellCount()];
    alongFlow = new double[isotropic.length];
    fluxes = new double[3 * isotropic.length];
  }

  /** {@code phaseFluxes} is by face and phase, ghosts included, in mol/s out of the first cell. */
  void update(double[] phaseFluxes) {
    CellFluids fluid = state.accepted;
    Arrays.fill(fluxes, 0);
    for (int at = 0; at < isotropic.length; at++) {
      int cell = at / 2;
      int phase = at % 2;
      stencil.addMeanFlux(cell, phaseFluxes, phase, fluxes, at);
      if (!fluid.isTwoPhase(cell) && !model.fluid().hasWater()) {
        // A single phase without a fixed label may flow under either.
        stencil.addMeanFlux(cell, phaseFluxes, 1 - phase, fluxes, at);
      }
      PorousModel.Dispersivity lengths =
          model.materials().get(state.rock.material(cell)).dispersivity();
      double size = Math.sqrt(FaceStencil.dot(fluxes, at, fluxes, at));
      double saturation =
          fluid.isTwoPhase(cell)
              ? Math.max(LinearizedProperties.SCARCE, fluid.saturation(cell, phase))
              : 1;
      isotropic[at] = molecular(cell, cell, phase) + lengths.transverse() * size / saturation;
      alongFlow[at] =
          size > 0 ? (lengths.longitudinal() - lengths.transverse()) / size / saturation : 0;
    }
  }

  /** phi c D, in mol / (m s), for a cell's pores and the fluid of an entry. */
  double molecular(int cell, int entry, int phase) {
    return state.inventory.volumes[cell]
        / domain.volume(cell)
        * (entry < domain.cellCount() ? state.accepted : state.trial).molarDensity(entry, phase)
        * model.diffusion()[phase];
  }

  /** n . E n, for the normal of one of the cell's degrees of freedom. */
  double across(int cell, int phase, int dof) {
    double normal = FaceStencil.dot(fluxes, 2 * cell + phase, stencil.normals, dof);
    return Math.max(0, isotropic[2 * cell + phase] + alongFlow[2 * cell + phase] * normal * normal);
  }

  /** Adds E n to a vector, for the normal of any degree of freedom. */
  void addTimesNormal(int cell, int phase, int dof, double[] vector) {
    int at = 2 * cell + phase;
    double normal = FaceStencil.dot(fluxes, at, stencil.normals, dof);
    SmallMatrices.addScaled(isotropic[at], stencil.normals, 3 * dof, vector, 0, 3);
    SmallMatrices.addScaled(alongFlow[at] * normal, fluxes, 3 * at, vector, 0, 3);
  }
}
