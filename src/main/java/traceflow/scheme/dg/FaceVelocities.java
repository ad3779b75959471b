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

  /** Both velocities are state, since their directions choose the next step's upwinding. */
  final StepState state;

  /** By face and phase: a and b. */
  final double[] chosen;

  /** The laws on both sides of each face, at {@code 2 * face + side}. */
  final PhaseProperties sides;

  private final PhaseProperties properties;
  private final Subdomain domain;
  private final PhaseBoundaries boundaries;

  /** By face: its place among those with a condition, or -1. */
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
    chosen = new double[2 * faces];
    sides = new PhaseProperties(model, storage, 2 * faces);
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

  /** Whether the pressures drive a phase through a face. */
  boolean isOpen(int face, int phase) {
    return conditions[face] < 0 ? isInner(face) : boundaries.kind(conditions[face], phase).isOpen();
  }

  int openPhases(int face) {
    return (isOpen(face, 0) ? 1 : 0) + (isOpen(face, 1) ? 1 : 0);
  }

  /** The outward flux of a phase that is not open, and otherwise 0. */
  double prescribed(int face, int phase) {
    return conditions[face] < 0 ? 0 : boundaries.outflow(conditions[face], phase);
  }

  /** Evaluates the laws on both sides of each face. */
  void takeTraces(DgTransport transport, double[] amounts) {
    for (int face = 0; face < wetting.length; face++) {
      for (int side = 0; side < 2; side++) {
        int cell = side == 0 ? domain.firstCell(face) : domain.lastCell(face);
        transport.faceMean(amounts, cell, face, trace);
        boolean beyond = side == 1 && !isInner(face) && openPhases(face) > 0;
        sides.setSaturation(
            2 * face + side,
            cell,
            beyond
                ? properties.effectiveSaturation[outside(face)]
                : trace[0] / (trace[0] + trace[1]));
      }
    }
  }

  double velocity(int face, int phase) {
    return wetting[face] + phase * capillary[face];
  }

  /** The entry among the sides that a phase comes from. */
  int upstream(int face, int phase) {
    return Upwinding.upstream(velocity(face, phase), 2 * face, 2 * face + 1);
  }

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
   * With {@code onlyClosing}, a face that is open to one phase gets no more, which ends any cycle.
   */
  void choose(boolean onlyClosing) {
    for (int at = 0; at < chosen.length; at++) {
      double next = upwind(at / 2, at % 2);
      chosen[at] = onlyClosing && openPhases(at / 2) == 1 ? Math.min(chosen[at], next) : next;
    }
  }

  /** b / (a + b): how much of u_c the total flux takes. */
  double nonwettingFraction(int face) {
    double sum = chosen[2 * face] + chosen[2 * face + 1];
    return sum > 0 ? chosen[2 * face + 1] / sum : 0.5;
  }

  /** Changes u_c, and u_a with it so that the total flux stays. */
  void setCapillary(int face, double velocity) {
    wetting[face] -= nonwettingFraction(face) * (velocity - capillary[face]);
    capillary[face] = velocity;
  }

  /** Adds each face's waves to the CFL limit. */
  void addWaves(CflLimit cfl) {
    for (int face = 0; face < wetting.length; face++) {
      double waves = 0;
      for (int phase = 0; phase < 2; phase++) {
        // The derivative of the flux by the upstream's saturation.
        int upstream = 2 * upstream(face, phase);
        double slope =
            sides.mobilityDerivative[upstream] * sides.fractionalFlow[upstream + 1]
                + sides.mobilityDerivative[upstream + 1] * sides.fractionalFlow[upstream];
        double other =
            openPhases(face) < 2
                ? 1
                : phase == 0 ? nonwettingFraction(face) : 1 - nonwettingFraction(face);
        waves += isOpen(face, phase) ? slope * other * Math.abs(velocity(face, phase)) : 0;
      }
      cfl.addFace(face, waves);
    }
  }

  /** A phase's mobility for the direction that gives it the most. */
  double greatest(int face, int phase) {
    return isOpen(face, phase)
        ? Math.max(
            sides.fractionalFlow[4 * face + phase], sides.fractionalFlow[4 * face + 2 + phase])
        : 0;
  }
}
