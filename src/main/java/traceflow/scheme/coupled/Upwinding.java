package traceflow.scheme.coupled;

import traceflow.discretization.MobilityWeighting;
import traceflow.discretization.hybrid.FaceState;
import traceflow.partition.Subdomain;
import traceflow.scheme.twophase.Boundaries;
import traceflow.scheme.twophase.Medium;
import traceflow.scheme.twophase.Parts;
import traceflow.scheme.twophase.PhaseProperties;

/** Chooses each phase's mobility on each owned face, by that phase's own direction of flow. */
final class Upwinding {
  /** The Courant number up to which extrapolated BDF2 makes no new extremes is 5/8. */
  private static final double COURANT = 0.6;

  private final Subdomain domain;
  private final Medium medium;
  private final PhaseProperties properties;
  private final Boundaries boundaries;
  private final FaceState faces;
  private final MobilityWeighting rule;

  /** By face and phase: the speed of the waves that cross it, in m3/s, for each unit of v. */
  private final double[] waveFactor;

  /** By face and phase: the direction that the mobility is for, and the mobility for the other. */
  private final boolean[] forward;

  private final double[] reversed;

  Upwinding(Parts parts, FaceState faces, MobilityWeighting rule) {
    domain = parts.domain();
    medium = parts.medium();
    properties = parts.properties();
    boundaries = parts.boundaries();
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
  void choose(boolean byPotential) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      int first = domain.firstCell(face);
      int second = domain.secondCell(face);
      for (int phase = 0; phase < 2; phase++) {
        if (second == Subdomain.OUTSIDE) {
          prescribe(2 * face + phase, properties.mobility(first, phase));
        } else {
          boolean alike = medium.material(first) == medium.material(second);
          choose(face, phase, first, second, alike, byPotential);
          // A phase that would leave a cell without any meets a wall on the other side.
          int at = 2 * face + phase;
          boolean barred =
              faces.mobility[at] < PhaseProperties.ABSENT
                  && properties.fractionalFlow[2 * (forward[at] ? second : first) + phase]
                      >= PhaseProperties.ABSENT;
          faces.detach(face, phase, !barred ? 0 : forward[at] ? 1 : -1);
        }
      }
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      for (int phase = 0; phase < 2; phase++) {
        int at = 2 * face + phase;
        if (boundaries.kind(k, phase).isOpen()) {
          int cell = domain.firstCell(face);
          choose(
              face, phase, cell, boundaries.outside(k), boundaries.hasSaturation(k), byPotential);
        } else {
          // A phase can be pumped into a cell that holds none of it.
          prescribe(at, Math.max(faces.mobility[at], shareOfPrescribed(k, phase)));
        }
      }
    }
  }

  private double shareOfPrescribed(int k, int phase) {
    double own = Math.abs(boundaries.outflow(k, phase, properties));
    return own == 0 ? 0 : own / (own + Math.abs(boundaries.outflow(k, 1 - phase, properties)));
  }

  /** Where the flux is prescribed, the direction plays no part. */
  private void prescribe(int at, double mobility) {
    faces.mobility[at] = mobility;
    reversed[at] = mobility;
  }

  private void choose(
      int face, int phase, int first, int second, boolean alike, boolean byPotential) {
    int at = 2 * face + phase;
    double drop = properties.potentialDrop(first, second, phase);
    double capillary = properties.capillaryPressure[first] - properties.capillaryPressure[second];
    forward[at] = (byPotential ? drop : faces.velocity[at]) >= 0;
    double donor = properties.mobility(forward[at] ? first : second, phase);
    double receiver = properties.mobility(forward[at] ? second : first, phase);
    double central =
        alike
            ? MobilityWeighting.centralWeight(donor, receiver, Math.abs(drop), Math.abs(capillary))
            : 0;
    faces.mobility[at] = rule.onFace(donor, receiver, central);
    reversed[at] = rule.onFace(receiver, donor, central);
    waveFactor[at] = explicitWave(forward[at] ? first : second, phase, Math.abs(drop));
  }

  /**
   * Gives each face whose flow has turned the mobility of its new direction, so that no cell loses
   * a phase that it lacks; but only if no saturation then changes faster than the limit.
   * Collective.
   *
   * @param limit in 1/s
   * @return false if the turns are too large for that, and call for another solve
   */
  boolean followVelocities(double limit) {
    boolean small = true;
    for (int at = 0; at < forward.length && small; at++) {
      if (hasTurned(at)) {
        double change = (reversed[at] - faces.mobility[at]) * faces.velocity[at];
        small = Math.abs(change) <= limit * medium.smallerVolume(at / 2);
      }
    }
    if (domain.comm().any(!small)) {
      return false;
    }
    for (int at = 0; at < forward.length; at++) {
      if (hasTurned(at)) {
        faces.mobility[at] = reversed[at];
      }
    }
    return true;
  }

  private boolean hasTurned(int at) {
    return forward[at] != (faces.velocity[at] >= 0);
  }

  /**
   * The term (1 - f) |lambda'| / lambda_t of Coats's (2003) stability criterion, less the share
   * that capillarity, which is implicit, holds in check: all of it up to a Peclet number of 2.
   */
  private double explicitWave(int donor, int phase, double drop) {
    double fraction = properties.fractionalFlow[2 * donor + phase];
    double sensitivity = properties.mobilityDerivative[2 * donor + phase];
    double unchecked = sensitivity * drop + 2 * fraction * properties.capillaryDerivative[donor];
    return unchecked > 0 ? (1 - fraction) * unchecked / drop : 0;
  }

  /**
   * The longest step for which the lagged mobilities are stable with the present velocities.
   * Collective.
   */
  double stableStep() {
    double fastest = 0;
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      double waves =
          waveFactor[2 * face] * Math.abs(faces.velocity[2 * face])
              + waveFactor[2 * face + 1] * Math.abs(faces.velocity[2 * face + 1]);
      if (waves > 0) {
        fastest = Math.max(fastest, medium.courantRate(face, waves));
      }
    }
    return COURANT / domain.comm().max(fastest);
  }
}
