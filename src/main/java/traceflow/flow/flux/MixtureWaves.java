package traceflow.flow.flux;

import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.dg.Reconstruction;
import traceflow.flow.Connections;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.rock.Transmissibilities;
import traceflow.model.CompositionalModel;
import traceflow.partition.Subdomain;
import traceflow.well.Wells;

/**
 * Finds the fastest wave in each cell of a mixture, for the CFL limit. Compositions move with their
 * phase, and a two-phase cell also has a saturation wave. Each kind of flow has the Courant number
 * of the method that computes it:
 *
 * <ul>
 *   <li>What passes through the cell from face to face has that of the reconstruction.
 *   <li>What leaves through faces without having entered through one, as at an injector, carries no
 *       wave from cell to cell. It need only keep the cell's average positive.
 *   <li>A perforation withdraws the cell's average, and the saturation wave moves by the mobilities
 *       of the averages. Both are first-order upwinding.
 * </ul>
 */
public final class MixtureWaves {
  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final CellFluids fluid;

  /** The reconstruction's Courant number over those of the second and the third kind of flow. */
  private final double positivityWeight;

  private final double firstOrderWeight;

  /** The current cell's flows by phase, in mol/s: in and out through faces, and into wells. */
  private final double[] inflows = new double[2];

  private final double[] outflows = new double[2];
  private final double[] produced = new double[2];

  /** By face: T lambda_w lambda_n / lambda_t, in m3 / (Pa s). Empty without capillarity. */
  private final double[] faceTerms;

  private final boolean hasCapillarity;
  private final Halo halo;

  /** Collective. */
  public MixtureWaves(
      Connections connections,
      CellFluids fluid,
      Reconstruction reconstruction,
      boolean hasCapillarity) {
    this.hasCapillarity = hasCapillarity;
    faceTerms = new double[hasCapillarity ? connections.domain().faceCount() : 0];
    halo = connections.domain().faces().halo(1);
    this.fluid = fluid;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    positivityWeight = reconstruction.maxCfl / reconstruction.maxPositiveCfl;
    firstOrderWeight = reconstruction.maxCfl / Reconstruction.UPWIND.maxCfl;
  }

  /**
   * Adds each cell's wave rate to a limit that has the reconstruction's Courant number. Collective.
   *
   * @param phaseFluxes those of {@link ComponentFluxes#velocities}
   * @param wellRates those of {@link Wells#rates}
   * @param diffusionRates by cell, the pore volume that diffusion exchanges in m3/s; or empty
   */
  public void addTo(
      CflLimit cfl, double[] phaseFluxes, double[] wellRates, double[] diffusionRates) {
    if (hasCapillarity) {
      updateFaceTerms();
    }
    for (int cell = 0; cell < dofs.domain().cellCount(); cell++) {
      sumFlows(cell, 0, phaseFluxes, wellRates);
      sumFlows(cell, 1, phaseFluxes, wellRates);
      double advection =
          fluid.isTwoPhase(cell)
              ? Math.max(
                  firstOrderWeight * saturationWaveRate(cell),
                  Math.max(phaseRate(cell, 0), phaseRate(cell, 1)))
              // A single phase may have another label on each face.
              : weigh(inflows[0] + inflows[1], outflows[0] + outflows[1], produced[0] + produced[1])
                  / fluid.molarDensity(cell);
      double diffusion =
          capillaryRate(cell) + (diffusionRates.length > 0 ? diffusionRates[cell] : 0);
      cfl.addCell(cell, advection + firstOrderWeight * diffusion);
    }
  }

  /**
   * The derivative of a cell's capillary outflow by its saturation, in m3/s. A neighbour may supply
   * a phase that is scarce here, so each face takes the greater of the two mobilities.
   */
  private double capillaryRate(int cell) {
    double slope = -fluid.capillaryDerivative(cell);
    double sum = 0;
    for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell);
        dof < end && slope > 0;
        dof++) {
      sum += faceTerms[dofs.trace(dof)];
    }
    return slope * sum;
  }

  /** Collective. */
  private void updateFaceTerms() {
    Subdomain domain = dofs.domain();
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (!dofs.isNoFlow(face)) {
        int first = domain.firstCell(face);
        int last = domain.lastCell(face);
        double a = Math.max(fluid.mobility(first, 0), fluid.mobility(last, 0));
        double b = Math.max(fluid.mobility(first, 1), fluid.mobility(last, 1));
        double resistance =
            1 / transmissibilities.twoPoint(dofs.dofOf(first, face))
                + (first == last ? 0 : 1 / transmissibilities.twoPoint(dofs.dofOf(last, face)));
        faceTerms[face] = a * b / (a + b) / resistance;
      }
    }
    halo.update(faceTerms);
  }

  private void sumFlows(int cell, int phase, double[] phaseFluxes, double[] wellRates) {
    double in = 0;
    double out = 0;
    double toWells = 0;
    for (int dof = dofs.first(cell); dof < dofs.first(cell + 1); dof++) {
      int perforation = dofs.perforationOf(dofs.trace(dof));
      if (perforation >= 0) {
        toWells += Math.max(0, wellRates[2 * perforation + phase]);
      } else {
        double flux = dofs.sign(dof) * phaseFluxes[2 * dofs.trace(dof) + phase];
        in += Math.max(0, -flux);
        out += Math.max(0, flux);
      }
    }
    inflows[phase] = in;
    outflows[phase] = out;
    produced[phase] = CompositionalModel.STANDARD_MOLAR_DENSITY * toWells;
  }

  private double weigh(double in, double out, double toWells) {
    double through = Math.min(in, out);
    return through + positivityWeight * (out - through) + firstOrderWeight * toWells;
  }

  /** The pore volume that one of two phases sweeps, in m3/s. */
  private double phaseRate(int cell, int phase) {
    return weigh(inflows[phase], outflows[phase], produced[phase])
        / (fluid.molarDensity(cell, phase) * fluid.saturation(cell, phase));
  }

  /**
   * The derivative of the denser phase's viscous and buoyant flux with respect to its saturation,
   * in m3/s.
   */
  private double saturationWaveRate(int cell) {
    double outflow =
        (outflows[0] + produced[0]) / fluid.molarDensity(cell, 0)
            + (outflows[1] + produced[1]) / fluid.molarDensity(cell, 1);
    double gravityFlux = 0;
    for (int dof = dofs.first(cell); dof < dofs.first(cell + 1); dof++) {
      gravityFlux += Math.max(0, transmissibilities.gravityFlux(cell, 0, dof));
    }
    double a = fluid.mobility(cell, 0);
    double b = fluid.mobility(cell, 1);
    double byDenser = fluid.mobilityDerivative(cell, 0) * b / ((a + b) * (a + b));
    double byLighter = -fluid.mobilityDerivative(cell, 1) * a / ((a + b) * (a + b));
    return outflow * (byDenser + byLighter)
        + gravityFlux
            * (fluid.density(cell, 0) - fluid.density(cell, 1))
            * (byDenser * b + byLighter * a);
  }
}
