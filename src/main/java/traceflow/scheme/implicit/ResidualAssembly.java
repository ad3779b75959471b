package traceflow.scheme.implicit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.discretization.StateArray;
import traceflow.discretization.WorstEntry;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.compositional.LinearizedProperties;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.compositional.MixtureState;
import traceflow.flow.compositional.WellStreams;
import traceflow.flow.flux.LabelFreeFlux;
import traceflow.flow.rock.Transmissibilities;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.SmallMatrices;
import traceflow.model.CompositionalModel;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;
import traceflow.physics.Compressibility;

/**
 * The residual and the Jacobian of the fully implicit equations. A cell has a mole balance for each
 * component, and a face's row states that the total molar fluxes q of its two cells cancel:
 *
 * <pre>
 * q = (m_0 + m_1) b (p - T) + (m_0 rho_0 + m_1 rho_1) K g
 * </pre>
 *
 * m are the phases' molar mobilities, b is the cell's transmissibility matrix and T its traces.
 * {@link LabelFreeFlux} splits q between the components.
 */
final class ResidualAssembly {
  final Jacobian jacobian;
  final LinearizedProperties properties;
  final WellResiduals wells;

  /** By owned row, in mol/s. */
  final double[] residual;

  /** The pressure on each face, ghosts too. */
  final StateArray traces;

  private final Subdomain domain;
  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final MixtureState state;
  private final DrivingForces<MixtureBoundaries> forces;
  private final List<String> names;
  private final CellGraph graph;
  private final DofMap map;
  private final BlockMatrix matrix;
  private final LabelFreeFlux upwinding;
  private final int n;
  private final Halo traceHalo;
  private final Halo inflowHalo;

  /** By face and side: the flux of K g out of that side. */
  private final double[] gravityFluxes;

  /**
   * By face, ghosts too: 1 if its inflow is prescribed, and then each component's outflow. Empty if
   * the case has no such boundary.
   */
  private final double[] prescribed;

  /**
   * q through the face being assembled, and then its derivatives with respect to the cell's
   * concentrations.
   */
  private final double[] total;

  /** Collective. */
  ResidualAssembly(
      Connections connections,
      CompositionalModel model,
      MixtureState state,
      DrivingForces<MixtureBoundaries> forces,
      WellStreams streams) {
    this.state = state;
    this.forces = forces;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    domain = dofs.domain();
    names = model.names();
    n = names.size();
    graph = new CellGraph(domain, forces.boundaries.faces);
    jacobian = new Jacobian(dofs, graph, n);
    map = jacobian.map;
    matrix = jacobian.matrix;
    residual = new double[matrix.length()];
    properties = new LinearizedProperties(domain, model.mixture(), state.trial, graph);
    upwinding = new LabelFreeFlux(properties, n, matrix.values());
    wells = new WellResiduals(dofs, forces.wells, streams, properties, jacobian, residual);
    double[] initial = new double[domain.faceCount()];
    gravityFluxes = new double[2 * domain.faceCount()];
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      initial[face] =
          (state.accepted.pressure(domain.firstCell(face))
                  + state.accepted.pressure(domain.lastCell(face)))
              / 2;
      if (!dofs.isNoFlow(face)) {
        gravityFluxes[2 * face] =
            transmissibilities.gravityFlux(dofs.dofOf(domain.firstCell(face), face));
        gravityFluxes[2 * face + 1] =
            domain.secondCell(face) == Subdomain.OUTSIDE
                ? -gravityFluxes[2 * face]
                : transmissibilities.gravityFlux(dofs.dofOf(domain.secondCell(face), face));
      }
    }
    domain.faces().halo(2).update(gravityFluxes);
    traces = StateArray.onFaces("traces", 1, initial);
    traceHalo = domain.faces().halo(1);
    inflowHalo = domain.faces().halo(n + 1);
    boolean hasInflows =
        model.boundaries().stream().anyMatch(boundary -> boundary.pressure().isEmpty());
    prescribed = new double[hasInflows ? (n + 1) * domain.faceCount() : 0];
    total = new double[n + 1];
  }

  /** Takes a step's boundary conditions and well controls, and weights the rows. Collective. */
  void begin(double step) {
    MixtureBoundaries boundaries = forces.boundaries;
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      if (boundaries.hasPressure(k)) {
        traces.trial[face] = state.trial.pressure(boundaries.outside(k));
        properties.setValues(graph.ownedCellCount() + k, boundaries.outside(k));
      } else {
        prescribed[(n + 1) * face] = 1;
        for (int i = 0; i < n; i++) {
          prescribed[(n + 1) * face + 1 + i] = boundaries.outflow(k, i);
        }
      }
    }
    traceHalo.update(traces.trial);
    if (prescribed.length > 0) {
      inflowHalo.update(prescribed);
    }
    forces.wells.impose(wells.unknowns);
    weighRows(step);
  }

  /** A weighted residual is the fraction of a cell's moles that it would move in the step. */
  private void weighRows(double step) {
    float[] weights = matrix.weights();
    double least = Double.POSITIVE_INFINITY;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      least = Math.min(least, moles(cell) / step);
    }
    Arrays.fill(weights, (float) (1 / domain.comm().min(least)));
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      weights[map.ofTrace(face)] =
          (float) (step / Math.min(moles(domain.firstCell(face)), moles(domain.lastCell(face))));
    }
    for (int node = 0; node < graph.ownedCellCount(); node++) {
      Arrays.fill(
          weights,
          map.ofNode(node),
          map.ofNode(node) + n,
          (float) (step / moles(graph.cell(node))));
    }
  }

  private double moles(int cell) {
    return state.inventory.volumes[cell] * state.accepted.molarDensity(cell);
  }

  double weighted(int row) {
    return matrix.weights()[row] * residual[row];
  }

  /** Names an owned row's equation and its cell, face or well. */
  String describeRow(int row) {
    int face = map.faceOfRow(row);
    if (face < 0) {
      return "the balance of "
          + names.get(row % n)
          + " in "
          + Places.cell(domain, graph.cell(row / n));
    }
    return face < domain.ownedFaceCount()
        ? "the continuity of the flux on " + Places.face(domain, face)
        : "the rate of the well " + forces.wells.definition(face - domain.ownedFaceCount()).name();
  }

  /** Collective. */
  String describeWorstRow() {
    WorstEntry worst = new WorstEntry(domain.comm(), this::describeRow);
    IntStream.range(0, residual.length).forEach(row -> worst.observe(row, Math.abs(weighted(row))));
    return worst.describe();
  }

  /**
   * Sets all rows, for the cells' properties as last flashed. Collective.
   *
   * @param concentrations by cell and component, at the step's end
   * @param flux gets the fluxes of the owned faces and of the perforations, by trace and component
   */
  void assemble(double[] concentrations, double step, double[] flux) {
    properties.updateGhosts();
    matrix.clearRows(n * graph.ownedCellCount(), matrix.rows());
    Arrays.fill(residual, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (domain.owns(cell)) {
        // A cell's rows are cleared just before their use, since the matrix is larger than the
        // cache.
        int row = map.ofNode(graph.node(cell));
        matrix.clearRows(row, row + n);
        addAccumulation(cell, concentrations, step);
      }
      addFluxes(cell, flux);
    }
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (domain.secondCell(face) == Subdomain.OUTSIDE && !hasInflow(face)) {
        matrix.values()[matrix.offset(map.ofTrace(face), map.ofTrace(face))] = -1;
      }
    }
    wells.assemble(flux);
  }

  private boolean hasInflow(int face) {
    return prescribed.length > 0 && prescribed[(n + 1) * face] != 0;
  }

  private void addAccumulation(int cell, double[] concentrations, double step) {
    double[] a = matrix.values();
    Jacobian.Blocks own = jacobian.cellByCell;
    Compressibility pores = state.pores(cell);
    double factor = pores.factor(state.trial.pressure(cell));
    double perStep = state.inventory.volumes[cell] / step;
    int row = map.ofNode(graph.node(cell));
    for (int i = 0, at = own.firsts()[cell]; i < n; i++, at += own.strides()[cell]) {
      double concentration = concentrations[cell * n + i];
      residual[row + i] +=
          perStep * (factor * concentration - state.inventory.accepted[cell * n + i])
              - forces.sources.rate(cell, i);
      a[at + i] += perStep * factor;
      double byPressure = perStep * concentration * pores.coefficient();
      for (int j = 0; j < n; j++) {
        a[at + j] += byPressure * state.trial.pressureDerivative(cell, j);
      }
    }
  }

  private void addFluxes(int cell, double[] flux) {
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
      if (isOwned && (domain.secondCell(face) != Subdomain.OUTSIDE || hasInflow(face))) {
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
          transmissibilities.entry(cell, e, f)
              * (y[p] - traces.trial[dofs.trace(dofs.first(cell) + f)]);
      transmissibility += transmissibilities.entry(cell, e, f);
    }
    double gravityFlux = transmissibilities.gravityFlux(dofs.first(cell) + e);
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
    double[] a = matrix.values();
    double mobility = properties.mobility(graph.node(cell));
    residual[map.ofTrace(face)] +=
        total[0] - (hasInflow(face) ? CellFluids.sum(prescribed, (n + 1) * face + 1, n) : 0);
    SmallMatrices.addScaled(1, total, 1, a, jacobian.faceByCell.firsts()[dof], n);
    for (int f = 0; f < faces; f++) {
      a[jacobian.faceByTrace.firsts()[jacobian.pair(dof, f)]] -=
          mobility * transmissibilities.entry(cell, e, f);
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
      System.arraycopy(prescribed, (n + 1) * face + 1, upwinding.outflow, 0, n);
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
            -properties.mobility(node) * transmissibilities.entry(cell, e, f));
      }
    }
  }

  /** The chain rule: adds dF_i/dq times a derivative of q to a block's j-th column. */
  private void addThroughTotal(Jacobian.Blocks kind, int block, int j, double derivative) {
    double[] a = matrix.values();
    int stride = kind.strides()[block];
    for (int i = 0, at = kind.firsts()[block] + j; i < n; i++, at += stride) {
      a[at] += upwinding.byTotal[i] * derivative;
    }
  }
}
