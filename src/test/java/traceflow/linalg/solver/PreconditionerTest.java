package traceflow.linalg.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.DenseVector;
import no.uib.cipr.matrix.Matrix;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.comm.halo.ExchangeMode;
import traceflow.comm.transport.ThreadRanks;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.RandomSystem;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.amg.Amg;
import traceflow.linalg.amg.AmgSettings;
import traceflow.linalg.cpr.Cpr;
import traceflow.linalg.cpr.CprWeights;
import traceflow.linalg.direct.BandedLu;
import traceflow.linalg.ilu.Ilu0;
import traceflow.linalg.ilu.Ilut;
import traceflow.linalg.ilu.IlutSettings;
import traceflow.linalg.krylov.Gmres;
import traceflow.linalg.schwarz.RestrictedAdditiveSchwarz;
import traceflow.linalg.solver.PreconditionerPlan.Choice;
import traceflow.linalg.solver.SolverSettings.Factorization;
import traceflow.linalg.solver.SolverSettings.Method;
import traceflow.linalg.solver.SolverSettings.Preconditioning;

/** Nested preconditioners against dense linear algebra, and the rules for reusing them. */
class PreconditionerTest {
  private static final int ROWS = RandomSystem.ROWS;
  private static final RandomSystem SYSTEM = new RandomSystem(1);

  /** Coarsens even this small system, so that the coarse smoothers are used. */
  private static final AmgSettings DEEP =
      new AmgSettings(
          AmgSettings.DEFAULT.interpolation(),
          new AmgSettings.Coarsening(4, 4, 2, 0.8),
          new AmgSettings.Reuse(2, 3));

  /** M = diag(A). It implements only the required methods, and counts its updates. */
  private static class Jacobi implements Preconditioner {
    private final BlockMatrix matrix;
    private final double[] diagonal;
    int updates;

    Jacobi(BlockMatrix matrix) {
      this.matrix = matrix;
      diagonal = new double[matrix.rows()];
    }

    @Override
    public BlockMatrix matrix() {
      return matrix;
    }

    @Override
    public boolean update() {
      updates++;
      Arrays.setAll(diagonal, row -> matrix.values()[matrix.offset(row, row)]);
      return Arrays.stream(diagonal).allMatch(entry -> entry != 0);
    }

    @Override
    public void apply(double[] r, double[] z) {
      assertThat(z).isNotSameAs(r);
      Arrays.setAll(z, row -> r[row] / diagonal[row]);
    }

    @Override
    public String describe() {
      return "jacobi";
    }
  }

  private record Composition(String description, Preconditioner.Factory factory) {
    @Override
    public String toString() {
      return description;
    }
  }

  @BeforeAll
  static void silenceNetlib() {
    BandedLu.selectJavaBackEnd();
  }

  private static double restriction(long row) {
    return 1 + 0.1 * (row % 3);
  }

  private static double prolongation(long row) {
    return 1 - 0.1 * (row % 4);
  }

  /** Groups the rows in pairs. */
  private static CprWeights weights(BlockMatrix matrix) {
    CprWeights weights =
        new CprWeights(matrix, IntStream.range(0, matrix.rows()).map(row -> row / 2).toArray());
    for (int row = 0; row < matrix.rows(); row++) {
      weights.restriction()[row] = restriction(matrix.layout().globalIndex(row));
      weights.prolongation()[row] = prolongation(matrix.layout().globalIndex(row));
    }
    return weights;
  }

  private static Preconditioner.Factory cpr(
      Preconditioner.Factory pressures, Preconditioner.Factory second) {
    return matrix -> new Cpr(weights(matrix), pressures, second.create(matrix));
  }

  private static Preconditioner.Factory amg(Preconditioner.Factory smoothers) {
    return matrix -> Amg.of(matrix, smoothers, DEEP);
  }

  private static Preconditioner.Factory ras(Preconditioner.Factory local) {
    return matrix -> new RestrictedAdditiveSchwarz(matrix, local);
  }

  private static Preconditioner.Factory ilut(double tolerance, double fillRatio) {
    return matrix -> new Ilut(matrix, new IlutSettings(tolerance, 0.1, 0, 0, 1, fillRatio, 0));
  }

  static Stream<Composition> compositions() {
    return Stream.of(
        new Composition("amg(ilu0)", amg(Ilu0::of)),
        new Composition("cpr(amg(ilut), ras(ilut))", cpr(amg(ilut(1e-2, 4)), ras(ilut(1e-2, 4)))),
        new Composition("amg(jacobi)", amg(Jacobi::new)),
        new Composition("amg(amg(ilu0))", amg(amg(Ilu0::of))),
        new Composition(
            "amg(cpr(ilu0, ilu0))",
            matrix -> new Amg(cpr(Ilu0::of, Ilu0::of).create(matrix), Ilu0::of, DEEP)),
        new Composition("ras(amg(jacobi))", ras(amg(Jacobi::new))),
        new Composition("cpr(ilu0, ilu0)", cpr(Ilu0::of, Ilu0::of)),
        new Composition("cpr(amg(ilu0), ilu0)", cpr(amg(Ilu0::of), Ilu0::of)),
        new Composition("cpr(amg(ras(ilu0)), jacobi)", cpr(amg(ras(Ilu0::of)), Jacobi::new)),
        new Composition("cpr(jacobi, amg(ilu0))", cpr(Jacobi::new, amg(Ilu0::of))));
  }

  private static double[] denseSolution() {
    DenseVector solution = SYSTEM.vector.copy();
    SYSTEM.dense.solve(SYSTEM.vector, solution);
    return solution.getData();
  }

  /** Of three ranks, one has no rows. */
  @ParameterizedTest
  @MethodSource("compositions")
  void nestedPreconditionersGiveTheDenseSolution(Composition composition) {
    for (int ranks : new int[] {1, 3}) {
      double[] actual =
          SYSTEM.onRanks(
              ranks,
              ExchangeMode.NONZERO,
              matrix ->
                  (b, x) -> {
                    Preconditioner preconditioner = composition.factory().create(matrix);
                    assertThat(preconditioner.describe()).isEqualTo(composition.description());
                    assertThat(preconditioner.reusesSetUp())
                        .isEqualTo(composition.description().contains("amg"));
                    assertThat(preconditioner.update()).isTrue();
                    assertThat(preconditioner.rebuild()).isTrue();
                    assertThat(
                            new Gmres(matrix, ROWS)
                                .solve(preconditioner, b, x, 1e-12, ROWS, Double.POSITIVE_INFINITY))
                        .isEqualTo(SolveOutcome.CONVERGED);
                  });
      assertThat(actual).containsExactly(denseSolution(), within(1e-10));
    }
  }

  /** A Krylov method converges with almost any M, so this checks the operator itself. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void cprMatchesItsDenseFormula(int ranks) {
    DenseMatrix r = new DenseMatrix(ROWS / 2, ROWS);
    DenseMatrix q = new DenseMatrix(ROWS, ROWS / 2);
    for (int row = 0; row < ROWS; row++) {
      r.set(row / 2, row, restriction(row));
      q.set(row, row / 2, prolongation(row));
    }
    Matrix aq = SYSTEM.dense.mult(q, new DenseMatrix(ROWS, ROWS / 2));
    Matrix raq = r.mult(aq, new DenseMatrix(ROWS / 2, ROWS / 2));
    DenseVector pressures = new DenseVector(ROWS / 2);
    r.mult(SYSTEM.vector, pressures);
    Arrays.setAll(pressures.getData(), group -> pressures.get(group) / raq.get(group, group));
    DenseVector first = new DenseVector(ROWS);
    q.mult(pressures, first);
    DenseVector residual = SYSTEM.vector.copy();
    SYSTEM.dense.multAdd(-1, first, residual);
    double[] expected = new double[ROWS];
    Arrays.setAll(expected, row -> first.get(row) + residual.get(row) / SYSTEM.dense.get(row, row));

    double[] actual =
        SYSTEM.onRanks(
            ranks,
            ExchangeMode.NONZERO,
            matrix -> {
              Preconditioner cpr = cpr(Jacobi::new, Jacobi::new).create(matrix);
              assertThat(cpr.update()).isTrue();
              return cpr::apply;
            });
    assertThat(actual).containsExactly(expected, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          BICGSTAB | ILU0      | true  | ilu0      | bicgstab with ilu0
          BICGSTAB | MULTIGRID | false | multigrid | bicgstab with amg(ilu0)
          GMRES    | MULTIGRID | true  | multigrid | gmres(30) with cpr(amg(ras(ilu0)), ilu0)
          DIRECT   | MULTIGRID | true  | none      | direct with banded
          """)
  void theSettingsBuildAndDescribeTheSolver(
      Method method, Preconditioning kind, boolean isCoupled, String name, String description) {
    SolverSettings settings =
        new SolverSettings(method, kind, Factorization.BANDED, OptionalDouble.empty(), 1000, 30);
    for (int ranks : new int[] {1, 3}) {
      double[] actual =
          SYSTEM.onRanks(
              ranks,
              ExchangeMode.NONZERO,
              matrix ->
                  (b, x) -> {
                    LinearSolver solver =
                        settings.solverFor(matrix, isCoupled ? weights(matrix) : null);
                    assertThat(solver.update()).isTrue();
                    assertThat(solver.solve(b, x, 1e-12)).isEqualTo(SolveOutcome.CONVERGED);
                    assertThat(solver.preconditioner()).isEqualTo(name);
                    assertThat(solver.describe()).isEqualTo(description);
                  });
      assertThat(actual).containsExactly(denseSolution(), within(1e-10));
    }
  }

  /** If one rank skipped a collective call after its zero pivot, this would hang. */
  @ParameterizedTest
  @MethodSource("compositions")
  void zeroRowsOnOneRankAreSingularOnAll(Composition composition) {
    List<Boolean> nonsingular =
        ThreadRanks.run(
            2,
            comm -> {
              BlockMatrix matrix = SYSTEM.part(comm, ExchangeMode.NONZERO);
              Arrays.setAll(matrix.values(), k -> comm.isRoot() ? matrix.values()[k] : 0);
              Choice only = new Choice(Preconditioning.ILU0, composition.factory().create(matrix));
              return solver(new PreconditionerPlan(only, null, null), RebuildSettings.DEFAULT)
                  .update();
            });
    assertThat(nonsingular).containsExactly(false, false);
  }

  private static BlockMatrix serialMatrix() {
    return SYSTEM.part(ThreadRanks.alone(), ExchangeMode.NONZERO);
  }

  private static LinearSolver solver(PreconditionerPlan plan, RebuildSettings rules) {
    BlockMatrix matrix = plan.initial().preconditioner().matrix();
    return new IterativeSolver(new Gmres(matrix, ROWS), 1000, plan, rules);
  }

  private static void assertSolves(LinearSolver solver) {
    double[] x = new double[ROWS];
    assertThat(solver.update()).isTrue();
    assertThat(solver.solve(SYSTEM.vector.getData(), x, 1e-12)).isEqualTo(SolveOutcome.CONVERGED);
    assertThat(x).containsExactly(denseSolution(), within(1e-10));
  }

  @Test
  void multigridUpdatesItsCoarseLevelsAtItsOwnInterval() {
    Jacobi finest = new Jacobi(serialMatrix());
    List<Jacobi> coarse = new ArrayList<>();
    Amg amg =
        new Amg(
            finest,
            matrix -> {
              coarse.add(new Jacobi(matrix));
              return coarse.get(coarse.size() - 1);
            },
            DEEP);
    List<Integer> coarseUpdates = new ArrayList<>();
    for (int k = 0; k < 7; k++) {
      assertThat(amg.update()).isTrue();
      coarseUpdates.add(coarse.get(0).updates);
    }
    assertThat(finest.updates).isEqualTo(7);
    assertThat(coarseUpdates).containsExactly(1, 1, 1, 2, 2, 2, 3);
    int levels = coarse.size();
    assertThat(amg.rebuild()).isTrue();
    assertThat(coarse).hasSize(2 * levels);
  }

  @ParameterizedTest
  @CsvSource({"1000, jacobi", "0.1, ilu0"})
  void onlyASlowSolveChangesToTheStrongerPreconditioner(double switchLimit, String expected) {
    BlockMatrix matrix = serialMatrix();
    PreconditionerPlan plan =
        new PreconditionerPlan(
            new Choice(Preconditioning.ILU0, new Jacobi(matrix)),
            new Choice(Preconditioning.MULTIGRID, Ilu0.of(matrix)),
            null);
    LinearSolver solver = solver(plan, new RebuildSettings(switchLimit, 8, 2, 24, 3));
    assertSolves(solver);
    assertThat(solver.describe()).isEqualTo("gmres(60) with " + expected);
  }

  @Test
  void aSlowSolveRebuildsAReusedSetUpAndRaisesTheLimit() {
    int[] rebuilds = {0};
    Preconditioner reusing =
        new Jacobi(serialMatrix()) {
          @Override
          public boolean reusesSetUp() {
            return true;
          }

          @Override
          public boolean rebuild() {
            rebuilds[0]++;
            return true;
          }
        };
    LinearSolver solver =
        solver(
            new PreconditionerPlan(new Choice(Preconditioning.MULTIGRID, reusing), null, null),
            new RebuildSettings(8, 0.1, 1e4, 24, 3));
    assertSolves(solver);
    assertThat(rebuilds[0]).isEqualTo(1);
    assertSolves(solver);
    assertThat(rebuilds[0]).isEqualTo(1);
  }

  @Test
  void aSolveThatStaysSlowChangesToTheLastResort() {
    BlockMatrix matrix = serialMatrix();
    PreconditionerPlan plan =
        new PreconditionerPlan(
            new Choice(Preconditioning.ILU0, new Jacobi(matrix)),
            new Choice(Preconditioning.MULTIGRID, new Jacobi(matrix)),
            () -> new Choice(Preconditioning.MULTIGRID, ilut(1e-4, ROWS).create(matrix)));
    LinearSolver solver = solver(plan, new RebuildSettings(0.1, 8, 2, 0.1, 3));
    assertSolves(solver);
    assertThat(solver.describe()).endsWith("ilut");
  }

  @Test
  void ilutIsExactIfItDropsNothingAndKeepsToItsMemory() {
    BlockMatrix matrix = serialMatrix();
    Preconditioner complete = ilut(0, ROWS).create(matrix);
    assertThat(complete.update()).isTrue();
    double[] x = new Random(1).doubles(ROWS).toArray();
    double[] product = new double[ROWS];
    matrix.multiply(x, product);
    complete.apply(product, product);
    assertThat(product).containsExactly(x, within(1e-12));
    Preconditioner bounded = ilut(1e-12, 1).create(matrix);
    assertThat(bounded.update()).isTrue();
    assertThat(bounded.blocks()).isLessThanOrEqualTo(matrix.blocks());
    assertThat(complete.blocks()).isGreaterThan(matrix.blocks());
  }

  @Test
  void cprAndSchwarzRefuseABlockMatrix() {
    BlockMatrix blocks = new RandomSystem(2).part(ThreadRanks.alone(), ExchangeMode.NONZERO);
    assertThatThrownBy(() -> weights(blocks)).hasMessageContaining("scalar matrix");
    assertThatThrownBy(() -> ras(Ilu0::of).create(blocks)).hasMessageContaining("scalar matrix");
  }
}
