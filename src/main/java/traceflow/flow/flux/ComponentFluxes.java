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
 * Splits each face's total molar flux between the phases, which carry the components. The phase
 * whose buoyancy agrees with the total comes from upstream, and the other from where what remains
 * of the flux says. A single phase counts as the one of its neighbour's two that it is more like.
 */
public final class ComponentFluxes implements Advection {
  private static final int MAX_STEPS = 40;

  /** Newton's step below this leaves an error of about its square. */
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

  /** By owned face: the entry beyond it, or -1 at a wall; and the flux of K g. */
  private final int[] beyond;

  private final double[] gravityFluxes;

  /** By face and phase. */
  private final double[] phaseFlux;

  /** By cell and component: what the wells add. */
  private final double[] wellSources;

  /** By side and phase, for the face being split. */
  private final double[] mobilities = new double[4];

  private final double[] densities = new double[4];

  /** By component and phase: the fractions at a point of the face. */
  private final double[] weights;

  /**
   * By split cell and component: the ratio of the phases' fractions, less 1. By cell: the lighter
   * phase's beta of the moles.
   */
  private final double[] kValuesLessOne;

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
    beyond = IntStream.range(0, domain.ownedFaceCount()).map(domain::secondCell).toArray();
    for (int k = 0; k < boundaries.faces.length; k++) {
      // With a prescribed inflow nothing outside is known, so the cell stands on both sides.
      beyond[boundaries.faces[k]] =
          boundaries.hasPressure(k) ? boundaries.outside(k) : boundaries.cell(k);
    }
    gravityFluxes =
        IntStream.range(0, beyond.length)
            .mapToDouble(
                face -> beyond[face] < 0 || boundaries.hasInflow(face) ? 0 : gravityFlux(face))
            .toArray();
    phaseFlux = new double[2 * domain.faceCount()];
    wellSources = new double[n * domain.cellCount()];
    weights = new double[2 * n];
    kValuesLessOne = new double[wellSources.length];
    vaporFractions = new double[domain.cellCount()];
  }

  /** The harmonic mean of both sides', if they agree. */
  private double gravityFlux(int face) {
    double first = transmissibilities.gravityFlux(dofs.dofOf(domain.firstCell(face), face));
    double second =
        domain.secondCell(face) == Subdomain.OUTSIDE
            ? first
            : -transmissibilities.gravityFlux(dofs.dofOf(domain.secondCell(face), face));
    return first * second > 0 ? 2 * first * second / (first + second) : 0;
  }

  public int beyond(int face) {
    return beyond[face];
  }

  /** Sets an owned face's phase fluxes for a total. */
  public void split(int face, double total) {
    int first = domain.firstCell(face);
    describe(0, first, beyond[face]);
    describe(2, beyond[face], first);
    split.split(total, gravityFluxes[face] * (meanDensity(1) - meanDensity(0)), mobilities, 0, 2);
    phaseFlux[2 * face] = split.wetting;
    phaseFlux[2 * face + 1] = split.nonwetting;
  }

  /** A phase that is absent has a density of 0. */
  private void describe(int side, int entry, int other) {
    int only =
        fluid.isTwoPhase(entry)
            ? -1
            : !fluid.isTwoPhase(other)
                ? (int) fluid.saturation(entry, 1)
                : 2 * fluid.density(entry, 0) > fluid.density(other, 0) + fluid.density(other, 1)
                    ? 0
                    : 1;
    for (int phase = 0; phase < 2; phase++) {
      mobilities[side + phase] =
          only < 0
              ? fluid.molarMobility(entry, phase)
              : only == phase ? fluid.molarMobility(entry) : 0;
      densities[side + phase] = only < 0 || only == phase ? fluid.density(entry, phase) : 0;
    }
  }

  private double meanDensity(int phase) {
    return (densities[phase] + densities[2 + phase])
        / (densities[phase] > 0 && densities[2 + phase] > 0 ? 2 : 1);
  }

  /**
   * Adds each cell's throughput to the CFL limit: the faster of a phase's own outflow and the waves
   * of the saturation. {@code wellRates} are those of {@link Wells#rates}.
   */
  public void addWaves(CflLimit cfl, double[] wellRates) {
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
        gravityFlux += Math.max(0, transmissibilities.gravityFlux(dof));
      }
      cfl.addCell(
          cell,
          fluid.isTwoPhase(cell)
              ? twoPhaseThroughput(cell, denser, lighter, gravityFlux)
              : denser + lighter);
    }
  }

  /** Takes both phases' outflows in m3/s, and the cell's outward flux of K g. */
  private double twoPhaseThroughput(int cell, double denser, double lighter, double gravityFlux) {
    double a = fluid.mobility(cell, 0);
    double b = fluid.mobility(cell, 1);
    double byDenser = fluid.mobilityDerivative(cell, 0) * b / ((a + b) * (a + b));
    double byLighter = -fluid.mobilityDerivative(cell, 1) * a / ((a + b) * (a + b));
    double waves =
        (denser + lighter) * (byDenser + byLighter)
            + gravityFlux
                * (fluid.density(cell, 0) - fluid.density(cell, 1))
                * (byDenser * b + byLighter * a);
    return Math.max(
        waves, Math.max(denser / fluid.saturation(cell, 0), lighter / fluid.saturation(cell, 1)));
  }

  /**
   * Brings the ghosts' phase fluxes up to date, and takes the links' by trace and component.
   * Collective.
   */
  public void prepareTransport(double[] flux) {
    halo.update(phaseFlux);
    for (int cell = 0; cell < vaporFractions.length; cell++) {
      vaporFractions[cell] =
          fluid.saturation(cell, 1) * fluid.molarDensity(cell, 1) / fluid.molarDensity(cell);
      for (int i = 0; i < n && fluid.isTwoPhase(cell); i++) {
        kValuesLessOne[cell * n + i] =
            Math.max(
                -1 + 1e-15,
                fluid.tracedFraction(cell, 1, i) / fluid.tracedFraction(cell, 0, i) - 1);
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
   * The phases' fractions at a point. Where the cell has two, the point splits by the cell's
   * ratios, in place of a flash of its own.
   */
  @Override
  public void weights(int cell, double[] state, double[] fractions) {
    boolean isSplit = fluid.isTwoPhase(cell);
    double beta = isSplit ? vaporFraction(cell, state) : 0;
    double denser = 0;
    double lighter = 0;
    for (int i = 0; i < n; i++) {
      // The limiter leaves a point below 0 by rounding only.
      double part = state[i] > 0 ? state[i] : 0;
      fractions[2 * i] = isSplit ? part / (1 + beta * kValuesLessOne[cell * n + i]) : part;
      fractions[2 * i + 1] = isSplit ? fractions[2 * i] * (1 + kValuesLessOne[cell * n + i]) : part;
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

  /** Solves Rachford and Rice's equation between 0 and 1, from the cell's own beta. */
  private double vaporFraction(int cell, double[] state) {
    double beta = vaporFractions[cell];
    double low = 0;
    double high = 1;
    for (int count = 0; count < MAX_STEPS; count++) {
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
      double carried = phaseFlux[2 * face + phase];
      int upstream = Upwinding.upstream(carried, domain.firstCell(face), beyond[face]);
      if (carried != 0 && upstream != loaded) {
        load(upstream, Upwinding.isForward(carried) ? first : second);
        loaded = upstream;
      }
      for (int i = 0; i < n && carried != 0; i++) {
        flux[i] += carried * weights[2 * i + phase];
      }
    }
  }

  private void load(int entry, double[] state) {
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
