package traceflow.linalg.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.DenseVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import traceflow.Optionals;
import traceflow.comm.halo.ExchangeMode;
import traceflow.comm.transport.ThreadRanks;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.RandomSystem;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.direct.BandedLu;
import traceflow.linalg.direct.Umfpack;
import traceflow.linalg.solver.SolverSettings.Factorization;
import traceflow.linalg.solver.SolverSettings.Method;
import traceflow.linalg.solver.SolverSettings.Preconditioning;

class LinearSolverTest {
  private static SolverSettings settings(
      Method method, Factorization factorization, int maxIterations) {
    if (factorization == Factorization.UMFPACK) {
      Optionals.require(Umfpack.isInstalled(), "libumfpack5");
    }
    return new SolverSettings(
        method, Preconditioning.ILU0, factorization, OptionalDouble.empty(), maxIterations, 5);
  }

  @ParameterizedTest
  @CsvSource({"BICGSTAB,AUTO", "GMRES,AUTO", "DIRECT,UMFPACK", "DIRECT,BANDED"})
  void solutionsMatchDenseLu(Method method, Factorization factorization) {
    BandedLu.selectJavaBackEnd();
    SolverSettings settings = settings(method, factorization, 1000);
    for (int n = 1; n <= 3; n++) {
      RandomSystem system = new RandomSystem(n);
      DenseVector expected = system.vector.copy();
      system.dense.solve(system.vector, expected);
      for (int ranks : new int[] {1, 4}) {
        double[] actual =
            system.onRanks(
                ranks,
                ExchangeMode.NONZERO,
                matrix ->
                    (b, x) -> {
                      LinearSolver solver = settings.solverFor(matrix);
                      assertThat(solver.update()).isTrue();
                      assertThat(solver.solve(b, x, 1e-12)).isEqualTo(SolveOutcome.CONVERGED);
                    });
        assertThat(actual).containsExactly(expected.getData(), within(1e-10));
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"BICGSTAB", "GMRES"})
  void everySolveEndsWithItsReason(Method method) {
    new RandomSystem(2)
        .onRanks(
            2,
            ExchangeMode.NONZERO,
            matrix ->
                (b, x) -> {
                  LinearSolver solver = settings(method, Factorization.AUTO, 2).solverFor(matrix);
                  solver.update();
                  assertThat(solver.solve(b, x, 1e-12)).isEqualTo(SolveOutcome.ITERATION_LIMIT);
                  assertThat(solver.iterations()).isEqualTo(2);
                  assertThat(solver.solve(new double[b.length], x, 0))
                      .isEqualTo(SolveOutcome.CONVERGED);
                  assertThat(x).containsOnly(0);
                  b[0] = matrix.comm().isRoot() ? Double.NaN : 1;
                  assertThat(solver.solve(b, x, 1e-12)).isEqualTo(SolveOutcome.NOT_FINITE);
                });
  }

  @ParameterizedTest
  @CsvSource({"BICGSTAB,AUTO", "DIRECT,UMFPACK", "DIRECT,BANDED"})
  void zeroRowsOnOneRankAreSingularOnAll(Method method, Factorization factorization) {
    SolverSettings settings = settings(method, factorization, 10);
    List<Boolean> nonsingular =
        ThreadRanks.run(
            2,
            comm -> {
              BlockMatrix matrix = new RandomSystem(2).part(comm, ExchangeMode.NONZERO);
              Arrays.setAll(matrix.values(), k -> comm.isRoot() ? matrix.values()[k] : 0);
              return settings.solverFor(matrix).update();
            });
    assertThat(nonsingular).containsExactly(false, false);
  }

  @Test
  void conjugateGradientsEndInAsManyStepsAsThereAreUnknowns() {
    BandedLu.selectJavaBackEnd();
    RandomSystem system = new RandomSystem(1);
    system.dense.add(system.dense.transpose(new DenseMatrix(RandomSystem.ROWS, RandomSystem.ROWS)));
    DenseVector expected = system.vector.copy();
    system.dense.solve(system.vector, expected);
    double[] actual =
        system.onRanks(
            4,
            ExchangeMode.NONZERO,
            matrix ->
                (b, x) -> {
                  LinearSolver solver =
                      settings(Method.CG, Factorization.AUTO, RandomSystem.ROWS).solverFor(matrix);
                  assertThat(solver.update()).isTrue();
                  assertThat(solver.solve(b, x, 1e-12)).isEqualTo(SolveOutcome.CONVERGED);
                });
    assertThat(actual).containsExactly(expected.getData(), within(1e-10));
  }
}
