package traceflow.scheme.compositional;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.dg.Advection;
import traceflow.flow.flux.PhaseSplit;
import traceflow.partition.Subdomain;

/**
 * Splits each face's total molar flux between the phases, which carry the components. The phase
 * whose buoyancy agrees with the total comes from upstream, and the other from where what remains
 * of the flux says. A single phase counts as the one of its neighbour's two that it is more like.
 */
final class PhaseFluxes implements Advection {
  private static final int MAX_STEPS = 40;

  /** Newton's step below this leaves an error of about its square. */
  private static final double SETTLED = 1e-5;

  private final Reservoir reservoir;
  private final Subdomain domain;
  private final CellFluids fluid;
  private final int n;
  private final Halo halo;
  private final PhaseSplit split = new PhaseSplit();

  /** By owned face: the entry beyond it, or -1 at a wall; and the flux of K g. */
  private final int[] beyond;

  private final double[] falls;

  /** By face and phase. */
  private final double[] phaseFlux;

  /** By cell and component: what the wells add. */
  private final double[] sources;

  /** By side and phase, for the face being split. */
  private final double[] mobilities = new double[4];

  private final double[] densities = new double[4];

  /** By component and phase: the fractions at a point of the face. */
  private final double[] weights;

  /**
   * By split cell and component: the ratio of the phases' fractions, less 1. By cell: the lighter
   * phase's share of the moles.
   */
  private final double[] excesses;

  private final double[] shares;

  /** Collective. */
  PhaseFluxes(Reservoir reservoir) {
    this.reservoir = reservoir;
    domain = reservoir.domain;
    fluid = reservoir.next;
    n = reservoir.n;
    halo = domain.faces().halo(2);
    beyond = IntStream.range(0, domain.ownedFaceCount()).map(domain::secondCell).toArray();
    for (int k = 0; k < reservoir.openings.length; k++) {
      beyond[reservoir.openings[k]] = reservoir.outside(k);
    }
    falls =
        IntStream.range(0, beyond.length)
            .mapToDouble(face -> beyond[face] < 0 ? 0 : fall(face))
            .toArray();
    phaseFlux = new double[2 * domain.faceCount()];
    sources = new double[n * domain.cellCount()];
    weights = new double[2 * n];
    excesses = new double[sources.length];
    shares = new double[domain.cellCount()];
  }

  /** The harmonic mean of both sides', if they agree. */
  private double fall(int face) {
    double first =
        reservoir.transmissibilities.gravityFlux(
            reservoir.dofs.dofOf(domain.firstCell(face), face));
    double second =
        domain.secondCell(face) == Subdomain.OUTSIDE
            ? first
            : -reservoir.transmissibilities.gravityFlux(
                reservoir.dofs.dofOf(domain.secondCell(face), face));
    return first * second > 0 ? 2 * first * second / (first + second) : 0;
  }

  int beyond(int face) {
    return beyond[face];
  }

  /** Sets an owned face's phase fluxes for a total. */
  void split(int face, double total) {
    int first = domain.firstCell(face);
    describe(0, first, beyond[face]);
    describe(2, beyond[face], first);
    split.split(total, falls[face] * (meanDensity(1) - meanDensity(0)), mobilities, 0, 2);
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
   * Brings the ghosts' phase fluxes up to date, and takes the links' by trace and component.
   * Collective.
   */
  void share(double[] flux) {
    halo.update(phaseFlux);
    for (int cell = 0; cell < shares.length; cell++) {
      shares[cell] =
          fluid.saturation(cell, 1) * fluid.molarDensity(cell, 1) / fluid.molarDensity(cell);
      for (int i = 0; i < n && fluid.isTwoPhase(cell); i++) {
        excesses[cell * n + i] =
            Math.max(
                -1 + 1e-15,
                fluid.tracedFraction(cell, 1, i) / fluid.tracedFraction(cell, 0, i) - 1);
      }
    }
    LocalDofs dofs = reservoir.dofs;
    for (int pass = 0; pass < 2; pass++) {
      for (int perforation = 0; perforation < reservoir.wells.linkCount(); perforation++) {
        for (int i = 0, cell = dofs.perforations().cells()[perforation]; i < n && cell >= 0; i++) {
          sources[cell * n + i] =
              pass == 0 ? 0 : sources[cell * n + i] - flux[dofs.traceOf(perforation) * n + i];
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
    double share = isSplit ? lighterShare(cell, state) : 0;
    double denser = 0;
    double lighter = 0;
    for (int i = 0; i < n; i++) {
      // The limiter leaves a point below 0 by rounding only.
      double part = state[i] > 0 ? state[i] : 0;
      fractions[2 * i] = isSplit ? part / (1 + share * excesses[cell * n + i]) : part;
      fractions[2 * i + 1] = isSplit ? fractions[2 * i] * (1 + excesses[cell * n + i]) : part;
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

  /** Solves Rachford and Rice's equation between 0 and 1, from the cell's own share. */
  private double lighterShare(int cell, double[] state) {
    double share = shares[cell];
    double low = 0;
    double high = 1;
    for (int count = 0; count < MAX_STEPS; count++) {
      double value = 0;
      double slope = 0;
      for (int i = 0; i < n; i++) {
        double term = excesses[cell * n + i] / (1 + share * excesses[cell * n + i]);
        value += state[i] * term;
        slope += state[i] * term * term;
      }
      double next = slope > 0 ? share + value / slope : share;
      if (Math.abs(next - share) < SETTLED) {
        return Math.max(0, Math.min(1, next));
      }
      low = value > 0 ? share : low;
      high = value > 0 ? high : share;
      if (high - low < SETTLED * SETTLED) {
        break;
      }
      share = next <= 0 && low == 0 ? 0 : low < next && next < high ? next : (low + high) / 2;
    }
    return share;
  }

  @Override
  public void faceFlux(int face, double[] first, double[] second, double[] flux) {
    Arrays.fill(flux, 0);
    int loaded = -1;
    for (int phase = 0; phase < 2; phase++) {
      double carried = phaseFlux[2 * face + phase];
      int donor = carried >= 0 ? domain.firstCell(face) : beyond[face];
      if (carried != 0 && donor != loaded) {
        load(donor, carried >= 0 ? first : second);
        loaded = donor;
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
    return sources[cell * n + j];
  }
}
