package traceflow.scheme.dg;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.FaceState;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.time.Bdf;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.scheme.twophase.Boundaries;
import traceflow.scheme.twophase.Medium;
import traceflow.scheme.twophase.Parts;
import traceflow.scheme.twophase.PhaseProperties;

/**
 * The second trace system, for p_w. Its velocity is the total flux, which it makes free of
 * divergence. Where a + b is below 1, as when the phases cross each other, a skin on both sides of
 * the face takes that factor, and the system stays symmetric.
 */
final class PressureSystem implements CellEquations {
  /** What passes a face that no phase can cross; the traces need it to tell the directions. */
  private static final double INNER_SKIN = 1e-8;

  private static final double OUTER_SKIN = 1e-14;

  final TraceSystem system;

  private final Parts parts;
  private final Subdomain domain;
  private final LocalDofs dofs;
  private final PhaseProperties properties;
  private final FaceVelocities flows;
  private final Bdf bdf;
  private final ScalarCell local;
  private final Halo halo;

  /** By face: u_t = skin u_a + offset. */
  private final double[] links;

  private boolean sealed;

  /** The time, in s, over which the cells' defects are made up. */
  private double fillingTime;

  /** Collective. */
  PressureSystem(Parts parts, FaceVelocities flows, Bdf bdf, TraceSystem system) {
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
    Arrays.fill(system.faces().mobility, 1);
    system.startFrom(
        IntStream.range(0, domain.cellCount())
            .mapToDouble(cell -> properties.pressure(cell, 0))
            .toArray());
  }

  /**
   * Collective.
   *
   * @param sealed nothing sets the level of the pressure, so cell 0 keeps its own
   * @param mustFill the step may leave no defect
   * @param capillary the faces of the first system
   */
  void prepare(boolean sealed, boolean mustFill, FaceState capillary) {
    this.sealed = sealed;
    // A much shorter step makes up the whole defect of a longer one only if it has to.
    fillingTime =
        Math.max(bdf.implicitStep(), mustFill || bdf.isFirstStep() ? 0 : bdf.lastStep() / 2);
    keepAnOpening();
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      double skin = skin(face, flows.chosen[2 * face] + flows.chosen[2 * face + 1]);
      double prescribed = flows.prescribed(face, 0) + flows.prescribed(face, 1);
      boolean open = flows.openPhases(face) > 0;
      links[2 * face] = open ? skin : 1;
      links[2 * face + 1] =
          open ? skin * flows.capillaryShare(face) * flows.capillary[face] + prescribed : 0;

      system.faces().fixFlux(face, 0, prescribed);
    }
    halo.update(links);
    Boundaries boundaries = parts.boundaries();
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      if (boundaries.kind(k, 0) == TwoPhaseModel.Boundary.Kind.PRESSURE) {
        system.faces().fixTrace(face, 0, boundaries.pressure(k, 0));
      } else if (flows.isOpen(face, 1)) {
        system.faces().fixTrace(face, 0, boundaries.pressure(k, 1) - capillary.trace(face, 0));
      }
    }
  }

  /** If no open face can pass anything outward, they all let in. Collective. */
  private void keepAnOpening() {
    int[] faces = parts.boundaries().faces;
    boolean passable = false;
    for (int face : faces) {
      passable |= flows.chosen[2 * face] + flows.chosen[2 * face + 1] > INNER_SKIN;
    }
    if (!domain.comm().any(passable)) {
      for (int at = 0; at < 2 * faces.length; at++) {
        int face = faces[at / 2];
        flows.chosen[2 * face + at % 2] =
            flows.isOpen(face, at % 2)
                ? flows.sides.fractionalFlow[2 * (2 * face + 1) + at % 2]
                : 0;
      }
    }
  }

  /** The unknown is the change of p_w. */
  @Override
  public CellSystem of(int cell) {
    Medium medium = parts.medium();
    int first = dofs.first(cell);
    int count = dofs.count(cell);
    double total = properties.totalMobility[cell];
    parts.conductances().load(cell, total, properties.density(cell, 0), local);
    for (int e = 0; e < count; e++) {
      if (links[2 * dofs.trace(first + e)] < 1) {
        local.applyMultiplier(e, links[2 * dofs.trace(first + e)]);
      }
    }
    for (int e = 0; e < count; e++) {
      local.gravityFlux[e] += dofs.sign(first + e) * links[2 * dofs.trace(first + e) + 1];
    }

    double[] shares = parts.state().shares;
    double defect = shares[2 * cell] + shares[2 * cell + 1] - 1;
    local.value[0] = properties.pressure(cell, 0);
    local.derivative[0] = 1;
    local.storage[0] =
        sealed && domain.mesh().cellId(cell) == 0 ? total * parts.conductances().typical(cell) : 0;
    local.source[0] =
        parts.sources().rate(cell, 0)
            + parts.sources().rate(cell, 1)
            + medium.mobileVolume[cell] * defect / fillingTime;
    return local;
  }

  /** Passes the last solve's u_a to the flows. Collective. */
  void deliver() {
    system.updateFluxes();
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      double total = system.faces().flux[face];
      flows.wetting[face] =
          flows.openPhases(face) == 0 ? 0 : (total - links[2 * face + 1]) / links[2 * face];
    }
  }

  /**
   * Whether a flow has turned to where its phase is scarce, so that the skin passed too much:
   * enough to change a saturation faster than a limit, in 1/s. One that passed too little only lags
   * a step. Collective.
   *
   * @param openPhases which faces count
   */
  boolean passedTooMuch(int openPhases, double limit) {
    boolean found = false;
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (flows.openPhases(face) == openPhases) {
        double due = skin(face, flows.upwind(face, 0) + flows.upwind(face, 1));
        double flux =
            system.faces().flux[face] - flows.prescribed(face, 0) - flows.prescribed(face, 1);
        found |=
            (1 - 2 * due / links[2 * face]) * Math.abs(flux)
                > limit * parts.medium().smallerVolume(face);
      }
    }
    return domain.comm().any(found);
  }

  private double skin(int face, double mobility) {
    return Math.max(flows.isInner(face) ? INNER_SKIN : OUTER_SKIN, Math.min(1, mobility));
  }
}
