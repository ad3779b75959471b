package traceflow.scheme.dg;

import traceflow.comm.halo.Halo;
import traceflow.discretization.dg.Advection;
import traceflow.flow.Sources;
import traceflow.flow.flux.TotalFluxSplit;
import traceflow.flow.flux.Upwinding;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;

/**
 * The flux function for the DG transport of both phases' effective saturations. With the fractional
 * flows f, the total velocity u_t and the capillary velocity u_c, it is
 *
 * <pre>
 * F_w = f_w u_t - f_w f_n u_c        F_n = f_n u_t + f_w f_n u_c
 * </pre>
 */
final class PhaseAdvection implements Advection {
  /**
   * The upstream effective saturation above which the wetting phase carries the whole total flux
   * across a barrier to the non-wetting phase.
   */
  private static final double MIN_CARRYING_SATURATION = 0.02;

  private final Sources sources;
  private final Subdomain domain;
  private final FaceVelocities faceVelocities;
  private final PhaseProperties points;
  private final double[] velocities;
  private final Halo halo;
  private final TotalFluxSplit split = new TotalFluxSplit();

  /** Collective. */
  PhaseAdvection(
      Subdomain domain,
      TwoPhaseModel model,
      PoreStorage storage,
      Sources sources,
      FaceVelocities faceVelocities) {
    this.domain = domain;
    this.sources = sources;
    this.faceVelocities = faceVelocities;

    points = new PhaseProperties(model, storage, 2);
    velocities = new double[2 * domain.faceCount()];
    halo = domain.faces().halo(2);
  }

  /** Collective. */
  void updateVelocities(PressureSystem pressure, CapillarySystem capillary) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      velocities[2 * face] = pressure.system.faces().flux[face];
      velocities[2 * face + 1] = capillary.cellVelocity(face);
    }
    halo.update(velocities);
  }

  @Override
  public double[] velocities() {
    return velocities;
  }

  @Override
  public void weights(int cell, double[] states, int at, double[] weights, int to) {
    points.setSaturation(0, cell, saturation(states, at));
    weights[to] = points.fractionalFlow[0];
    weights[to + 1] = points.fractionalFlow[1];
    weights[to + 3] = weights[to] * weights[to + 1];
    weights[to + 2] = -weights[to + 3];
  }

  private static double saturation(double[] states, int at) {
    return states[at] / (states[at] + states[at + 1]);
  }

  @Override
  public void faceFlux(int face, double[] first, double[] second, double[] flux, int at) {
    if (faceVelocities.openPhases(face) < 2) {
      double openPhaseFlux =
          velocities[2 * face]
              - faceVelocities.prescribed(face, 0)
              - faceVelocities.prescribed(face, 1);
      for (int phase = 0; phase < 2; phase++) {
        // The total flux is not quite 0 where the phase is immobile, and would drain an empty cell.
        flux[at + phase] =
            faceVelocities.upwindFractions[2 * face + phase] >= Upwinding.IMMOBILE
                ? openPhaseFlux
                : faceVelocities.prescribed(face, phase);
      }
      return;
    }
    // The total flux may come from outdated upwind directions. It must not push the non-wetting
    // phase through a capillary barrier, so the wetting phase carries all of it.
    double total = velocities[2 * face];
    if (faceVelocities.barrierSide(face, 1) != 0
        && (Upwinding.isForward(total) ? first : second)[at] > MIN_CARRYING_SATURATION) {
      flux[at] = total;
      flux[at + 1] = 0;
      return;
    }
    points.setSaturation(0, domain.firstCell(face), saturation(first, at));
    points.setSaturation(
        1,
        domain.lastCell(face),
        faceVelocities.isInner(face)
            ? saturation(second, at)
            : faceVelocities.sides.effectiveSaturation[2 * face + 1]);
    split.split(velocities[2 * face], faceVelocities.capillary[face], points.fractionalFlow, 0, 2);
    flux[at] = split.wetting;
    flux[at + 1] = split.nonwetting;
  }

  @Override
  public double source(int cell, int j) {
    return sources.rate(cell, j);
  }
}
