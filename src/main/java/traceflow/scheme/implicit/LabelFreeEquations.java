package traceflow.scheme.implicit;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateArray;
import traceflow.discretization.StepState;
import traceflow.flow.Connections;
import traceflow.flow.LinearizedProperties;
import traceflow.flow.flux.FluxBlend;
import traceflow.flow.flux.LabelFreeFlux;
import traceflow.flow.rock.Transmissibilities;
import traceflow.linalg.SmallMatrices;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;

/**
 * The fluxes of Polivka and Mikyska (2014). A face has one pressure trace T, and its row states
 * that the total molar fluxes q of its two cells cancel:
 *
 * <pre>
 * q = (m_0 + m_1) b (p - T) + (m_0 rho_0 + m_1 rho_1) K g
 * </pre>
 *
 * m are the phases' molar mobilities, and b is the cell's blended transmissibility matrix. {@link
 * LabelFreeFlux} splits q between the components.
 */
final class LabelFreeEquations implements FaceEquations {
  private final StateArray traces;
  private final Subdomain domain;
  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final LinearizedProperties properties;
  private final BoundaryNodes boundaries;
  private final CellGraph graph;
  private final Jacobian jacobian;
  private final DofMap map;
  private final double[] residual;
  private final LabelFreeFlux upwinding;
  private final int n;
  private final FluxBlend blend;
  private final Halo halo;
  private final Halo sideHalo;

  /** By face and side: the flux of K g out of that side. */
  private final double[] gravityFluxes;

  /** The traces before Newton's correction, and that correction. */
  private final double[] start;

  private final double[] corrections;

  /**
   * q through the face being assembled, and then its derivatives with respect to the cell's
   * concentrations.
   */
  private final double[] total;

  /** Collective. */
  LabelFreeEquations(
      Connections connections, FluidIterate fluid, BoundaryNodes boundaries, Jacobian jacobian) {
    this.boundaries = boundaries;
    this.jacobian = jacobian;
    properties = fluid.properties();
    residual = jacobian.residual;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    domain = dofs.domain();
    n = properties.n;
    graph = properties.graph;
    map = jacobian.map;
    upwinding = new LabelFreeFlux(properties, n, jacobian.matrix.values());
    double[] initial = new double[domain.faceCount()];
    gravityFluxes = new double[2 * domain.faceCount()];
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      initial[face] =
          (fluid.acceptedPressure(domain.firstCell(face))
                  + fluid.acceptedPressure(domain.lastCell(face)))
              / 2;
    }
    blend = new FluxBlend(connections, fluid.mobilities(), FluxBlend.Rule.BOTH_PHASES);
    sideHalo = domain.faces().halo(2);
    traces = StateArray.onFaces("traces", 1, initial);
    halo = domain.faces().halo(1);
    start = initial.clone();
    corrections = new double[initial.length];
    total = new double[n + 1];
  }

  @Override
  public StepState state() {
    return traces;
  }

  @Override
  public void begin() {
    halo.update(traces.trial);
    blend.update();
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (!dofs.isNoFlow(face)) {
        double first = transmissibilities.gravityFlux(dofs.dofOf(domain.firstCell(face), face));
        double second =
            domain.secondCell(face) == Subdomain.OUTSIDE
                ? -first
                : transmissibilities.gravityFlux(dofs.dofOf(domain.secondCell(face), face));
        gravityFluxes[2 * face] = transmissibilities.blendGravityFlux(face, first);
        gravityFluxes[2 * face + 1] = -transmissibilities.blendGravityFlux(face, -second);
      }
    }
    sideHalo.update(gravityFluxes);
  }

  @Override
  public void prepare() {
    for (int face = 0; face < domain.faceCount(); face++) {
      if (hasPressure(face)) {
        traces.trial[face] = properties.get(graph.nodeOn(face, -1), LinearizedProperties.PRESSURE);
        if (face < domain.ownedFaceCount()) {
          jacobian.holdTrace(face, 0);
        }
      }
    }
  }

  private boolean hasPressure(int face) {
    return !dofs.isNoFlow(face)
        && boundaries.isExterior(graph.nodeOn(face, -1))
        && !hasInflow(face);
  }

  private boolean hasInflow(int face) {
    return boundaries.kind(graph.nodeOn(face, -1), 0) == TwoPhaseModel.Boundary.Kind.FLUX;
  }

  @Override
  public void addCell(int cell, double[] flux) {
    for (int e = 0, faces = dofs.faceCount(cell); e < faces; e++) {
      int dof = dofs.first(cell) + e;
      int face = dofs.trace(dof);
      boolean isOwned = face < domain.ownedFaceCount();
      if (isOwned || domain.owns(cell)) {
        computeTotal(cell, e, faces);
        addToCell(cell, e, faces);
      }
      if (isOwned && dofs.sign(dof) > 0) {
        System.arraycopy(upwinding.outflow, 0, flux, face * n, n);
      }
      if (isOwned && !hasPressure(face)) {
        addToFace(cell, e, faces);
      }
    }
  }

  private void computeTotal(int cell, int e, int faces) {
    double[] y = properties.values;
    int node = graph.node(cell);
    int p = properties.at(node, LinearizedProperties.PRESSURE);
    double pressureFlux = 0;
    double transmissibility = 0;
    for (int f = 0; f < faces; f++) {
      pressureFlux +=
          transmissibilities.entry(cell, 0, e, f)
              * (y[p] - traces.trial[dofs.trace(dofs.first(cell) + f)]);
      transmissibility += transmissibilities.entry(cell, 0, e, f);
    }
    double gravityFlux = transmissibilities.gravityFlux(cell, 0, dofs.first(cell) + e);
    Arrays.fill(total, 0);
    SmallMatrices.addScaled(properties.mobility(node) * transmissibility, y, p + 1, total, 1, n);
    for (int phase = 0; phase < 2; phase++) {
      int m = properties.at(node, LinearizedProperties.MOBILITY + phase);
      int rho = properties.at(node, LinearizedProperties.DENSITY + phase);
      SmallMatrices.addScaled(pressureFlux + gravityFlux * y[rho], y, m, total, 0, n + 1);
      SmallMatrices.addScaled(gravityFlux * y[m], y, rho + 1, total, 1, n);
    }
  }

  /** Adds q to its face's row. With a prescribed inflow, the row states that q equals it. */
  private void addToFace(int cell, int e, int faces) {
    int dof = dofs.first(cell) + e;
    int face = dofs.trace(dof);
    double[] a = jacobian.matrix.values();
    double mobility = properties.mobility(graph.node(cell));
    residual[map.ofTrace(face)] += total[0];
    for (int i = 0; i < n && hasInflow(face); i++) {
      residual[map.ofTrace(face)] -= boundaries.outflow(graph.nodeOn(face, -1), i);
    }
    SmallMatrices.addScaled(1, total, 1, a, jacobian.faceByCell.firsts()[dof], n);
    for (int f = 0; f < faces; f++) {
      a[jacobian.faceByTrace.firsts()[jacobian.pair(dof, f)]] -=
          mobility * transmissibilities.entry(cell, 0, e, f);
    }
  }

  /**
   * Splits q between the components, and adds their fluxes to the cell's rows if this rank has
   * them.
   */
  private void addToCell(int cell, int e, int faces) {
    int dof = dofs.first(cell) + e;
    int face = dofs.trace(dof);
    int node = graph.node(cell);
    upwinding.clear();
    if (hasInflow(face)) {
      for (int i = 0; i < n; i++) {
        upwinding.outflow[i] = boundaries.outflow(graph.nodeOn(face, -1), i);
      }
    } else {
      int side = 2 * face + (dofs.sign(dof) > 0 ? 0 : 1);
      Jacobian.Blocks own = jacobian.cellByCell;
      Jacobian.Blocks other = jacobian.cellByNeighbor;
      upwinding.addSide(
          node, 1, total[0], gravityFluxes[side], own.firsts()[cell], own.strides()[cell]);
      upwinding.addSide(
          graph.nodeOn(face, -dofs.sign(dof)),
          -1,
          total[0],
          gravityFluxes[side ^ 1],
          other.firsts()[dof],
          other.strides()[dof]);
    }
    if (domain.owns(cell)) {
      SmallMatrices.addScaled(1, upwinding.outflow, 0, residual, map.ofNode(node), n);
      for (int j = 0; j < n; j++) {
        addThroughTotal(jacobian.cellByCell, cell, j, total[1 + j]);
      }
      for (int f = 0; f < faces; f++) {
        addThroughTotal(
            jacobian.cellByTrace,
            dofs.first(cell) + f,
            0,
            -properties.mobility(node) * transmissibilities.entry(cell, 0, e, f));
      }
    }
  }

  /** The chain rule: adds dF_i/dq times a derivative of q to a block's j-th column. */
  private void addThroughTotal(Jacobian.Blocks kind, int block, int j, double derivative) {
    double[] a = jacobian.matrix.values();
    int stride = kind.strides()[block];
    for (int i = 0, at = kind.firsts()[block] + j; i < n; i++, at += stride) {
      a[at] += upwinding.byTotal[i] * derivative;
    }
  }

  @Override
  public double fluxPerResidual(int face, int i) {
    return 1;
  }

  @Override
  public double trace(int face, int i) {
    return traces.trial[face];
  }

  @Override
  public void takeCorrection(double[] correction) {
    for (int face = 0; face < start.length; face++) {
      start[face] = traces.trial[face];
      corrections[face] = correction[map.ofTrace(face)];
    }
  }

  @Override
  public void move(double length) {
    for (int face = 0; face < start.length; face++) {
      traces.trial[face] = start[face] - length * corrections[face];
    }
  }
}
