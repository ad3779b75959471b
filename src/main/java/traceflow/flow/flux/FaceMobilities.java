package traceflow.flow.flux;

import traceflow.discretization.MobilityWeighting;
import traceflow.discretization.hybrid.FaceState;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.nonlinear.Criterion;
import traceflow.partition.Subdomain;

/** Chooses each phase's mobility on each owned face, by that phase's own direction of flow. */
public final class FaceMobilities {

  private final Subdomain domain;
  private final PoreStorage storage;
  private final PhaseProperties properties;
  private final PhaseBoundaries boundaries;
  private final FaceState faces;
  private final MobilityWeighting rule;

  /** By face and phase: the speed of the waves that cross it, in m3/s, for each unit of v. */
  private final double[] waveFactor;

  /** By face and phase: the direction that the mobility is for, and the mobility for the other. */
  private final boolean[] forward;

  private final double[] reversed;

  public FaceMobilities(
      Subdomain domain,
      PoreStorage storage,
      PhaseProperties properties,
      PhaseBoundaries boundaries,
      FaceState faces,
      MobilityWeighting rule) {
    this.domain = domain;
    this.storage = storage;
    this.properties = properties;
    this.boundaries = boundaries;
    this.faces = faces;
    this.rule = rule;
    waveFactor = new double[faces.velocity.length];
    forward = new boolean[waveFactor.length];
    reversed = new double[waveFactor.length];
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
          weigh(face, phase, first, second, isSameRock, byPotential);
          int at = 2 * face + phase;
          faces.detach(
              face,
              phase,
              Upwinding.barrierSide(
                  forward[at],
                  properties.fractionalFlow[2 * first + phase],
                  properties.fractionalFlow[2 * second + phase]));
        }
      }
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      for (int phase = 0; phase < 2; phase++) {
        int at = 2 * face + phase;
        if (boundaries.kind(k, phase).isOpen()) {
          int cell = domain.firstCell(face);
          weigh(face, phase, cell, boundaries.outside(k), boundaries.hasSaturation(k), byPotential);
        } else {
          // A phase can be pumped into a cell that holds none of it.
          prescribe(at, Math.max(faces.mobility[at], prescribedFraction(k, phase)));
        }
      }
    }
  }

  private double prescribedFraction(int k, int phase) {
    double own = Math.abs(boundaries.outflow(k, phase));
    return own == 0 ? 0 : own / (own + Math.abs(boundaries.outflow(k, 1 - phase)));
  }

  /** Where the flux is prescribed, the direction plays no part. */
  private void prescribe(int at, double mobility) {
    faces.mobility[at] = mobility;
    reversed[at] = mobility;
  }

  private void weigh(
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
    faces.mobility[at] = rule.onFace(upstream, downstream, central);
    reversed[at] = rule.onFace(downstream, upstream, central);
    waveFactor[at] = explicitWave(forward[at] ? first : second, phase, Math.abs(drop));
  }

  /**
   * Measures how wrong the upwind directions of the last solve were, as the rate in 1/s at which
   * correcting a face's mobility would change a saturation. If that is within the limit everywhere,
   * the mobilities are corrected without another solve, so that no cell loses a phase that it
   * lacks. Collective.
   */
  public void followVelocities(Criterion directions, double limit) {
    for (int at = 0; at < forward.length; at++) {
      if (hasTurned(at)) {
        double change = (reversed[at] - faces.mobility[at]) * faces.velocity[at];
        directions.observe(at, Math.abs(change) / storage.smallerVolume(at / 2));
      }
    }
    if (directions.checkLargest(limit)) {
      for (int at = 0; at < forward.length; at++) {
        faces.mobility[at] = hasTurned(at) ? reversed[at] : faces.mobility[at];
      }
    }
  }

  private boolean hasTurned(int at) {
    return forward[at] != Upwinding.isForward(faces.velocity[at]);
  }

  /**
   * The term (1 - f) |lambda'| / lambda_t of Coats's (2003) stability criterion, less the share
   * that capillarity, which is implicit, holds in check: all of it up to a Peclet number of 2.
   */
  private double explicitWave(int upstream, int phase, double drop) {
    double fraction = properties.fractionalFlow[2 * upstream + phase];
    double sensitivity = properties.mobilityDerivative[2 * upstream + phase];
    double advective = sensitivity * drop + 2 * fraction * properties.capillaryDerivative[upstream];
    return advective > 0 ? (1 - fraction) * advective / drop : 0;
  }

  /** Adds each face's waves, at the present velocities, to the CFL limit. */
  public void addWaves(CflLimit cfl) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      double waves =
          waveFactor[2 * face] * Math.abs(faces.velocity[2 * face])
              + waveFactor[2 * face + 1] * Math.abs(faces.velocity[2 * face + 1]);
      if (waves > 0) {
        cfl.addFace(face, waves);
      }
    }
  }
}
