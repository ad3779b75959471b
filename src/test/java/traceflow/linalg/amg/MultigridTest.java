package traceflow.linalg.amg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import no.uib.cipr.matrix.DenseMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.comm.halo.ExchangeMode;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.input.toml.CaseFile;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.RandomSystem;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.direct.BandedLu;
import traceflow.linalg.ilu.Ilu0;
import traceflow.linalg.krylov.BiCgStab;
import traceflow.linalg.krylov.KrylovMethod;
import traceflow.linalg.solver.SolverSettings;
import traceflow.linalg.solver.SolverSettings.Factorization;
import traceflow.linalg.solver.SolverSettings.Method;
import traceflow.linalg.solver.SolverSettings.Preconditioning;
import traceflow.scheme.TraceScheme;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

class MultigridTest {
  private static final String JUMPS =
      "materials.sand.permeability=5e-12 * if(sin(23 * x + 9 * z) * sin(17 * y) > 0.2, 1e-6, 1)";
  private static final String ISLANDS =
      "materials.sand.permeability=5e-12 * if(sin(40 * x + 1) * sin(31 * y) * cos(33 * z) > 0.3, 1, 1e-6)";
  private static final String BRICK = "mesh={box = {size = [0.25, 0.5, 0.25], cells = [2, 4, 2]}}";
  private static final String INLET =
      "boundaries={ymin = {saturation = 0.6, nonwetting_pressure = 1e5}}";

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void theCoarseMatrixIsTheDenseTripleProduct(int n) {
    BandedLu.selectJavaBackEnd();
    RandomSystem system = new RandomSystem(n);
    int size = system.vector.size();
    DenseMatrix p = new DenseMatrix(size, size);
    DenseMatrix actual = new DenseMatrix(size, size);
    ThreadRanks.run(
        4,
        comm -> {
          BlockMatrix matrix = system.part(comm, ExchangeMode.NONZERO);
          Prolongation prolongation = new Prolongation(matrix, AmgSettings.DEFAULT);
          GalerkinProduct product = new GalerkinProduct(matrix, prolongation);
          Arrays.setAll(matrix.values(), k -> 3 * matrix.values()[k]);
          product.update();
          Graph pattern = prolongation.pattern;
          for (int row = 0; row < matrix.length(); row++) {
            for (int k = pattern.starts()[row / n]; k < pattern.starts()[row / n + 1]; k++) {
              int column = (int) prolongation.aggregates.globalIndex(pattern.columns()[k]);
              p.set(
                  n * (int) matrix.layout().globalIndex(0) + row,
                  n * column + row % n,
                  prolongation.weights[k]);
            }
          }
          Ghosts layout = product.coarse.layout();
          product.coarse.forEachBlock(
              (row, column, offset) -> {
                for (int k = 0; k < n * n; k++) {
                  actual.set(
                      n * (int) layout.globalIndex(row) + k / n,
                      n * (int) layout.globalIndex(column) + k % n,
                      product.coarse.values()[offset + k]);
                }
              });
          return 0;
        });
    DenseMatrix expected = new DenseMatrix(size, size);
    p.transAmult(system.dense.mult(3, p, new DenseMatrix(size, size)), expected);
    assertThat(expected.get(0, 0)).isNotZero();
    assertThat(actual.getData()).containsExactly(expected.getData(), within(1e-12));
  }

  @Test
  void coarseLevelsAddBoundedWorkOnManyRanks() {
    Case definition =
        new CaseReference(
                Cases.MCWHORTER,
                List.of(
                    "mesh.refine=3", "time={end = 1, step = 1}", "solver.preconditioner=multigrid"))
            .read();
    List<Long> blocks =
        ThreadRanks.run(
            48,
            comm -> {
              RankRun run = new RankRun(comm, definition);
              run.advance(Observer.NONE);
              return ((TraceScheme) run.scheme()).system().solver().blocks();
            });
    // The finest level has 7.5 blocks per triangle. Replicating the third level on every rank would
    // add four times as many, and break this bound.
    assertThat(blocks.stream().mapToLong(count -> count).sum())
        .isLessThan((long) (3 * 7.5 * 15_744));
  }

  /**
   * The iterations that reduce the true residual by 1e-8, on the trace system of the example's
   * second step.
   */
  private static int iterations(int ranks, int refinements, String... overrides) {
    List<String> settings = new ArrayList<>(List.of(overrides));
    settings.addAll(
        List.of(
            "mesh.refine=" + refinements,
            "initial.saturation=0.6 - 0.45 * y",
            "time={end = 200, step = 100}",
            "output.every=200"));
    Case definition = Case.of(CaseFile.read(Cases.MCWHORTER).withOverrides(settings));
    return ThreadRanks.run(ranks, comm -> iterations(new RankRun(comm, definition))).get(0);
  }

  private static int iterations(RankRun run) {
    run.advance(Observer.NONE);
    BlockMatrix matrix = ((TraceScheme) run.scheme()).system().matrix();
    double[] b = ((TraceScheme) run.scheme()).system().rightHandSide();
    KrylovMethod norms = new BiCgStab(matrix);
    LinearSolver solver =
        new SolverSettings(
                Method.BICGSTAB,
                Preconditioning.MULTIGRID,
                Factorization.AUTO,
                OptionalDouble.empty(),
                100,
                30)
            .solverFor(matrix);
    double[] x = new double[b.length];
    double[] residual = new double[b.length];
    assertThat(solver.update()).isTrue();
    assertThat(solver.solve(b, x, 1e-8 * norms.norm(b))).isEqualTo(SolveOutcome.CONVERGED);
    matrix.residual(b, x, residual);
    assertThat(norms.norm(residual)).isLessThan(2e-8 * norms.norm(b));
    return solver.iterations();
  }

  @Test
  void theProductByDroppedFillEqualsThePlainProduct() {
    Case definition =
        Case.of(
            CaseFile.read(Cases.MCWHORTER)
                .withOverrides(List.of("mesh.refine=2", "time={end = 1, step = 1}")));
    ThreadRanks.run(
        3,
        comm -> {
          RankRun run = new RankRun(comm, definition);
          run.advance(Observer.NONE);
          BlockMatrix matrix = ((TraceScheme) run.scheme()).system().matrix();
          Ilu0 ilu = Ilu0.of(matrix);
          double[] r = new Random(comm.rank()).doubles(matrix.length()).toArray();
          for (Preconditioner preconditioner :
              List.of(ilu, new Amg(ilu, Ilu0::of, AmgSettings.DEFAULT))) {
            double[][] vectors = new double[3][r.length];
            preconditioner.update();
            preconditioner.applyAndMultiply(r, vectors[0], vectors[1]);
            matrix.multiply(vectors[0], vectors[2]);
            assertThat(vectors[1]).containsExactly(vectors[2], within(1e-9));
          }
          return 0;
        });
  }

  @Test
  void iterationsGrowWithNeitherTheMeshNorTheRanks() {
    int baseline = iterations(1, 2);
    assertThat(baseline).isLessThanOrEqualTo(8);
    assertThat(List.of(iterations(32, 2), iterations(5, 3), iterations(2, 4)))
        .allMatch(count -> count <= 2 * baseline);
  }

  @ParameterizedTest
  @ValueSource(strings = {JUMPS, ISLANDS})
  void aPermeabilityContrastOfAMillionNeedsFewIterations(String permeability) {
    assertThat(iterations(3, 3, permeability)).isLessThanOrEqualTo(15);
  }

  @ParameterizedTest
  @ValueSource(strings = {"materials.sand.permeability=5e-12", JUMPS, ISLANDS})
  void tetrahedraNeedFewIterations(String permeability) {
    assertThat(iterations(2, 2, BRICK, INLET, permeability)).isLessThanOrEqualTo(15);
  }
}
