package traceflow.flow.flux;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.compositional.MixtureState;
import traceflow.fluid.Flash;
import traceflow.model.CompositionalModel;
import traceflow.partition.Subdomain;

/**
 * The coefficients of {@link DiffusiveFluxes} on each face, ghosts included. They are those of the
 * state at the start of the step.
 */
final class DiffusionCoefficients {
  /**
   * Offsets within a face's values for one phase. The first two are each side's conductance at a
   * saturation of 1, in mol/s.
   */
  static final int CONDUCTANCES = 0;

  /**
   * For the side that has this phase alone: its number, the conductance to the other side's other
   * phase, which is 0 without such a contact, and then each component's ratio of its mole fractions
   * in this phase and the other. A negative ratio leaves the component out.
   */
  static final int LONE_SIDE = 2;

  static final int CONTACT = 3;
  static final int RATIOS = 4;

  /**
   * The greatest cross term, relative to the mole fraction of the side that it drains. It is
   * reached only far out in a plume's fringe.
   */
  private static final double MAX_CROSS_TERM = 2;

  /** The values for one phase on one face. The last n are the cross terms. */
  final int width;

  final double[] values;

  /** By face and side: a single phase there is phase 0 if it is denser than this, in kg/m3. */
  final double[] dividingDensities;

  private final LocalDofs dofs;
  private final Subdomain domain;
  private final MixtureState state;
  private final boolean hasLabels;
  private final int n;
  private final FaceStencil stencil;
  private final DispersionTensors tensors;

  /** By owned face: the fluid's entry on its second side, or -1 if nothing diffuses through it. */
  private final int[] opposites;

  /**
   * By face and phase: its weight in the gradients, and the n differences of the mole fractions.
   */
  private final double[] differences;

  /** By cell, phase and component. */
  private final double[] gradients;

  /** By the same: how far the mole fraction is below the greatest of the neighbours', or 0. */
  private final double[] rises;

  private final Halo valueHalo;
  private final Halo pairHalo;
  private final Halo differenceHalo;
  private final Flash flash;
  private final double[] flashMemory;
  private final double[] mixed;
  private final double[] direction = new double[3];

  /** For the face being set, by side: its entry, and its phase if it has only one or else -1. */
  private final int[] entries = new int[2];

  private final int[] lonePhases = new int[2];

  /** Collective. */
  DiffusionCoefficients(
      LocalDofs dofs, CompositionalModel model, MixtureState state, MixtureBoundaries boundaries) {
    this.dofs = dofs;
    this.state = state;
    domain = dofs.domain();
    hasLabels = model.fluid().hasWater();
    n = model.componentCount();
    width = RATIOS + 2 * n;
    stencil = new FaceStencil(dofs);
    tensors = new DispersionTensors(domain, model, state, stencil);
    opposites = IntStream.range(0, domain.ownedFaceCount()).map(domain::secondCell).toArray();
    for (int k = 0; k < boundaries.faces.length; k++) {
      opposites[boundaries.faces[k]] = boundaries.hasFractions(k) ? boundaries.outside(k) : -1;
    }
    values = new double[2 * width * domain.faceCount()];
    dividingDensities = new double[2 * domain.faceCount()];
    differences = new double[2 * (n + 1) * domain.faceCount()];
    gradients = new double[6 * n * domain.cellCount()];
    rises = new double[2 * n * domain.cellCount()];
    valueHalo = domain.faces().halo(2 * width);
    pairHalo = domain.faces().halo(2);
    differenceHalo = domain.faces().halo(2 * (n + 1));
    flash = model.fluid().newFlash();
    flashMemory = new double[flash.warmStartLength()];
    mixed = new double[n];
  }

  /** Where the values of a face's phase start. */
  int at(int face, int phase) {
    return (2 * face + phase) * width;
  }

  /** As {@link DiffusiveFluxes#begin}. Collective. */
  void update(double[] phaseFluxes, boolean isUpwinded) {
    pairHalo.update(phaseFluxes);
    tensors.update(phaseFluxes);
    updateGradients();
    for (int face = 0; face < opposites.length; face++) {
      if (opposites[face] >= 0) {
        matchPhases(face);
        for (int phase = 0; phase < 2; phase++) {
          setConductances(face, phase, isUpwinded ? fluxOf(face, phase, phaseFluxes) : 0);
        }
        setContacts(face);
      }
    }
    valueHalo.update(values);
    pairHalo.update(dividingDensities);
  }

  /** The fluid outside the boundary is that at the step's end. */
  private CellFluids fluid(int side) {
    return entries[side] < domain.cellCount() ? state.accepted : state.trial;
  }

  private void matchPhases(int face) {
    entries[0] = domain.firstCell(face);
    entries[1] = opposites[face];
    for (int side = 0; side < 2; side++) {
      CellFluids own = fluid(side);
      int entry = entries[side];
      lonePhases[side] = own.isTwoPhase(entry) ? -1 : lonePhase(side);
      dividingDensities[2 * face + side] =
          own.isTwoPhase(entry)
              ? (own.density(entry, 0) + own.density(entry, 1)) / 2
              : lonePhases[side] == 0 ? 0 : Double.MAX_VALUE;
    }
  }

  /** The rule is that of the Darcy flux. */
  private int lonePhase(int side) {
    if (hasLabels) {
      return (int) fluid(side).saturation(entries[side], 1);
    }
    CellFluids other = fluid(1 - side);
    int entry = entries[1 - side];
    double density = fluid(side).density(entries[side], 0);
    if (!other.isTwoPhase(entry) && Upwinding.areOneFluid(density, other.density(entry, 0))) {
      return (int) fluid(0).saturation(entries[0], 1);
    }
    return Upwinding.isDenserPhase(density, other.density(entry, 0), other.density(entry, 1))
        ? 0
        : 1;
  }

  private double saturation(int side, int phase) {
    return lonePhases[side] < 0
        ? fluid(side).saturation(entries[side], phase)
        : lonePhases[side] == phase ? 1 : 0;
  }

  private double fraction(int side, int phase, int i) {
    return fluid(side).fraction(entries[side], phase, i);
  }

  /** A fluid that is the same single phase on both sides may flow under either label. */
  private double fluxOf(int face, int phase, double[] phaseFluxes) {
    return lonePhases[0] == phase && lonePhases[1] == phase
        ? phaseFluxes[2 * face] + phaseFluxes[2 * face + 1]
        : phaseFluxes[2 * face + phase];
  }

  private void updateGradients() {
    for (int face = 0; face < opposites.length; face++) {
      if (opposites[face] >= 0) {
        matchPhases(face);
        for (int phase = 0, at = 2 * (n + 1) * face; phase < 2; phase++, at += n + 1) {
          differences[at] = saturation(0, phase) * saturation(1, phase) > 0 ? 1 : 0;
          for (int i = 0; i < n; i++) {
            differences[at + 1 + i] = fraction(1, phase, i) - fraction(0, phase, i);
          }
        }
      }
    }
    differenceHalo.update(differences);
    for (int at = 0; at < 2 * domain.cellCount(); at++) {
      stencil.gradients(at / 2, differences, 2 * (n + 1), at % 2 * (n + 1), n, gradients, at * n);
      setRises(at / 2, at % 2);
    }
  }

  private void setRises(int cell, int phase) {
    int first = (2 * cell + phase) * n;
    Arrays.fill(rises, first, first + n, 0);
    for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
      int at = (2 * dofs.trace(dof) + phase) * (n + 1);
      for (int i = 0; i < n && differences[at] > 0; i++) {
        rises[first + i] = Math.max(rises[first + i], dofs.sign(dof) * differences[at + 1 + i]);
      }
    }
  }

  private void setConductances(int face, int phase, double flux) {
    int at = at(face, phase);
    double[] factors = stencil.shapeFactors;
    int first = dofs.dofOf(entries[0], face);
    boolean isInner = entries[1] < domain.cellCount();
    int second = isInner ? dofs.dofOf(entries[1], face) : first;
    double near = factors[first] * tensors.across(entries[0], phase, first);
    double far =
        isInner
            ? factors[second] * tensors.across(entries[1], phase, second)
            : DiffusiveFluxes.NO_RESISTANCE * near;
    double conductance =
        DiffusiveFluxes.inSeries(near * saturation(0, phase), far * saturation(1, phase));
    // Upwinding has the diffusion |flux| times the upstream side's part of the distance. Taking
    // that off leaves central differences wherever they are monotone.
    double firstPart = isInner ? factors[second] / (factors[first] + factors[second]) : 1;
    double numerical = flux > 0 ? flux * firstPart : -flux * (1 - firstPart);
    double kept = conductance > 0 ? Math.max(0, 1 - numerical / conductance) : 1;
    values[at + CONDUCTANCES] = kept * near;
    values[at + CONDUCTANCES + 1] = kept * far;
    Arrays.fill(values, at + width - n, at + width, 0);
    if (isInner && conductance > 0) {
      setCrossTerms(face, phase, first, conductance);
    }
  }

  /**
   * The flux is -conductance e . grad x, where e has the direction of E n and reaches as far along
   * the normal as the span d between the centroids. The difference across the face gives d . grad
   * x. The rest is stored relative to the mole fraction of the side that it drains, so that it
   * cannot make that negative.
   */
  private void setCrossTerms(int face, int phase, int dof, double conductance) {
    Arrays.fill(direction, 0);
    tensors.addTimesNormal(entries[0], phase, dof, direction);
    tensors.addTimesNormal(entries[1], phase, dof, direction);
    double length =
        FaceStencil.dot(stencil.spans, face, stencil.normals, dof)
            / FaceStencil.dot(direction, 0, stencil.normals, dof);
    for (int axis = 0; axis < 3; axis++) {
      direction[axis] = stencil.spans[3 * face + axis] - length * direction[axis];
    }
    for (int i = 0; i < n; i++) {
      double rest =
          (FaceStencil.dot(direction, 0, gradients, (2 * entries[0] + phase) * n + i)
                  + FaceStencil.dot(direction, 0, gradients, (2 * entries[1] + phase) * n + i))
              / 2;
      // A cell filled beyond all its neighbours could pass its solubility, and form a false gas.
      double room = rises[(2 * entries[rest > 0 ? 1 : 0] + phase) * n + i];
      rest = Math.copySign(Math.min(Math.abs(rest), room), rest);
      double drained =
          Math.max(fraction(rest > 0 ? 0 : 1, phase, i), Math.abs(rest) / MAX_CROSS_TERM);
      values[at(face, phase) + width - n + i] = drained > 0 ? conductance * rest / drained : 0;
    }
  }

  /** Finds where a single phase touches the other phase. */
  private void setContacts(int face) {
    boolean areBothSingle = lonePhases[0] >= 0 && lonePhases[1] >= 0;
    values[at(face, 0) + CONTACT] = 0;
    values[at(face, 1) + CONTACT] = 0;
    if (lonePhases[0] == lonePhases[1]) {
      return;
    }
    boolean hasInterface = !areBothSingle || flashBothSides();
    // The fluid outside the boundary is at the face, so it has no resistance.
    for (int side = 0; side < 2 && entries[side] < domain.cellCount(); side++) {
      int phase = lonePhases[side];
      if (phase >= 0) {
        int at = at(face, phase);
        values[at + LONE_SIDE] = side;
        values[at + CONTACT] = molecularConductance(face, side, phase);
        for (int i = 0; i < n; i++) {
          values[at + RATIOS + i] =
              !areBothSingle
                  ? fluid(1 - side).flashFraction(entries[1 - side], phase, i)
                      / fluid(1 - side).flashFraction(entries[1 - side], 1 - phase, i)
                  : hasInterface ? interfaceRatio(phase, i) : 1;
        }
        values[at + CONTACT] /= hasInterface ? 1 : 2;
      }
    }
  }

  private double molecularConductance(int face, int side, int phase) {
    double resistance = 0;
    for (int k = 0; k < 2 && entries[k] < domain.cellCount(); k++) {
      resistance +=
          1
              / (stencil.shapeFactors[dofs.dofOf(entries[k], face)]
                  * tensors.molecular(entries[k], entries[side], phase));
    }
    return 1 / resistance;
  }

  /** Flashes equal volumes of the two sides, and returns whether they stay two phases. */
  private boolean flashBothSides() {
    for (int i = 0; i < n; i++) {
      mixed[i] = fluid(0).concentration(entries[0], i) + fluid(1).concentration(entries[1], i);
    }
    // A thin gas can dissolve wholly in the same volume of liquid, so equal moles are tried next.
    for (int attempt = 0; attempt < 2; attempt++) {
      Arrays.fill(flashMemory, 0);
      if (flash.atPressure(fluid(0).pressure(entries[0]), mixed, flashMemory, 0)
          && flash.phaseCount() == 2) {
        return true;
      }
      for (int i = 0; i < n; i++) {
        mixed[i] = fraction(0, 0, i) + fraction(1, 0, i);
      }
    }
    return false;
  }

  /** Only a component that prefers the other phase diffuses through this one to the interface. */
  private double interfaceRatio(int phase, int i) {
    double[] own = flash.concentrations(phase);
    double[] other = flash.concentrations(1 - phase);
    double ratio = own[i] / CellFluids.sum(own, 0, n) / (other[i] / CellFluids.sum(other, 0, n));
    return ratio <= 1 ? ratio : -1;
  }
}
