package traceflow.scheme.dg;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.time.Bdf;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.twophase.Boundaries;
import traceflow.scheme.twophase.Medium;
import traceflow.scheme.twophase.Parts;
import traceflow.scheme.twophase.PhaseProperties;

/**
 * The first trace system, which gives u_c = -lambda_t K (grad p_c - (rho_n - rho_w) g).
 *
 * <p>The paper takes each cell's p_c from the old saturation, which limits the step to about h^2 /
 * D. Here it is taken at a prediction that answers u_c itself, which lifts that limit:
 *
 * <pre>
 * V dSe / dt = (the last step's rate) + kappa (the outflow of u_c, less that of the last step)
 * </pre>
 *
 * kappa is the largest a b / (a + b) around the cell, for either direction of flow.
 */
final class CapillarySystem implements CellEquations {
  /** What passes a barrier: enough to tell when the phase would cross it. */
  private static final double SKIN = 1e-8;

  final TraceSystem system;

  private final Parts parts;
  private final Subdomain domain;
  private final LocalDofs dofs;
  private final PhaseProperties properties;
  private final FaceVelocities flows;
  private final Bdf bdf;
  private final ScalarCell local;
  private final Halo halo;

  /** By face: kappa, and the sign of the port that bars a phase, or 0. */
  private final double[] links;

  /** By cell: the outflow of u_c in the last step, and in the one being tried. */
  private final double[] lastOutflow;

  private final double[] outflow;

  /** Collective. */
  CapillarySystem(Parts parts, FaceVelocities flows, Bdf bdf, TraceSystem system) {
    this.parts = parts;
    this.flows = flows;
    this.bdf = bdf;
    this.system = system;
    local = new ScalarCell(parts.ports().most());
    domain = parts.domain();
    dofs = parts.ports();
    properties = parts.properties();
    halo = domain.faces().halo(2);
    links = new double[2 * domain.faceCount()];
    lastOutflow = new double[domain.cellCount()];
    outflow = new double[domain.cellCount()];
    Arrays.fill(system.faces().mobility, 1);
    system.startFrom(properties.capillaryPressure);
  }

  /** Collective. */
  void prepare() {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      double a = flows.greatest(face, 0);
      double b = flows.greatest(face, 1);
      links[2 * face] = a + b > 0 ? a * b / (a + b) : 0;
      links[2 * face + 1] = 0;
      for (int phase = 0; phase < 2; phase++) {
        if (flows.isBarred(face, phase)) {
          // The extended capillary pressure condition: p_c may jump, and the cells see a wall.
          links[2 * face + 1] = flows.donor(face, phase) % 2 == 0 ? 1 : -1;
        }
      }
    }
    halo.update(links);
    Boundaries boundaries = parts.boundaries();
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      if (flows.openPhases(face) == 2 && boundaries.hasSaturation(k)) {
        system.faces().fixTrace(face, 0, boundaries.pressure(k, 1) - boundaries.pressure(k, 0));
      } else if (flows.openPhases(face) == 2) {
        system
            .faces()
            .fixFlux(
                face, 0, boundaries.weight(k, 1, properties) - boundaries.weight(k, 0, properties));
      }
    }
  }

  /** The unknown is the predicted fall of Se. */
  @Override
  public CellSystem of(int cell) {
    Medium medium = parts.medium();
    int first = dofs.first(cell);
    int count = dofs.count(cell);
    parts
        .conductances()
        .load(
            cell,
            properties.totalMobility[cell],
            properties.density(cell, 1) - properties.density(cell, 0),
            local);
    double kappa = properties.fractionalFlow[2 * cell] * properties.fractionalFlow[2 * cell + 1];
    for (int e = 0; e < count; e++) {
      kappa = Math.max(kappa, links[2 * dofs.trace(first + e)]);
      if (isBarring(first + e)) {
        local.applyMultiplier(e, SKIN);
      }
    }

    local.value[0] = properties.capillaryPressure[cell];
    local.derivative[0] = -properties.capillaryDerivative[cell];
    local.weight = kappa;
    local.storage[0] = medium.mobileVolume[cell] / bdf.implicitStep();
    local.source[0] =
        kappa * lastOutflow[cell]
            - medium.mobileVolume[cell] * parts.state().trend(cell) / bdf.lastStep();
    return local;
  }

  private boolean isBarring(int port) {
    return links[2 * dofs.trace(port) + 1] == dofs.sign(port);
  }

  /**
   * The u_c that the cells have on a face. At a barrier, the flows have the one that would cross
   * it.
   */
  double inCells(int face) {
    return links[2 * face + 1] == 0 ? flows.capillary[face] : 0;
  }

  /** Passes the last solve's u_c to the flows. */
  void deliver() {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (links[2 * face + 1] == 0 && flows.openPhases(face) == 2) {
        flows.setCapillary(face, system.faces().velocity[face]);
      }
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double[] velocity = system.solved(this, cell).velocity;
      outflow[cell] = 0;
      for (int e = 0, port = dofs.first(cell); e < dofs.count(cell); e++, port++) {
        outflow[cell] += velocity[e];
        int face = dofs.trace(port);
        if (isBarring(port) && face < domain.ownedFaceCount()) {
          flows.setCapillary(face, dofs.sign(port) * velocity[e] / SKIN);
        }
      }
    }
  }

  /** The p_c that the last solve took in a cell. */
  double predicted(int cell) {
    return properties.capillaryPressure[cell]
        - properties.capillaryDerivative[cell] * system.unknowns()[cell];
  }

  void accept() {
    system.accept();
    System.arraycopy(outflow, 0, lastOutflow, 0, outflow.length);
  }

  void visit(StateVisitor state) {
    system.visit(state);
    state.cells("outflow", 1, lastOutflow);
  }
}
