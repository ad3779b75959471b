package traceflow.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.DenseVector;
import no.uib.cipr.matrix.Matrices;
import no.uib.cipr.matrix.Matrix;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.comm.halo.ExchangeMode;
import traceflow.linalg.direct.BandedLu;
import traceflow.linalg.ilu.Ilu0;
import traceflow.linalg.schwarz.RestrictedAdditiveSchwarz;

/** Each kernel against a plain dense version. */
class KernelTest {
  @BeforeAll
  static void silenceNetlib() {
    BandedLu.selectJavaBackEnd();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void theProductMatchesTheDenseOne(int n) {
    RandomSystem system = new RandomSystem(n);
    DenseVector expected = system.vector.copy();
    system.dense.mult(system.vector, expected);
    for (ExchangeMode mode : ExchangeMode.values()) {
      for (int ranks : new int[] {1, 2, 5}) {
        assertThat(system.onRanks(ranks, mode, matrix -> matrix::multiply))
            .containsExactly(expected.getData(), within(1e-13));
      }
    }
  }

  /** On a pattern of whole blocks, block ILU(0) is the same operator as ILU(0) entry by entry. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void iluMatchesDenseEliminationOnThePattern(int n) {
    RandomSystem system = new RandomSystem(n);
    double[] expected =
        IntStream.of(0, 30)
            .mapToObj(first -> denseIlu(system, IntStream.range(first, first + 30).toArray()))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    assertThat(applied(system, 2, ExchangeMode.NONZERO, Ilu0::of))
        .containsExactly(expected, within(1e-12));
  }

  /** One of the five ranks has no rows. */
  @ParameterizedTest
  @EnumSource(ExchangeMode.class)
  void schwarzWithIluMatchesDenseEliminationWithTheGhosts(ExchangeMode mode) {
    RandomSystem system = new RandomSystem(1);
    DoubleArrayList expected = new DoubleArrayList();
    for (int first = 0; first < RandomSystem.ROWS; first += 15) {
      int[] own = IntStream.range(first, first + 15).toArray();
      IntStream reached =
          IntStream.range(0, RandomSystem.ROWS)
              .filter(column -> Arrays.stream(own).anyMatch(row -> system.coupled[row][column]));
      int[] rows = IntStream.concat(Arrays.stream(own), reached).distinct().toArray();
      assertThat(rows.length).isStrictlyBetween(own.length, RandomSystem.ROWS);
      expected.add(denseIlu(system, rows), 0, own.length);
    }
    assertThat(applied(system, 5, mode, matrix -> new RestrictedAdditiveSchwarz(matrix, Ilu0::of)))
        .containsExactly(expected.toArray(), within(1e-12));
  }

  /**
   * Applies a preconditioner after two updates, which shows that the first leaves nothing behind.
   */
  private static double[] applied(
      RandomSystem system, int ranks, ExchangeMode mode, Preconditioner.Factory factory) {
    return system.onRanks(
        ranks,
        mode,
        matrix -> {
          Preconditioner ilu = factory.create(matrix);
          assertThat(ilu.update() && ilu.update()).isTrue();
          return ilu::apply;
        });
  }

  /** Solves with ILU(0) of some block rows and their columns, in the given order. */
  private static double[] denseIlu(RandomSystem system, int[] rows) {
    int n = system.n;
    int size = n * rows.length;
    double[][] a = new double[size][size];
    double[] expected = new double[size];
    for (int i = 0; i < size; i++) {
      // Rotating each block row's equations puts the large entries on the diagonal.
      int source = rows[i / n] * n + (i + n - 1) % n;
      expected[i] = system.vector.get(source);
      for (int j = 0; j < size; j++) {
        a[i][j] = system.dense.get(source, rows[j / n] * n + j % n);
      }
      for (int k = 0; k < i; k++) {
        double factor = a[i][k] / a[k][k];
        expected[i] -= factor * expected[k];
        for (int j = k + 1; j < size; j++) {
          a[i][j] -= system.coupled[rows[i / n]][rows[j / n]] ? factor * a[k][j] : 0;
        }
      }
    }
    for (int i = size - 1; i >= 0; i--) {
      for (int j = i + 1; j < size; j++) {
        expected[i] -= a[i][j] * expected[j];
      }
      expected[i] /= a[i][i];
    }
    return expected;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 6})
  void smallInversesMatchLapack(int n) {
    double[] entries = new Random(n).doubles(n * n).toArray();
    entries[0] = n > 1 ? 0 : entries[0];
    Matrix expected =
        new DenseMatrix(n, n, entries, true).solve(Matrices.identity(n), new DenseMatrix(n, n));
    assertThat(SmallMatrices.invert(entries, 0, n, new int[n])).isTrue();
    assertThat(entries).containsExactly(((DenseMatrix) expected).getData(), within(1e-10));
    assertThat(SmallMatrices.invert(new double[n * n], 0, n, new int[n])).isFalse();
  }

  @Test
  void reverseCuthillMcKeeGivesShuffledChainsABandwidthOfOne() {
    List<Integer> labels = new ArrayList<>(IntStream.range(0, 100).boxed().toList());
    Collections.shuffle(labels, new Random(1));
    int[] edges =
        IntStream.range(0, 99)
            .filter(k -> k != 40)
            .flatMap(k -> IntStream.of(labels.get(k), labels.get(k + 1)))
            .toArray();
    int[] newIndices =
        Graph.ofCliques(100, edges.length / 2, edge -> 2 * edge, edges).reverseCuthillMcKee();
    assertThat(newIndices).doesNotHaveDuplicates();
    for (int k = 0; k < edges.length; k += 2) {
      assertThat(Math.abs(newIndices[edges[k]] - newIndices[edges[k + 1]])).isEqualTo(1);
    }
  }
}
