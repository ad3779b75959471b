package traceflow.scheme.coupled;

import traceflow.hybrid.CellEquations;
import traceflow.hybrid.CellSystem;
import traceflow.hybrid.FaceState;
import traceflow.hybrid.PairCell;
import traceflow.partition.Subdomain;
import traceflow.physics.Fluid;
import traceflow.scheme.Bdf;

/**
 * The two phases' volume balances in the core's form. The potentials are Z = (p_w, p_n), with D =
 * lambda_t K for each and m = lambda / lambda_t. The unknowns are the changes of Se and p_n from
 * the state in the properties; p_c is linearised in Se.
 */
final class PhaseEquations implements CellEquations {
  private final Subdomain domain;
  private final Medium medium;
  private final Properties properties;
  private final PhaseState state;
  private final Sources sources;
  private final FaceState faces;
  private final Bdf bdf;
  private final double[] densities;
  private final boolean sealed;
  private final PairCell system = new PairCell();

  /** In a sealed domain, which no boundary gives a pressure, cell 0 keeps its own. */
  PhaseEquations(CoupledScheme.Parts parts, FaceState faces, Bdf bdf, boolean sealed) {
    domain = parts.domain();
    medium = parts.medium();
    properties = parts.properties();
    state = parts.state();
    sources = parts.sources();
    densities = parts.model().fluids().stream().mapToDouble(Fluid::density).toArray();
    this.faces = faces;
    this.bdf = bdf;
    this.sealed = sealed;
  }

  @Override
  public CellSystem of(int cell) {
    system.value[0] = state.pressure[cell] - properties.capillaryPressure[cell];
    system.value[1] = state.pressure[cell];
    system.slope[0] = -properties.capillarySlope[cell];
    system.slope[1] = 1;
    system.slope[2] = 0;
    system.slope[3] = 1;

    int first = domain.mesh().firstSlot(cell);
    int end = domain.mesh().firstSlot(cell + 1);
    double total = properties.totalMobility[cell];
    system.setConductance(medium.conductance, first * medium.rowLength, medium.rowLength, total);
    for (int slot = first; slot < end && medium.hasGravity(); slot++) {
      system.drift[2 * (slot - first)] = densities[0] * total * medium.gravityFlux[slot];
      system.drift[2 * (slot - first) + 1] = densities[1] * total * medium.gravityFlux[slot];
    }

    // Where nothing else sets the pressure, a leak does. No fluid can feed it, so it stays dry.
    boolean anchored = isCutOff(first, end) || (sealed && domain.mesh().cellId(cell) == 0);
    double leak = anchored ? total * medium.conductance[first * medium.rowLength] : 0;
    double capacity = medium.mobileVolume[cell] / bdf.implicitStep();
    double se = properties.effectiveSaturation[cell];
    for (int phase = 0; phase < 2; phase++) {
      int at = 2 * cell + phase;
      double held = state.shares[at] + bdf.memory() * state.lastChange[at];
      system.storage[2 * phase] = phase == 0 ? capacity : -capacity;
      system.storage[2 * phase + 1] = leak * properties.fraction[at];
      system.source[phase] =
          sources.rate(cell, phase) + capacity * (held - (phase == 0 ? se : 1 - se));
    }
    return system;
  }

  /** Whether neither phase can cross any of these slots. */
  private boolean isCutOff(int first, int end) {
    for (int slot = first; slot < end; slot++) {
      if (faces.mobility[2 * domain.face(slot)] + faces.mobility[2 * domain.face(slot) + 1] > 0) {
        return false;
      }
    }
    return true;
  }
}
