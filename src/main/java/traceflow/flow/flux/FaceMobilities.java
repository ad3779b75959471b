package traceflow.flow.flux;

import traceflow.discretization.MobilityWeighting;
import traceflow.discretization.hybrid.FaceState;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.model.TwoPhaseModel;
import traceflow.nonlinear.Criterion;
import traceflow.partition.Subdomain;

/**
 * Sets each phase's mobility on each owned face, by phase-potential upwinding or by the blend of
 * upwind and central weighting in {@link MobilityWeighting}.
 */
public final class FaceMobilities {
  /** The most that a correction on a material interface may change a saturation. */
  private static final double INTERFACE_ERROR = 1e-11;

  private final Subdomain domain;
  private final PoreStorage storage;
  private final PhaseProperties properties;
  private final PhaseBoundaries boundaries;
  private final FaceState faces;
  private final MobilityWeighting weighting;

  /**
   * By face and phase: an estimate of d(flux) / d(upstream saturation), divided by |v|, for the
   * {@link CflLimit}.
   */
  private final double[] cflFactors;

  /** By face and phase: whether the mobility assumes flow from the first cell to the second. */
  private final boolean[] forward;

  /** By face and phase: the mobility for the opposite flow direction. */
  private final double[] reversedMobilities;

  public FaceMobilities(
      Subdomain domain,
      PoreStorage storage,
      PhaseProperties properties,
      PhaseBoundaries boundaries,
      FaceState faces,
      MobilityWeighting weighting) {
    this.domain = domain;
    this.storage = storage;
    this.properties = properties;
    this.boundaries = boundaries;
    this.faces = faces;
    this.weighting = weighting;
    cflFactors = new double[faces.velocity.length];
    forward = new boolean[cflFactors.length];
    reversedMobilities = new double[cflFactors.length];
  }

  /**
   * Sets the mobilities.
   *
   * @param byPotential take directions from the cells' potentials, as there are no velocities yet
   */
  public void update(boolean byPotential) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      int first = domain.firstCell(face);
      int second = domain.secondCell(face);
      for (int phase = 0; phase < 2; phase++) {
        if (second == Subdomain.OUTSIDE) {
          prescribe(2 * face + phase, properties.mobility(first, phase));
        } else {
          boolean isSameRock = storage.material(first) == storage.material(second);
          weightMobility(face, phase, first, second, isSameRock, byPotential);
        }
      }
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      for (int phase = 0; phase < 2; phase++) {
        int at = 2 * face + phase;
        if (boundaries.kind(k, phase).isOpen()) {
          int cell = domain.firstCell(face);
          boolean isSameRock = boundaries.hasSaturation(k) && !boundaries.isLimited(k);
          weightMobility(face, phase, cell, boundaries.outside(k), isSameRock, byPotential);
        } else {
          // The mobility must be positive for a phase that is injected into a cell that holds none
          // of it.
          prescribe(at, Math.max(faces.mobility[at], prescribedFraction(k, phase)));
        }
      }
    }
  }

  private double prescribedFraction(int k, int phase) {
    double own = Math.abs(boundaries.outflow(k, phase));
    return own == 0 ? 0 : own / (own + Math.abs(boundaries.outflow(k, 1 - phase)));
  }

  /** Sets the same mobility for both flow directions, for a face whose flux is prescribed. */
  private void prescribe(int at, double mobility) {
    faces.mobility[at] = mobility;
    reversedMobilities[at] = mobility;
    cflFactors[at] = 0;
  }

  private void weightMobility(
      int face, int phase, int first, int second, boolean isSameRock, boolean byPotential) {
    int at = 2 * face + phase;
    double drop = properties.potentialDrop(first, second, phase);
    double capillary = properties.capillaryPressure[first] - properties.capillaryPressure[second];
    forward[at] = Upwinding.isForward(byPotential ? drop : faces.velocity[at]);
    double upstream = properties.mobility(forward[at] ? first : second, phase);
    double downstream = properties.mobility(forward[at] ? second : first, phase);
    double central =
        isSameRock
            ? MobilityWeighting.centralWeight(
                upstream, downstream, Math.abs(drop), Math.abs(capillary))
            : 0;
    faces.mobility[at] = weighting.onFace(upstream, downstream, central);
    reversedMobilities[at] = weighting.onFace(downstream, upstream, central);
    cflFactors[at] = cflFactor(forward[at] ? first : second, phase, Math.abs(drop));
  }

  /**
   * Measures how wrong the upwind directions of the last solve were, as the rate in 1/s at which
   * correcting a face's mobility would change a saturation. If that is within the limit everywhere,
   * the mobilities are corrected without another solve, so that no cell loses a phase that it
   * lacks. Collective.
   *
   * @param step in s
   */
  public void checkDirections(Criterion directions, double limit, double step) {
    // The solver's residual must not choose the direction in which a closed seepage face opens.
    for (int k = 0; k < boundaries.faces.length; k++) {
      if (boundaries.isLimited(k)
          && !boundaries.isAtPressureLimit(k)
          && boundaries.outflow(k, 0) == 0) {
        faces.velocity[2 * boundaries.faces[k]] = 0;
      }
    }
    for (int at = 0; at < forward.length; at++) {
      if (hasReversed(at)) {
        double change = (reversedMobilities[at] - faces.mobility[at]) * faces.velocity[at];
        boolean isStrict = storage.isInterface(at / 2) && !keepsSolvedFlux(at, step);
        double weight = isStrict ? Math.max(1, limit * step / INTERFACE_ERROR) : 1;
        directions.observe(at, weight * Math.abs(change) / storage.smallerVolume(at / 2));
      }
    }
    if (directions.checkLargest(limit)) {
      for (int at = 0; at < forward.length; at++) {
        if (hasReversed(at) && !keepsSolvedFlux(at, step)) {
          faces.mobility[at] = reversedMobilities[at];
        }
      }
    }
  }

  /**
   * A correction leaves a volume error, and the pressure that removes it from a seal can exceed the
   * entry pressure. So a material interface keeps its flux, if that takes less than half of what
   * the upstream cell holds.
   */
  private boolean keepsSolvedFlux(int at, double step) {
    int face = at / 2;
    if (!storage.isInterface(face)) {
      return false;
    }
    int cell =
        Upwinding.upstream(faces.velocity[at], domain.firstCell(face), domain.secondCell(face));
    double se = properties.effectiveSaturation[cell];
    double held = storage.mobileVolume[cell] * (at % 2 == TwoPhaseModel.WETTING ? se : 1 - se);
    return faces.mobility[at] * Math.abs(faces.velocity[at]) * step
        < properties.inverseFvf(cell, at % 2) * held / 2;
  }

  private boolean hasReversed(int at) {
    return forward[at] != Upwinding.isForward(faces.velocity[at]);
  }

  /**
   * The term (1 - f) |lambda'| / lambda_t of Coats's (2003) stability criterion, less the part that
   * the implicit capillary diffusion stabilises. The result is 0 up to a face Peclet number of 2.
   */
  private double cflFactor(int upstream, int phase, double drop) {
    double fraction = properties.fractionalFlow[2 * upstream + phase];
    double mobilityDerivative = properties.mobilityDerivative[2 * upstream + phase];
    double advective =
        mobilityDerivative * drop + 2 * fraction * properties.capillaryDerivative[upstream];
    // An immobile phase does not flow out, however steeply its mobility would rise.
    return advective > 0 && fraction > 0 ? (1 - fraction) * advective / drop : 0;
  }

  /** Adds each face's throughput at the current velocities to the CFL limit. */
  public void addToCflLimit(CflLimit cfl) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      double throughput =
          cflFactors[2 * face] * Math.abs(faces.velocity[2 * face])
              + cflFactors[2 * face + 1] * Math.abs(faces.velocity[2 * face + 1]);
      if (throughput > 0) {
        cfl.addFace(face, throughput);
      }
    }
  }
}
