package traceflow.scheme.coupled;

import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.FaceState;
import traceflow.discretization.hybrid.PairCell;
import traceflow.discretization.time.Bdf;
import traceflow.flow.Transmissibilities;
import traceflow.partition.Subdomain;
import traceflow.scheme.twophase.Boundaries;
import traceflow.scheme.twophase.Medium;
import traceflow.scheme.twophase.Parts;
import traceflow.scheme.twophase.PhaseProperties;
import traceflow.scheme.twophase.PhaseState;
import traceflow.scheme.twophase.Sources;

/**
 * The two phases' balances in the core's form. The potentials are Z = (p_w, p_n), with D = lambda_t
 * K for each and m = lambda / lambda_t. The unknowns are the changes of Se and p_n from the state
 * in the properties; p_c and the densities are linearised in them.
 */
final class PhaseEquations implements CellEquations {
  private final Subdomain domain;
  private final Medium medium;
  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final PhaseProperties properties;
  private final PhaseState state;
  private final Sources sources;
  private final Boundaries boundaries;
  private final FaceState faces;
  private final Bdf bdf;
  private final PairCell system;
  private boolean sealed;
  private boolean hasResult;

  PhaseEquations(Parts parts, FaceState faces, Bdf bdf) {
    system = new PairCell(parts.ports().most());
    domain = parts.domain();
    medium = parts.medium();
    dofs = parts.ports();
    transmissibilities = parts.conductances();
    properties = parts.properties();
    state = parts.state();
    sources = parts.sources();
    boundaries = parts.boundaries();
    this.faces = faces;
    this.bdf = bdf;
  }

  /**
   * Sets the boundary conditions for a solve.
   *
   * @param sealed nothing sets the level of the pressure, so cell 0 keeps its own
   * @param hasResult the step has been solved before
   */
  void prepare(boolean sealed, boolean hasResult) {
    this.sealed = sealed;
    this.hasResult = hasResult;
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      for (int phase = 0; phase < 2; phase++) {
        switch (boundaries.kind(k, phase)) {
          case PRESSURE -> faces.fixTrace(face, phase, boundaries.pressure(k, phase));
          case FLUX, DRAINAGE ->
              faces.fixFlux(face, phase, boundaries.outflow(k, phase, properties));
          case FOLLOWER ->
              faces.followNext(
                  face,
                  phase,
                  boundaries.weight(k, phase, properties)
                      - boundaries.weight(k, 1 - phase, properties));
        }
      }
    }
  }

  @Override
  public CellSystem of(int cell) {
    double pressure = properties.pressure[cell];
    system.value[0] = pressure - properties.capillaryPressure[cell];
    system.value[1] = pressure;
    system.derivative[0] = -properties.capillaryDerivative[cell];
    system.derivative[1] = 1;
    system.derivative[2] = 0;
    system.derivative[3] = 1;
    transmissibilities.load(
        cell,
        properties.totalMobility[cell],
        properties.density(cell, 0),
        properties.density(cell, 1),
        system);
    double capacity = medium.mobileVolume[cell] / bdf.implicitStep();
    double se = properties.effectiveSaturation[cell];
    double latest = hasResult && medium.isCompressible() ? state.nextEffectiveSaturation(cell) : se;
    for (int phase = 0; phase < 2; phase++) {
      int at = 2 * cell + phase;
      double held = state.shares[at] + bdf.memory() * state.lastChange[at];
      system.storage[2 * phase] =
          (phase == 0 ? capacity : -capacity) * medium.storageMultiplier(cell, phase, pressure);
      system.storage[2 * phase + 1] =
          capacity * medium.storageCoefficient(cell, phase, latest, pressure);
      system.source[phase] =
          sources.rate(cell, phase) + capacity * (held - medium.amount(cell, phase, se, pressure));
    }
    // Where nothing else sets the pressure, a leak does. No fluid can feed it, so it stays dry.
    boolean rigid = system.storage[1] + system.storage[3] == 0;
    if (rigid && (isCutOff(cell) || (sealed && domain.mesh().cellId(cell) == 0))) {
      double leak = properties.totalMobility[cell] * transmissibilities.typical(cell);
      system.storage[1] = leak * properties.fractionalFlow[2 * cell];
      system.storage[3] = leak * properties.fractionalFlow[2 * cell + 1];
    }
    return system;
  }

  /** Whether neither phase can cross any of a cell's ports. */
  private boolean isCutOff(int cell) {
    for (int port = dofs.first(cell); port < dofs.first(cell + 1); port++) {
      if (faces.mobility[2 * dofs.trace(port)] + faces.mobility[2 * dofs.trace(port) + 1] > 0) {
        return false;
      }
    }
    return true;
  }
}
