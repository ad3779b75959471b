package traceflow.discretization.hybrid;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Reduction;
import traceflow.comm.Timers;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.solver.SolverSettings;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * The system for the traces (the paper's equation 6). The row of a face says that the velocities of
 * its two cells cancel. The mobility is shared and drops out, so the row stays regular where a
 * phase vanishes. A rank assembles the rows of its own faces, from its own cells.
 *
 * <p>The unknown is the correction to a guess of the traces, so the tolerance need not make up for
 * a large background pressure.
 */
public final class TraceSystem {
  /**
   * A residual below this share of |diagonal| |trace| is rounding error, and no relative target's
   * concern.
   */
  private static final double ROUNDING = 1e-17;

  /** An absolute target asks for no more than this, which is about all that doubles can give. */
  private static final double GREATEST_REDUCTION = 1e-14;

  private final Subdomain domain;
  private final LocalDofs dofs;
  private final WellRows wells;
  private final int owned;
  private final int n;
  private final Timers timers;
  private final FaceState faces;
  private final int[] cellFaces;
  private final BlockMatrix matrix;
  private final LinearSolver solver;
  private final Halo halo;

  /**
   * For each cell, each of its ports on an owned face and each of its ports: the block's offset.
   */
  private final int[] offsets;

  private final int[] diagonalOffsets;
  private final int[] boundaryFaces;
  private final int[] noFlowFaces;
  private final double[] accepted;
  private final double[] lastChange;
  private final double[] guess;
  private final double[] correction;
  private final double[] residual;
  private final double[] unknowns;

  /** For each equation of the face being assembled: the factor on the cell's v. */
  private final double[] attached;

  private final double[] sums = new double[3];

  /** Collective. */
  public TraceSystem(LocalDofs dofs, int n, SolverSettings settings, Timers timers) {
    this.dofs = dofs;
    this.n = n;
    this.timers = timers;
    domain = dofs.domain();
    owned = domain.ownedFaceCount();
    faces = new FaceState(dofs, n);
    wells = new WellRows(dofs, n);
    noFlowFaces = Arrays.stream(domain.boundaryFaces()).filter(dofs::isNoFlow).toArray();
    boundaryFaces =
        Arrays.stream(domain.boundaryFaces()).filter(face -> !dofs.isNoFlow(face)).toArray();
    IntArrayList pairs = cellBlocks();
    offsets = new int[pairs.size() / 2];
    Arrays.stream(noFlowFaces).forEach(face -> pairs.add(face, face));
    wells.listBlocks(pairs);
    matrix =
        new BlockMatrix(
            wells.layout,
            n,
            Graph.ofEntries(wells.layout.ownedCount(), pairs.buffer, pairs.size()));
    Arrays.setAll(offsets, k -> matrix.offset(pairs.get(2 * k), pairs.get(2 * k + 1)));
    pairs.release();
    diagonalOffsets = IntStream.range(0, owned).map(f -> matrix.offset(f, f)).toArray();
    solver = settings.solverFor(matrix);
    halo = domain.faces().halo(n);
    accepted = new double[n * owned];
    lastChange = new double[n * owned];
    guess = faces.guess;
    correction = faces.correction;
    residual = new double[matrix.length()];
    unknowns = new double[n * domain.cellCount()];
    cellFaces = new int[dofs.most()];
    attached = new double[n];
  }

  /** The row and the column of each block that a cell adds to, in the order of assembly. */
  private IntArrayList cellBlocks() {
    IntArrayList pairs =
        new IntArrayList(
            2 * IntStream.range(0, domain.cellCount()).map(c -> dofs.count(c) * dofs.count(c)).sum()
                + 2 * noFlowFaces.length
                + 2 * dofs.most() * dofs.perforations().count());
    for (int c = 0; c < domain.cellCount(); c++) {
      for (int e = dofs.first(c); e < dofs.first(c + 1); e++) {
        for (int f = dofs.first(c); f < dofs.first(c + 1) && dofs.trace(e) < owned; f++) {
          pairs.add(dofs.trace(e), wells.column(dofs.trace(f)));
        }
      }
    }
    return pairs;
  }

  public WellRows wells() {
    return wells;
  }

  public FaceState faces() {
    return faces;
  }

  /** Each stored cell's n unknowns, from the last solve. */
  public double[] unknowns() {
    return unknowns;
  }

  /** The matrix of the last solve. */
  public BlockMatrix matrix() {
    return matrix;
  }

  /** The right-hand side of the last solve. */
  public double[] rightHandSide() {
    return residual;
  }

  /** The preconditioner that the last solve used. */
  public String preconditioner() {
    return solver.preconditioner();
  }

  /** The matrix blocks that this rank's solver works on. */
  public long solverBlocks() {
    return solver.blocks();
  }

  /** The iterations of the last solve. */
  public int iterations() {
    return solver.iterations();
  }

  /** Takes the first guess of the traces from n potentials for each cell. */
  public void startFrom(double[] potentials) {
    for (int face = 0; face < owned; face++) {
      int first = domain.firstCell(face);
      int second = domain.lastCell(face);
      for (int i = 0; i < n; i++) {
        accepted[face * n + i] = (potentials[first * n + i] + potentials[second * n + i]) / 2;
      }
    }
  }

  /**
   * Solves for the traces, and from them for the unknowns and velocities. Collective.
   *
   * @param extrapolation how many times the last step's change is added to form the guess
   * @param relative the residual's norm must fall to this share of the guess's
   * @param absolute and to this
   */
  public SolveOutcome solve(
      CellEquations model, double extrapolation, double relative, double absolute) {
    timers.enter(Timers.Stage.ASSEMBLY);
    for (int k = 0; k < accepted.length; k++) {
      guess[k] =
          faces.kinds[k] == FaceState.FIXED_TRACE
              ? faces.prescribed[k]
              : accepted[k] + extrapolation * lastChange[k];
    }
    for (int face : noFlowFaces) {
      Arrays.fill(guess, n * face, n * face + n, 0);
    }
    halo.update(guess);
    halo.update(faces.mobility);
    wells.begin(guess);
    Arrays.fill(correction, 0);
    boolean regular = assemble(model);
    imposeBoundaries(model.balancesFluxes());
    wells.finish(matrix, residual);
    double target = target(relative, absolute, regular);

    timers.enter(Timers.Stage.PRECONDITIONER);
    SolveOutcome outcome = SolveOutcome.SINGULAR;
    if (target >= 0 && solver.update()) {
      timers.enter(Timers.Stage.SOLVE);
      outcome = solver.solve(residual, correction, target);
    }
    timers.enter(Timers.Stage.UPDATE);
    if (outcome == SolveOutcome.CONVERGED) {
      recover(model);
    }
    return Double.isNaN(target) ? SolveOutcome.NOT_FINITE : outcome;
  }

  /** Keeps the last solve's traces as the start of the next step. */
  public void accept() {
    for (int k = 0; k < accepted.length; k++) {
      lastChange[k] = guess[k] - accepted[k] + correction[k];
      accepted[k] = guess[k] + correction[k];
    }
  }

  /** Shows what the next step starts from: the traces, and the directions of flow. */
  public void visit(StateVisitor state) {
    state.faces("traces", n, accepted);
    state.faces("traces.change", n, lastChange);
    state.faces("velocities", n, faces.velocity);
  }

  private boolean assemble(CellEquations model) {
    double[] values = matrix.values();
    Arrays.fill(values, 0);
    Arrays.fill(residual, 0);
    boolean balancesFluxes = model.balancesFluxes();
    int block = 0;
    for (int c = 0; c < domain.cellCount(); c++) {
      int count = loadFaces(c);
      CellSystem cell = model.of(c);
      if (!cell.solve(faces, cellFaces, count)) {
        return false;
      }
      cell.differentiate();
      for (int e = 0; e < count; e++) {
        int face = cellFaces[e];
        if (face < owned) {
          int sign = dofs.sign(dofs.first(c) + e);
          for (int i = 0, k = face * n; i < n; i++, k++) {
            attached[i] = faces.detached[k] == sign ? 0 : balancesFluxes ? faces.mobility[k] : 1;
            residual[k] += attached[i] * cell.velocity[e * n + i];
          }
          cell.addRow(e, attached, values, offsets, block);
          block += count;
        } else if (dofs.perforationOf(face) >= 0 && domain.owns(c)) {
          wells.add(dofs.perforationOf(face), cell, e, faces.mobility);
        }
      }
    }
    return true;
  }

  /** Lists the traces of a cell's ports, and returns their number. */
  private int loadFaces(int cell) {
    int count = dofs.count(cell);
    for (int f = 0, first = dofs.first(cell); f < count; f++) {
      cellFaces[f] = dofs.trace(first + f);
    }
    return count;
  }

  private void imposeBoundaries(boolean balancesFluxes) {
    for (int face : noFlowFaces) {
      for (int i = 0; i < n; i++) {
        matrix.values()[diagonalOffsets[face] + i * (n + 1)] = 1;
      }
    }
    for (int face : boundaryFaces) {
      for (int i = 0; i < n; i++) {
        if (faces.kinds[face * n + i] == FaceState.FOLLOWER) {
          residual[face * n + i] -=
              residual[face * n + (i + 1) % n] + faces.prescribed[face * n + i];
          matrix.subtractEquation(face, i, (i + 1) % n);
        }
      }
      for (int k = face * n; k < face * n + n; k++) {
        if (faces.kinds[k] == FaceState.FIXED_TRACE) {
          residual[k] = 0;
          matrix.isolate(face, k % n);
        } else if (faces.kinds[k] == FaceState.BALANCE && faces.prescribed[k] != 0) {
          residual[k] -= faces.prescribed[k] / (balancesFluxes ? 1 : faces.mobility[k]);
        }
      }
    }
  }

  /** The residual norm to reach; negative if a cell was singular on any rank. */
  private double target(double relative, double absolute, boolean regular) {
    float[] weights = matrix.weights();
    double[] values = matrix.values();
    double squares = 0;
    double noises = 0;
    for (int i = 0; i < n; i++) {
      for (int face = 0; face < diagonalOffsets.length; face++) {
        int k = face * n + i;
        double entry = weights[k] * residual[k];
        double noise = weights[k] * values[diagonalOffsets[face] + i * (n + 1)] * guess[k];
        squares += entry * entry;
        noises += noise * noise;
      }
    }
    for (int k = n * owned; k < residual.length; k++) {
      squares += weights[k] * residual[k] * weights[k] * residual[k];
    }
    sums[0] = squares;
    sums[1] = noises;
    sums[2] = regular ? 0 : 1;
    domain.comm().allReduce(sums, 3, Reduction.SUM);
    double first = Math.sqrt(sums[0]);
    double byRelative = Math.max(relative * first, ROUNDING * Math.sqrt(sums[1]));
    return sums[2] > 0 ? -1 : Math.min(byRelative, Math.max(absolute, GREATEST_REDUCTION * first));
  }

  private void recover(CellEquations model) {
    wells.spread(correction);
    halo.update(correction);
    Arrays.fill(faces.velocity, 0);
    for (int c = 0; c < domain.cellCount(); c++) {
      CellSystem cell = solved(model, c);
      int count = dofs.count(c);
      for (int i = 0; i < n; i++) {
        unknowns[c * n + i] = cell.unknowns[i];
      }
      for (int e = 0; e < count; e++) {
        int face = cellFaces[e];
        if (face < owned) {
          int sign = dofs.sign(dofs.first(c) + e);
          double share = domain.secondCell(face) == Subdomain.OUTSIDE ? 1 : 0.5 * sign;
          for (int i = 0; i < n; i++) {
            // All of it from a detached cell, and none from its neighbour.
            faces.velocity[face * n + i] +=
                (share + 0.5 * faces.detached[face * n + i]) * cell.velocity[e * n + i];
          }
        } else if (dofs.perforationOf(face) >= 0 && domain.owns(c)) {
          System.arraycopy(cell.velocity, e * n, wells.velocities, dofs.perforationOf(face) * n, n);
        }
      }
    }
    wells.shareVelocities();
  }

  /** A cell's equations, solved for the last traces. */
  public CellSystem solved(CellEquations model, int cell) {
    int count = loadFaces(cell);
    CellSystem system = model.of(cell);
    system.solve(faces, cellFaces, count);
    return system;
  }

  /** Sets the fluxes from the velocities and the mobilities as they are now. Collective. */
  public void updateFluxes() {
    for (int face = 0, k = 0; face < owned; face++) {
      boolean inner = domain.secondCell(face) != Subdomain.OUTSIDE;
      for (int i = 0; i < n; i++, k++) {
        faces.flux[k] =
            inner || faces.kinds[k] != FaceState.BALANCE
                ? faces.mobility[k] * faces.velocity[k]
                : faces.prescribed[k];
      }
    }
    halo.update(faces.flux);
  }
}
