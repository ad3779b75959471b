package traceflow.scheme.dg;

import java.util.Arrays;
import traceflow.discretization.dg.DgTransport;
import traceflow.discretization.dg.Reconstruction;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.twophase.Boundaries;
import traceflow.scheme.twophase.Parts;
import traceflow.scheme.twophase.PhaseProperties;

/**
 * The paper's two velocities on each owned face, and the phases' mobilities that their directions
 * choose. The wetting phase moves with u_a and the other with u_a + u_c, so the total flux is
 *
 * <pre>
 * u_t = a u_a + b (u_a + u_c)      a, b: each phase's share of the mobility, where it comes from
 * </pre>
 */
final class FaceVelocities {

  /** By face: u_a and u_c. On a face that is open to one phase only, u_a is that phase's. */
  final double[] wetting;

  final double[] capillary;

  /** By face and phase: a and b. */
  final double[] chosen;

  /** The laws on both sides of each face, at {@code 2 * face + side}. */
  final PhaseProperties sides;

  private final Parts parts;
  private final Subdomain domain;
  private final Boundaries boundaries;

  /** By face: its place among those with a condition, or -1. */
  private final int[] conditions;

  private final double[] trace = new double[2];

  FaceVelocities(Parts parts) {
    this.parts = parts;
    domain = parts.domain();
    boundaries = parts.boundaries();
    int faces = domain.ownedFaceCount();
    wetting = new double[faces];
    capillary = new double[faces];
    chosen = new double[2 * faces];
    sides = new PhaseProperties(parts.model(), parts.medium(), 2 * faces);
    conditions = new int[faces];
    Arrays.fill(conditions, -1);
    for (int k = 0; k < boundaries.faces.length; k++) {
      conditions[boundaries.faces[k]] = k;
    }
    // The first directions come from the potentials, as velocities too small to count.
    for (int face = 0; face < faces; face++) {
      int first = domain.firstCell(face);
      int second =
          openPhases(face) == 0 ? first : isInner(face) ? domain.secondCell(face) : outside(face);
      double w = 1e-100 * parts.properties().potentialDrop(first, second, 0);
      double n = 1e-100 * parts.properties().potentialDrop(first, second, 1);
      wetting[face] = isOpen(face, 0) ? w : n;
      capillary[face] = openPhases(face) == 2 ? n - w : 0;
    }
  }

  boolean isInner(int face) {
    return domain.secondCell(face) != Subdomain.OUTSIDE;
  }

  private int outside(int face) {
    return boundaries.outside(conditions[face]);
  }

  /** Whether the pressures drive a phase through a face. */
  boolean isOpen(int face, int phase) {
    return conditions[face] < 0 ? isInner(face) : boundaries.kind(conditions[face], phase).isOpen();
  }

  int openPhases(int face) {
    return (isOpen(face, 0) ? 1 : 0) + (isOpen(face, 1) ? 1 : 0);
  }

  /** The outward flux of a phase that is not open, and otherwise 0. */
  double prescribed(int face, int phase) {
    return conditions[face] < 0
        ? 0
        : boundaries.outflow(conditions[face], phase, parts.properties());
  }

  /** Evaluates the laws on both sides of each face. */
  void takeTraces(DgTransport transport) {
    for (int face = 0; face < wetting.length; face++) {
      for (int side = 0; side < 2; side++) {
        int cell = side == 0 ? domain.firstCell(face) : domain.lastCell(face);
        transport.faceMean(parts.state().shares, cell, face, trace);
        boolean beyond = side == 1 && !isInner(face) && openPhases(face) > 0;
        sides.setSaturation(
            2 * face + side,
            cell,
            beyond
                ? parts.properties().effectiveSaturation[outside(face)]
                : trace[0] / (trace[0] + trace[1]));
      }
    }
  }

  double velocity(int face, int phase) {
    return wetting[face] + phase * capillary[face];
  }

  /** The entry among the sides that a phase comes from. */
  int donor(int face, int phase) {
    return 2 * face + (velocity(face, phase) >= 0 ? 0 : 1);
  }

  double upwind(int face, int phase) {
    return isOpen(face, phase) ? sides.fractionalFlow[2 * donor(face, phase) + phase] : 0;
  }

  /**
   * Whether a phase is on one side of an inner face only, and the other side would have to give it.
   */
  boolean isBarred(int face, int phase) {
    int donor = donor(face, phase);
    return isInner(face)
        && sides.fractionalFlow[2 * donor + phase] < PhaseProperties.ABSENT
        && sides.fractionalFlow[2 * (donor ^ 1) + phase] >= PhaseProperties.ABSENT;
  }

  /**
   * With {@code onlyClosing}, a face that is open to one phase gets no more, which ends any cycle.
   */
  void choose(boolean onlyClosing) {
    for (int at = 0; at < chosen.length; at++) {
      double next = upwind(at / 2, at % 2);
      chosen[at] = onlyClosing && openPhases(at / 2) == 1 ? Math.min(chosen[at], next) : next;
    }
  }

  /** b / (a + b): how much of u_c the total flux takes. */
  double capillaryShare(int face) {
    double sum = chosen[2 * face] + chosen[2 * face + 1];
    return sum > 0 ? chosen[2 * face + 1] / sum : 0.5;
  }

  /** Changes u_c, and u_a with it so that the total flux stays. */
  void setCapillary(int face, double velocity) {
    wetting[face] -= capillaryShare(face) * (velocity - capillary[face]);
    capillary[face] = velocity;
  }

  /** The longest step for which the explicit mobilities are stable. Collective. */
  double stableStep() {
    double fastest = 0;
    for (int face = 0; face < wetting.length; face++) {
      double waves = 0;
      for (int phase = 0; phase < 2; phase++) {
        // The derivative of the flux by the donor's saturation.
        int donor = 2 * donor(face, phase);
        double slope =
            sides.mobilityDerivative[donor] * sides.fractionalFlow[donor + 1]
                + sides.mobilityDerivative[donor + 1] * sides.fractionalFlow[donor];
        double other =
            openPhases(face) < 2 ? 1 : phase == 0 ? capillaryShare(face) : 1 - capillaryShare(face);
        waves += isOpen(face, phase) ? slope * other * Math.abs(velocity(face, phase)) : 0;
      }
      fastest = Math.max(fastest, parts.medium().courantRate(face, waves));
    }
    return Reconstruction.DG.courant / domain.comm().max(fastest);
  }

  void visit(StateVisitor state) {
    state.faces("wetting_velocities", 1, wetting);
    state.faces("capillary_velocities", 1, capillary);
  }

  /** A phase's mobility for the direction that gives it the most. */
  double greatest(int face, int phase) {
    return isOpen(face, phase)
        ? Math.max(
            sides.fractionalFlow[4 * face + phase], sides.fractionalFlow[4 * face + 2 + phase])
        : 0;
  }
}
