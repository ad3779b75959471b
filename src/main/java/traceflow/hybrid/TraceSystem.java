package traceflow.hybrid;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Halo;
import traceflow.comm.Reduction;
import traceflow.comm.Timers;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.SolverSettings;
import traceflow.mesh.CellShape;
import traceflow.mesh.Mesh;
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
  private final Mesh mesh;
  private final int n;
  private final Timers timers;
  private final FaceState faces;
  private final int[] cellFaces = new int[CellShape.MAX_FACES];
  private final BlockMatrix matrix;
  private final LinearSolver solver;
  private final Halo halo;

  /** For each cell, each of its owned faces and each of its faces: the block's offset. */
  private final int[] offsets;

  private final int[] diagonalOffsets;
  private final int[] boundaryFaces;
  private final double[] accepted;
  private final double[] lastChange;
  private final double[] guess;
  private final double[] correction;
  private final double[] residual;
  private final double[] unknowns;

  /** For each equation of the face being assembled: 1 if the cell counts in it, or 0. */
  private final double[] attached;

  private final double[] sums = new double[3];

  /** Collective. */
  public TraceSystem(Subdomain domain, int n, SolverSettings settings, Timers timers) {
    this.domain = domain;
    this.n = n;
    this.timers = timers;
    mesh = domain.mesh();
    faces = new FaceState(domain, n);

    matrix = new BlockMatrix(domain.faces(), n, domain.faceGraph());
    solver = settings.solverFor(matrix);
    halo = domain.faces().halo(n);
    offsets = blockOffsets();
    diagonalOffsets = IntStream.range(0, matrix.rows()).map(f -> matrix.offset(f, f)).toArray();
    boundaryFaces = domain.boundaryFaces();
    accepted = new double[matrix.length()];
    lastChange = new double[matrix.length()];
    guess = faces.guess;
    correction = faces.correction;
    residual = new double[matrix.length()];
    unknowns = new double[n * domain.cellCount()];
    attached = new double[n];
  }

  private int[] blockOffsets() {
    IntArrayList list = new IntArrayList();
    for (int c = 0; c < domain.cellCount(); c++) {
      for (int e = mesh.firstSlot(c); e < mesh.firstSlot(c + 1); e++) {
        if (domain.face(e) < matrix.rows()) {
          for (int f = mesh.firstSlot(c); f < mesh.firstSlot(c + 1); f++) {
            list.add(matrix.offset(domain.face(e), domain.face(f)));
          }
        }
      }
    }
    return list.toArray();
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
    for (int face = 0; face < matrix.rows(); face++) {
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
    halo.update(guess);
    halo.update(faces.mobility);
    Arrays.fill(correction, 0);
    boolean regular = assemble(model);
    imposeBoundaries();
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
    int block = 0;
    for (int c = 0; c < domain.cellCount(); c++) {
      int count = loadFaces(c);
      CellSystem cell = model.of(c);
      if (!cell.solve(faces, cellFaces, count)) {
        return false;
      }
      cell.differentiate();
      for (int e = 0; e < count; e++) {
        if (cellFaces[e] < matrix.rows()) {
          int sign = domain.sign(mesh.firstSlot(c) + e);
          for (int i = 0; i < n; i++) {
            attached[i] = faces.detached[cellFaces[e] * n + i] == sign ? 0 : 1;
            residual[cellFaces[e] * n + i] += attached[i] * cell.velocity[e * n + i];
          }
          cell.addRow(e, attached, values, offsets, block);
          block += count;
        }
      }
    }
    return true;
  }

  /** Lists a cell's faces, and returns their number. */
  private int loadFaces(int cell) {
    int first = mesh.firstSlot(cell);
    int count = mesh.faceCount(cell);
    for (int f = 0; f < count; f++) {
      cellFaces[f] = domain.face(first + f);
    }
    return count;
  }

  private void imposeBoundaries() {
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
          residual[k] -= faces.prescribed[k] / faces.mobility[k];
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
    sums[0] = squares;
    sums[1] = noises;
    sums[2] = regular ? 0 : 1;
    domain.comm().allReduce(sums, 3, Reduction.SUM);
    double first = Math.sqrt(sums[0]);
    double byRelative = Math.max(relative * first, ROUNDING * Math.sqrt(sums[1]));
    return sums[2] > 0 ? -1 : Math.min(byRelative, Math.max(absolute, GREATEST_REDUCTION * first));
  }

  private void recover(CellEquations model) {
    halo.update(correction);
    Arrays.fill(faces.velocity, 0);
    for (int c = 0; c < domain.cellCount(); c++) {
      CellSystem cell = solved(model, c);
      int count = mesh.faceCount(c);
      for (int i = 0; i < n; i++) {
        unknowns[c * n + i] = cell.unknowns[i];
      }
      for (int e = 0; e < count; e++) {
        int face = cellFaces[e];
        if (face < matrix.rows()) {
          int sign = domain.sign(mesh.firstSlot(c) + e);
          double share = domain.secondCell(face) == Subdomain.OUTSIDE ? 1 : 0.5 * sign;
          for (int i = 0; i < n; i++) {
            // All of it from a detached cell, and none from its neighbour.
            faces.velocity[face * n + i] +=
                (share + 0.5 * faces.detached[face * n + i]) * cell.velocity[e * n + i];
          }
        }
      }
    }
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
    for (int face = 0, k = 0; face < matrix.rows(); face++) {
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
