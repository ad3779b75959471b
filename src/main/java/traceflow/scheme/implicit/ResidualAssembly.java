package traceflow.scheme.implicit;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.discretization.WorstEntry;
import traceflow.discretization.time.Bdf;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.Inventory;
import traceflow.flow.flux.FluxBlend;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.SmallMatrices;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;
import traceflow.scheme.PhaseUpwinding;

/**
 * The residual and the Jacobian of the fully implicit equations, for any fluid model. A cell has a
 * balance for each component:
 *
 * <pre>
 * volume (amount - its history) / implicit step + the outflows - the sources = 0
 * </pre>
 *
 * The history is the accepted amount, plus under BDF2 a multiple of its last change. {@link
 * FaceEquations} and {@link WellResiduals} add the outflows, and their own rows.
 */
final class ResidualAssembly {
  final Jacobian jacobian;
  final FaceEquations faces;
  final WellResiduals wells;

  /** Raises the fluxes to a higher order, and the cells' rows while those hold nothing else. */
  @Nullable Consumer<double[]> fluxCorrection;

  private final Subdomain domain;
  private final LocalDofs dofs;
  private final FluidIterate fluid;
  private final Inventory inventory;
  private final DrivingForces<?> forces;
  private final BoundaryNodes boundaries;
  private final @Nullable DiffusionResiduals diffusion;
  private final Bdf bdf;
  private final CellGraph graph;
  private final DofMap map;
  private final BlockMatrix matrix;
  private final int n;
  private final double[] derivatives;

  /** Collective. */
  ResidualAssembly(
      Connections connections,
      FluidIterate fluid,
      DrivingForces<?> forces,
      Bdf bdf,
      PhaseUpwinding upwinding) {
    this.fluid = fluid;
    this.forces = forces;
    this.bdf = bdf;
    dofs = connections.dofs();
    domain = dofs.domain();
    inventory = fluid.inventory();
    graph = fluid.properties().graph;
    n = inventory.n;
    boundaries = new BoundaryNodes(forces.boundaries, fluid);
    if (upwinding == PhaseUpwinding.LABEL_FREE) {
      jacobian = new Jacobian(dofs, graph, n, 1);
      faces = new LabelFreeEquations(connections, fluid, boundaries, jacobian);
      diffusion = null;
    } else {
      FluxBlend blend = new FluxBlend(connections, fluid.mobilities(), fluid.blendRule());
      jacobian = new Jacobian(dofs, graph, n, blend.isNeeded() ? 2 : 0);
      UpwindEquations upwind = new UpwindEquations(connections, fluid, boundaries, jacobian, blend);
      faces = upwind;
      diffusion =
          fluid
              .diffusion()
              .map(fluxes -> new DiffusionResiduals(dofs, fluxes, upwind, jacobian))
              .orElse(null);
    }
    map = jacobian.map;
    matrix = jacobian.matrix;
    wells = new WellResiduals(dofs, forces.wells, fluid, jacobian);
    derivatives = new double[n];
  }

  /**
   * Starts a step from the accepted state, and weights the cells' and the wells' rows. Collective.
   */
  void begin() {
    fluid.begin();
    faces.begin();
    wells.impose();
    float[] weights = matrix.weights();
    double largest = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      largest = Math.max(largest, weight(cell, fluid.mainComponent(1)));
    }
    Arrays.fill(weights, (float) domain.comm().max(largest));
    for (int node = 0; node < graph.ownedCellCount(); node++) {
      for (int i = 0; i < n; i++) {
        weights[map.ofNode(node) + i] = (float) weight(graph.cell(node), i);
      }
    }
    if (diffusion != null) {
      diffusion.begin(fluxCorrection == null);
    }
  }

  /** A weighted residual is the fraction of a cell's content that it would move in the step. */
  private double weight(int cell, int i) {
    return bdf.implicitStep() / (inventory.volumes[cell] * fluid.capacity(cell, i));
  }

  double weighted(int row) {
    return matrix.weights()[row] * jacobian.residual[row];
  }

  /** Names an owned row's equation and its cell, face or well. */
  String describeRow(int row) {
    int face = map.faceOfRow(row);
    if (face < 0) {
      return fluid.balanceName(row % n) + " in " + Places.cell(domain, graph.cell(row / n));
    }
    return face < domain.ownedFaceCount()
        ? "the continuity of the flux on " + Places.face(domain, face)
        : "the rate of the well " + forces.wells.definition(map.wellOfRow(row)).name();
  }

  /** Collective. */
  String describeWorstRow() {
    WorstEntry worst = new WorstEntry(domain.comm(), this::describeRow);
    IntStream.range(0, matrix.rows()).forEach(row -> worst.observe(row, Math.abs(weighted(row))));
    return worst.describe();
  }

  /**
   * Sets all rows, for the fluid as last evaluated. Collective.
   *
   * @param flux gets the fluxes of the owned faces and of the perforations, by trace and component
   */
  void assemble(double[] flux) {
    fluid.properties().updateGhosts();
    boundaries.update();
    matrix.clearRows(n * graph.ownedCellCount(), matrix.rows());
    Arrays.fill(jacobian.residual, 0);
    faces.prepare();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (domain.owns(cell)) {
        // A cell's rows are cleared just before their use, since the matrix is larger than the
        // cache.
        int row = map.ofNode(graph.node(cell));
        matrix.clearRows(row, row + n);
        if (fluxCorrection == null) {
          addAccumulation(cell, row);
        }
      }
      faces.addCell(cell, flux);
    }
    for (int face = 0; face < domain.ownedFaceCount() && jacobian.m > 0; face++) {
      for (int i = 0; i < jacobian.m; i++) {
        int main = fluid.mainComponent(i);
        double weight =
            Math.max(weight(domain.firstCell(face), main), weight(domain.lastCell(face), main));
        matrix.weights()[map.ofTrace(face) + i] = (float) (weight * faces.fluxPerResidual(face, i));
        if (dofs.isNoFlow(face)) {
          jacobian.holdTrace(face, i);
        }
      }
    }
    if (diffusion != null) {
      diffusion.assemble(flux);
    }
    if (fluxCorrection != null) {
      fluxCorrection.accept(flux);
      for (int node = 0; node < graph.ownedCellCount(); node++) {
        addAccumulation(graph.cell(node), map.ofNode(node));
      }
    }
    wells.assemble(flux);
  }

  private void addAccumulation(int cell, int row) {
    double[] a = matrix.values();
    double perStep = inventory.volumes[cell] / bdf.implicitStep();
    for (int i = 0; i < n; i++) {
      double history = inventory.history(cell * n + i);
      jacobian.residual[row + i] +=
          perStep * (fluid.amount(cell, i, derivatives) - history) - forces.sources.rate(cell, i);
      int at = jacobian.cellByCell.row(cell, i);
      SmallMatrices.addScaled(perStep, derivatives, 0, a, at, n);
      a[at + n - 1] += fluid.regularization(cell, i);
    }
  }
}
