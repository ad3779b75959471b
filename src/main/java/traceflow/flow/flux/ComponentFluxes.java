package traceflow.flow.flux;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.dg.Advection;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.Sources;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.rock.Transmissibilities;
import traceflow.model.CompositionalModel;
import traceflow.partition.Subdomain;
import traceflow.well.Wells;

/**
 * Splits each face's total molar flux between the phases, by the phase-potential upwinding of
 * {@link TotalFluxSplit}. Each phase then carries the components at its upstream mole fractions.
 * Next to a two-phase cell, a single phase is identified with the phase that is closer in density.
 */
public final class ComponentFluxes implements Advection {
  private static final int MAX_ITERATIONS = 40;

  /**
   * The Rachford-Rice iteration ends at a Newton step below this, which leaves an error of about
   * its square.
   */
  private static final double TOLERANCE = 1e-5;

  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final MixtureBoundaries boundaries;
  private final Sources sources;
  private final Subdomain domain;
  private final CellFluids fluid;
  private final int n;
  private final Halo halo;
  private final TotalFluxSplit split = new TotalFluxSplit();

  /**
   * For each owned face, the {@link CellFluids} entry opposite its first cell, or -1 at a no-flow
   * boundary.
   */
  private final int[] oppositeEntries;

  /** The consistent flux of K g through each owned face, out of its first cell. */
  private final double[] gravityFluxes;

  /** The molar flux out of the first cell, by face and phase, in mol/s. */
  private final double[] phaseFlux;

  /** The inflow from wells, by cell and component, in mol/s. */
  private final double[] wellSources;

  /**
   * The molar mobilities on the face being split, by side and phase. The mass densities below have
   * the same layout.
   */
  private final double[] mobilities = new double[4];

  private final double[] densities = new double[4];

  /** The upstream mole fractions at a point of a face, by component and phase. */
  private final double[] weights;

  /** K_i - 1 by cell and component, where K_i = y_i / x_i. It is set in two-phase cells only. */
  private final double[] kValuesLessOne;

  /** The fraction beta of each cell's moles that is in the lighter phase. */
  private final double[] vaporFractions;

  /** Collective. */
  public ComponentFluxes(
      Connections connections, DrivingForces<MixtureBoundaries> forces, CellFluids fluid) {
    this.fluid = fluid;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    boundaries = forces.boundaries;
    sources = forces.sources;
    domain = dofs.domain();
    n = fluid.n;
    halo = domain.faces().halo(2);
    oppositeEntries = IntStream.range(0, domain.ownedFaceCount()).map(domain::secondCell).toArray();
    for (int k = 0; k < boundaries.faces.length; k++) {
      // With a prescribed inflow nothing outside is known, so the cell stands on both sides.
      oppositeEntries[boundaries.faces[k]] =
          boundaries.hasPressure(k) ? boundaries.outside(k) : boundaries.cell(k);
    }
    gravityFluxes =
        IntStream.range(0, oppositeEntries.length)
            .mapToDouble(face -> oppositeEntries[face] < 0 ? 0 : gravityFlux(face))
            .toArray();
    phaseFlux = new double[2 * domain.faceCount()];
    wellSources = new double[n * domain.cellCount()];
    weights = new double[2 * n];
    kValuesLessOne = new double[wellSources.length];
    vaporFractions = new double[domain.cellCount()];
  }

  /**
   * The harmonic mean of the two cells' fluxes of K g through a face, or 0 if their signs differ.
   */
  private double gravityFlux(int face) {
    double first = transmissibilities.gravityFlux(dofs.dofOf(domain.firstCell(face), face));
    double second =
        domain.secondCell(face) == Subdomain.OUTSIDE
            ? first
            : -transmissibilities.gravityFlux(dofs.dofOf(domain.secondCell(face), face));
    return first * second > 0 ? 2 * first * second / (first + second) : 0;
  }

  /** The fluid entry opposite an owned face's first cell, or -1 at a no-flow boundary. */
  public int oppositeEntry(int face) {
    return oppositeEntries[face];
  }

  /** Splits an owned face's total molar flux, in mol/s, between the phases. */
  public void split(int face, double total) {
    int first = domain.firstCell(face);
    loadSide(0, first, oppositeEntries[face]);
    loadSide(2, oppositeEntries[face], first);
    double gravityFlux =
        boundaries.hasInflow(face)
            ? 0
            : transmissibilities.blendGravityFlux(face, gravityFluxes[face]);
    split.split(total, gravityFlux * (meanDensity(1) - meanDensity(0)), mobilities, 0, 2);
    phaseFlux[2 * face] = split.wetting;
    phaseFlux[2 * face + 1] = split.nonwetting;
  }

  /**
   * Loads the mobilities and densities of one side of a face, at offset 0 or 2. Both are 0 for an
   * absent phase.
   */
  private void loadSide(int side, int entry, int other) {
    int singlePhase =
        fluid.isTwoPhase(entry)
            ? -1
            : !fluid.isTwoPhase(other)
                ? (int) fluid.saturation(entry, 1)
                : Upwinding.isDenserPhase(
                        fluid.density(entry, 0), fluid.density(other, 0), fluid.density(other, 1))
                    ? 0
                    : 1;
    for (int phase = 0; phase < 2; phase++) {
      mobilities[side + phase] =
          singlePhase < 0
              ? fluid.molarMobility(entry, phase)
              : singlePhase == phase ? fluid.molarMobility(entry) : 0;
      densities[side + phase] =
          singlePhase < 0 || singlePhase == phase ? fluid.density(entry, phase) : 0;
    }
  }

  private double meanDensity(int phase) {
    return (densities[phase] + densities[2 + phase])
        / (densities[phase] > 0 && densities[2 + phase] > 0 ? 2 : 1);
  }

  /**
   * Adds each cell's wave rate to the CFL limit. In a two-phase cell it is set by the faster of the
   * saturation wave and the phases' own velocities. {@code wellRates} are those of {@link
   * Wells#rates}.
   */
  public void addToCflLimit(CflLimit cfl, double[] wellRates) {
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double denser = 0;
      double lighter = 0;
      double gravityFlux = 0;
      for (int dof = dofs.first(cell); dof < dofs.first(cell + 1); dof++) {
        int perforation = dofs.perforationOf(dofs.trace(dof));
        double[] source = perforation >= 0 ? wellRates : phaseFlux;
        int at = 2 * (perforation >= 0 ? perforation : dofs.trace(dof));
        double factor =
            perforation >= 0 ? CompositionalModel.STANDARD_MOLAR_DENSITY : dofs.sign(dof);
        denser += Math.max(0, factor * source[at]) / fluid.molarDensity(cell, 0);
        lighter += Math.max(0, factor * source[at + 1]) / fluid.molarDensity(cell, 1);
        gravityFlux += Math.max(0, transmissibilities.gravityFlux(cell, 0, dof));
      }
      cfl.addCell(
          cell,
          fluid.isTwoPhase(cell)
              ? twoPhaseWaveRate(cell, denser, lighter, gravityFlux)
              : denser + lighter);
    }
  }

  /**
   * The wave rate in m3/s, from both phases' outflows in m3/s and the cell's outward flux of K g.
   * The saturation wave contributes the derivative of the denser phase's viscous and buoyant flux
   * with respect to its saturation.
   */
  private double twoPhaseWaveRate(int cell, double denser, double lighter, double gravityFlux) {
    double a = fluid.mobility(cell, 0);
    double b = fluid.mobility(cell, 1);
    double byDenser = fluid.mobilityDerivative(cell, 0) * b / ((a + b) * (a + b));
    double byLighter = -fluid.mobilityDerivative(cell, 1) * a / ((a + b) * (a + b));
    double saturationWave =
        (denser + lighter) * (byDenser + byLighter)
            + gravityFlux
                * (fluid.density(cell, 0) - fluid.density(cell, 1))
                * (byDenser * b + byLighter * a);
    return Math.max(
        saturationWave,
        Math.max(denser / fluid.saturation(cell, 0), lighter / fluid.saturation(cell, 1)));
  }

  /**
   * Updates the ghost faces' phase fluxes, the K-values and the wells' source terms. Collective.
   *
   * @param flux molar fluxes by trace and component, of which only the perforations' are read
   */
  public void prepareTransport(double[] flux) {
    halo.update(phaseFlux);
    for (int cell = 0; cell < vaporFractions.length; cell++) {
      vaporFractions[cell] =
          fluid.saturation(cell, 1) * fluid.molarDensity(cell, 1) / fluid.molarDensity(cell);
      for (int i = 0; i < n && fluid.isTwoPhase(cell); i++) {
        kValuesLessOne[cell * n + i] =
            Math.max(
                -1 + 1e-15, fluid.flashFraction(cell, 1, i) / fluid.flashFraction(cell, 0, i) - 1);
      }
    }

    for (int pass = 0; pass < 2; pass++) {
      for (int perforation = 0; perforation < dofs.perforations().count(); perforation++) {
        for (int i = 0, cell = dofs.perforations().cells()[perforation]; i < n && cell >= 0; i++) {
          wellSources[cell * n + i] =
              pass == 0 ? 0 : wellSources[cell * n + i] - flux[dofs.traceOf(perforation) * n + i];
        }
      }
    }
  }

  @Override
  public double[] velocities() {
    return phaseFlux;
  }

  /**
   * Computes both phases' mole fractions for the concentrations at a point of a cell. In a
   * two-phase cell it uses the cell's K-values, which avoids a flash at each point.
   */
  @Override
  public void weights(int cell, double[] state, double[] fractions) {
    boolean isTwoPhase = fluid.isTwoPhase(cell);
    double beta = isTwoPhase ? vaporFraction(cell, state) : 0;
    double denser = 0;
    double lighter = 0;
    for (int i = 0; i < n; i++) {
      // After limiting, a concentration can be negative only through rounding.
      double concentration = state[i] > 0 ? state[i] : 0;
      fractions[2 * i] =
          isTwoPhase ? concentration / (1 + beta * kValuesLessOne[cell * n + i]) : concentration;
      fractions[2 * i + 1] =
          isTwoPhase ? fractions[2 * i] * (1 + kValuesLessOne[cell * n + i]) : concentration;
      denser += fractions[2 * i];
      lighter += fractions[2 * i + 1];
    }
    double perDenser = 1 / denser;
    double perLighter = 1 / lighter;
    for (int i = 0; i < n; i++) {
      fractions[2 * i] *= perDenser;
      fractions[2 * i + 1] *= perLighter;
    }
  }

  /**
   * Solves the Rachford-Rice equation, sum_i z_i (K_i - 1) / (1 + beta (K_i - 1)) = 0, for beta in
   * [0, 1]. Newton's method starts from the cell's beta, and bisection safeguards it.
   */
  private double vaporFraction(int cell, double[] state) {
    double beta = vaporFractions[cell];
    double low = 0;
    double high = 1;
    for (int count = 0; count < MAX_ITERATIONS; count++) {
      double value = 0;
      double derivative = 0;
      for (int i = 0; i < n; i++) {
        double term = kValuesLessOne[cell * n + i] / (1 + beta * kValuesLessOne[cell * n + i]);
        value += state[i] * term;
        derivative += state[i] * term * term;
      }
      double next = derivative > 0 ? beta + value / derivative : beta;
      if (Math.abs(next - beta) < TOLERANCE) {
        return Math.max(0, Math.min(1, next));
      }
      low = value > 0 ? beta : low;
      high = value > 0 ? high : beta;
      if (high - low < TOLERANCE * TOLERANCE) {
        break;
      }
      beta = next <= 0 && low == 0 ? 0 : low < next && next < high ? next : (low + high) / 2;
    }
    return beta;
  }

  @Override
  public void faceFlux(int face, double[] first, double[] second, double[] flux) {
    if (boundaries.hasInflow(face)) {
      boundaries.copyOutflows(face, flux);
      return;
    }
    Arrays.fill(flux, 0);
    int loaded = -1;
    for (int phase = 0; phase < 2; phase++) {
      double molarFlux = phaseFlux[2 * face + phase];
      int upstream = Upwinding.upstream(molarFlux, domain.firstCell(face), oppositeEntries[face]);
      if (molarFlux != 0 && upstream != loaded) {
        loadFractions(upstream, Upwinding.isForward(molarFlux) ? first : second);
        loaded = upstream;
      }
      for (int i = 0; i < n && molarFlux != 0; i++) {
        flux[i] += molarFlux * weights[2 * i + phase];
      }
    }
  }

  private void loadFractions(int entry, double[] state) {
    if (entry < domain.cellCount()) {
      weights(entry, state, weights);
    } else {
      for (int k = 0; k < weights.length; k++) {
        weights[k] = fluid.fraction(entry, k % 2, k / 2);
      }
    }
  }

  @Override
  public double source(int cell, int j) {
    return wellSources[cell * n + j] + sources.rate(cell, j);
  }
}
