package traceflow.scheme.dg;

import java.util.Arrays;
import traceflow.discretization.StateArray;
import traceflow.discretization.StateGroup;
import traceflow.discretization.StepState;
import traceflow.discretization.dg.DgTransport;
import traceflow.flow.flux.CflLimit;
import traceflow.flow.flux.Upwinding;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;

/**
 * The two velocities of Fucik and Mikyska (2011), integrated over each owned face, and the
 * upwinding that follows from them. The wetting phase moves with u_a and the non-wetting phase with
 * u_a + u_c, so the total flux is
 *
 * <pre>
 * u_t = a u_a + b (u_a + u_c)
 * </pre>
 *
 * a and b are the fractional flows of the wetting and the non-wetting phase, each on its own
 * upstream side.
 */
final class FaceVelocities {

  /** By face: u_a and u_c. On a face that is open to one phase only, u_a is that phase's. */
  final double[] wetting;

  final double[] capillary;

  /** Both velocities are state, since their directions choose the next step's upwinding. */
  final StepState state;

  /** By face and phase: a and b. */
  final double[] upwindFractions;

  /** The saturation functions on both sides of each face, at {@code 2 * face + side}. */
  final PhaseProperties sides;

  private final PhaseProperties properties;
  private final Subdomain domain;
  private final PhaseBoundaries boundaries;

  /** By face: its index in {@code boundaries.faces}, or -1 if it has no boundary condition. */
  private final int[] conditions;

  private final double[] trace = new double[2];

  FaceVelocities(
      Subdomain domain,
      TwoPhaseModel model,
      PoreStorage storage,
      PhaseProperties properties,
      PhaseBoundaries boundaries) {
    this.domain = domain;
    this.properties = properties;
    this.boundaries = boundaries;
    int faces = domain.ownedFaceCount();
    wetting = new double[faces];
    capillary = new double[faces];
    upwindFractions = new double[2 * faces];
    sides = new PhaseProperties(model, storage, 2 * faces);
    conditions = new int[faces];
    Arrays.fill(conditions, -1);
    for (int k = 0; k < boundaries.faces.length; k++) {
      conditions[boundaries.faces[k]] = k;
    }
    // Take the initial upwind directions from the potential differences, scaled so that only their
    // signs have any effect.
    for (int face = 0; face < faces; face++) {
      int first = domain.firstCell(face);
      int second =
          openPhases(face) == 0 ? first : isInner(face) ? domain.secondCell(face) : outside(face);
      double w = 1e-100 * properties.potentialDrop(first, second, 0);
      double n = 1e-100 * properties.potentialDrop(first, second, 1);
      wetting[face] = isOpen(face, 0) ? w : n;
      capillary[face] = openPhases(face) == 2 ? n - w : 0;
    }
    state =
        new StateGroup(
            StateArray.onFaces("wetting_velocities", 1, wetting),
            StateArray.onFaces("capillary_velocities", 1, capillary));
  }

  boolean isInner(int face) {
    return domain.secondCell(face) != Subdomain.OUTSIDE;
  }

  private int outside(int face) {
    return boundaries.outside(conditions[face]);
  }

  /**
   * Whether a phase's flux through a face depends on the pressures, rather than being prescribed.
   */
  boolean isOpen(int face, int phase) {
    return conditions[face] < 0 ? isInner(face) : boundaries.kind(conditions[face], phase).isOpen();
  }

  int openPhases(int face) {
    return (isOpen(face, 0) ? 1 : 0) + (isOpen(face, 1) ? 1 : 0);
  }

  /** A phase's prescribed outward flux, in m3/s; 0 if the face is open to it. */
  double prescribed(int face, int phase) {
    return conditions[face] < 0 ? 0 : boundaries.outflow(conditions[face], phase);
  }

  /**
   * Evaluates the saturation functions on both sides of each face, at the face mean of each cell's
   * DG solution. Outside an open boundary face, it uses the boundary's saturation.
   */
  void evaluateSides(DgTransport transport, double[] amounts) {
    for (int face = 0; face < wetting.length; face++) {
      for (int side = 0; side < 2; side++) {
        int cell = side == 0 ? domain.firstCell(face) : domain.lastCell(face);
        transport.faceMean(amounts, cell, face, trace);
        boolean isOutside = side == 1 && !isInner(face) && openPhases(face) > 0;
        sides.setSaturation(
            2 * face + side,
            cell,
            isOutside
                ? properties.effectiveSaturation[outside(face)]
                : trace[0] / (trace[0] + trace[1]));
      }
    }
  }

  double velocity(int face, int phase) {
    return wetting[face] + phase * capillary[face];
  }

  /** The index in {@link #sides} of a phase's upstream side. */
  int upstream(int face, int phase) {
    return Upwinding.upstream(velocity(face, phase), 2 * face, 2 * face + 1);
  }

  /**
   * A phase's upstream fractional flow at the current velocities; 0 if the face is not open to it.
   */
  double upwind(int face, int phase) {
    return isOpen(face, phase) ? sides.fractionalFlow[2 * upstream(face, phase) + phase] : 0;
  }

  /** As {@link Upwinding#barrierSide}; 0 on the boundary. */
  int barrierSide(int face, int phase) {
    return !isInner(face)
        ? 0
        : Upwinding.barrierSide(
            Upwinding.isForward(velocity(face, phase)),
            sides.fractionalFlow[4 * face + phase],
            sides.fractionalFlow[4 * face + 2 + phase]);
  }

  /**
   * Sets a and b from the current flow directions. With {@code onlyClosing}, they may only decrease
   * on a face that is open to just one phase, which keeps the upwind iteration from cycling.
   */
  void updateUpwinding(boolean onlyClosing) {
    for (int at = 0; at < upwindFractions.length; at++) {
      double next = upwind(at / 2, at % 2);
      upwindFractions[at] =
          onlyClosing && openPhases(at / 2) == 1 ? Math.min(upwindFractions[at], next) : next;
    }
  }

  /**
   * b / (a + b), the non-wetting phase's weight in the total flux; 1/2 if neither phase is mobile.
   */
  double nonwettingFraction(int face) {
    double sum = upwindFractions[2 * face] + upwindFractions[2 * face + 1];
    return sum > 0 ? upwindFractions[2 * face + 1] / sum : 0.5;
  }

  /** Sets u_c, and adjusts u_a so that the total flux is unchanged. */
  void setCapillary(int face, double velocity) {
    wetting[face] -= nonwettingFraction(face) * (velocity - capillary[face]);
    capillary[face] = velocity;
  }

  /** Adds each face's derivative of the flux by the upstream saturations to the CFL limit. */
  void addToCflLimit(CflLimit cfl) {
    for (int face = 0; face < wetting.length; face++) {
      double throughput = 0;
      for (int phase = 0; phase < 2; phase++) {
        // |df/dSe| on the phase's upstream side.
        int upstream = 2 * upstream(face, phase);
        double derivative =
            sides.mobilityDerivative[upstream] * sides.fractionalFlow[upstream + 1]
                + sides.mobilityDerivative[upstream + 1] * sides.fractionalFlow[upstream];
        double otherFraction =
            openPhases(face) < 2
                ? 1
                : phase == 0 ? nonwettingFraction(face) : 1 - nonwettingFraction(face);
        throughput +=
            upwind(face, phase) > 0
                ? derivative * otherFraction * Math.abs(velocity(face, phase))
                : 0;
      }
      cfl.addFace(face, throughput);
    }
  }

  /**
   * The larger of a phase's fractional flows on a face's two sides; 0 if the face is not open to
   * it.
   */
  double maxFractionalFlow(int face, int phase) {
    return isOpen(face, phase)
        ? Math.max(
            sides.fractionalFlow[4 * face + phase], sides.fractionalFlow[4 * face + 2 + phase])
        : 0;
  }
}
