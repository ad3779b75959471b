package traceflow.benchmarks;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import no.uib.cipr.matrix.DenseVector;
import no.uib.cipr.matrix.sparse.BiCGstab;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import no.uib.cipr.matrix.sparse.DefaultIterationMonitor;
import no.uib.cipr.matrix.sparse.ILU;
import no.uib.cipr.matrix.sparse.IterativeSolverNotConvergedException;
import traceflow.comm.Communicator;
import traceflow.comm.transport.ThreadRanks;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.ScalarRows;
import traceflow.linalg.solver.SolverSettings;
import traceflow.linalg.solver.SolverSettings.Factorization;
import traceflow.linalg.solver.SolverSettings.Method;
import traceflow.linalg.solver.SolverSettings.Preconditioning;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

/**
 * The Java side of benchmarks/run. It answers each command on its input with a line of numbers, so
 * that the script can alternate between the programs that it compares without restarting a
 * warmed-up JVM.
 */
public final class Worker {
  private static final double TOLERANCE = 1e-8;

  private HybridSystem system;
  private LinearSolver ilu;
  private Supplier<String> mtj;

  private Worker() {}

  public static void main(String[] args) throws IOException {
    Worker worker = new Worker();
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      System.out.println(worker.answer(line.split("\t")));
    }
  }

  private String answer(String[] words) throws IOException {
    return switch (words[0]) {
      case "strip" -> load(StripSystem.at(ThreadRanks.alone(), Integer.parseInt(words[1])));
      case "case" ->
          load(StripSystem.lastOf(ThreadRanks.alone(), Case.of(CaseFile.read(Path.of(words[1])))));
      case "export" -> {
        MatrixMarket.write(system, Path.of(words[1]));
        yield "0";
      }
      case "ilu" -> iluIteration(Integer.parseInt(words[1]));
      case "mtj" -> mtjIteration(Integer.parseInt(words[1]));
      case "multigrid" -> solve(system);
      case "ranks" ->
          ThreadRanks.run(
                  Integer.parseInt(words[2]),
                  comm -> solve(unweighted(StripSystem.at(comm, Integer.parseInt(words[1])))))
              .get(0);
      case "memory" -> liveBytesPerCell(Integer.parseInt(words[1]));
      default -> throw new IllegalArgumentException(words[0]);
    };
  }

  private String load(HybridSystem loaded) {
    system = unweighted(loaded);
    ilu = null;
    mtj = null;
    return "" + system.matrix().length();
  }

  /**
   * Resets the norm's weights, since PETSc and MTJ measure residuals in the plain Euclidean norm.
   */
  private static HybridSystem unweighted(HybridSystem system) {
    Arrays.fill(system.matrix().weights(), 1);
    return system;
  }

  private static LinearSolver solver(
      BlockMatrix matrix, Preconditioning preconditioner, int maxIterations) {
    return new SolverSettings(
            Method.BICGSTAB,
            preconditioner,
            Factorization.AUTO,
            OptionalDouble.empty(),
            maxIterations,
            30)
        .solverFor(matrix);
  }

  /** The seconds for one iteration of BiCGSTAB with ILU(0). */
  private String iluIteration(int iterations) {
    if (ilu == null) {
      ilu = solver(system.matrix(), Preconditioning.ILU0, iterations);
      ilu.update();
    }
    double[] x = new double[system.matrix().length()];
    long start = System.nanoTime();
    ilu.solve(system.rightHandSide(), x, 0);
    return "" + secondsSince(start) / ilu.iterations();
  }

  /** The same for MTJ. */
  private String mtjIteration(int iterations) {
    if (mtj == null) {
      CompRowMatrix matrix = forMtj(system.matrix());
      DenseVector b = new DenseVector(system.rightHandSide());
      ILU factors = new ILU(new CompRowMatrix(matrix));
      factors.setMatrix(matrix);
      BiCGstab solver = new BiCGstab(b);
      solver.setPreconditioner(factors);
      solver.setIterationMonitor(new DefaultIterationMonitor(iterations, 0, 0, Double.MAX_VALUE));
      mtj =
          () -> {
            long start = System.nanoTime();
            try {
              solver.solve(matrix, b, new DenseVector(b.size()));
              throw new IllegalStateException("MTJ reached a residual of zero");
            } catch (IterativeSolverNotConvergedException e) {
              return "" + secondsSince(start) / e.getIterations();
            }
          };
    }
    return mtj.get();
  }

  private static CompRowMatrix forMtj(BlockMatrix matrix) {
    ScalarRows rows = ScalarRows.of(matrix);
    int[][] columns = new int[matrix.length()][];
    for (int row = 0, k = 0; row < columns.length; k += rows.lengths()[row++]) {
      columns[row] =
          Arrays.stream(rows.columns(), k, k + rows.lengths()[row])
              .mapToInt(Math::toIntExact)
              .toArray();
    }
    CompRowMatrix copy = new CompRowMatrix(columns.length, columns.length, columns);
    Arrays.setAll(copy.getData(), k -> matrix.values()[rows.sources()[k]]);
    return copy;
  }

  /**
   * Sets up multigrid and solves. Returns the seconds of the set-up and of the solve, the
   * iterations, and the true relative residual.
   */
  private static String solve(HybridSystem system) {
    BlockMatrix matrix = system.matrix();
    double[] b = system.rightHandSide();
    double norm = norm(matrix.comm(), b);
    double[] x = new double[b.length];
    long start = System.nanoTime();
    LinearSolver solver = solver(matrix, Preconditioning.MULTIGRID, 1000);
    solver.update();
    double setUp = secondsSince(start);
    solver.solve(b, x, TOLERANCE * norm);
    double solve = secondsSince(start) - setUp;
    double[] residual = new double[b.length];
    matrix.multiply(x, residual);
    Arrays.setAll(residual, i -> b[i] - residual[i]);
    return setUp
        + " "
        + solve
        + " "
        + solver.iterations()
        + " "
        + norm(matrix.comm(), residual) / norm;
  }

  private static double norm(Communicator comm, double[] vector) {
    return Math.sqrt(comm.sum(Arrays.stream(vector).map(value -> value * value).sum()));
  }

  /**
   * The heap in use per cell after a full garbage collection, three steps into a run with the
   * default solver.
   */
  private static String liveBytesPerCell(int level) {
    Case strip =
        Case.of(
            CaseFile.read(Path.of("examples/mcwhorter.toml"))
                .withOverrides(List.of("mesh.refine=" + level, "time={end = 3e-4, step = 1e-4}")));
    RankRun run = new RankRun(ThreadRanks.alone(), strip);
    run.advance(Observer.NONE);
    System.gc();
    double live = (double) ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    String answer = "" + live / run.domain().cellCount();
    Reference.reachabilityFence(run);
    return answer;
  }

  private static double secondsSince(long start) {
    return (System.nanoTime() - start) * 1e-9;
  }
}
