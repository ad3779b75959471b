package traceflow.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.DenseVector;
import no.uib.cipr.matrix.Matrices;
import no.uib.cipr.matrix.Matrix;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.comm.ExchangeMode;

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
    int size = system.vector.size();
    // Rotating each block row's equations puts the large entries on the diagonal.
    IntUnaryOperator source = i -> i / n * n + (i + n - 1) % n;
    double[][] a = new double[size][size];
    double[] expected = new double[size];
    for (int i = 0; i < size; i++) {
      expected[i] = system.vector.get(source.applyAsInt(i));
      for (int j = 0; j < size; j++) {
        a[i][j] = i < size / 2 == j < size / 2 ? system.dense.get(source.applyAsInt(i), j) : 0;
      }
      for (int k = 0; k < i; k++) {
        double factor = a[i][k] / a[k][k];
        expected[i] -= factor * expected[k];
        for (int j = k + 1; j < size; j++) {
          a[i][j] -= system.coupled[i / n][j / n] ? factor * a[k][j] : 0;
        }
      }
    }
    for (int i = size - 1; i >= 0; i--) {
      for (int j = i + 1; j < size; j++) {
        expected[i] -= a[i][j] * expected[j];
      }
      expected[i] /= a[i][i];
    }
    double[] actual =
        system.onRanks(
            2,
            ExchangeMode.NONZERO,
            matrix -> {
              Smoother ilu = Smoother.of(matrix);
              assertThat(ilu.update()).isTrue();
              return ilu::apply;
            });
    assertThat(actual).containsExactly(expected, within(1e-12));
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
  void theBandOrderUndoesAShuffleOfTwoChains() {
    List<Integer> names = new ArrayList<>(IntStream.range(0, 100).boxed().toList());
    Collections.shuffle(names, new Random(1));
    int[] links =
        IntStream.range(0, 99)
            .filter(k -> k != 40)
            .flatMap(k -> IntStream.of(names.get(k), names.get(k + 1)))
            .toArray();
    int[] places = Graph.ofCliques(100, links.length / 2, link -> 2 * link, links).bandOrder();
    assertThat(places).doesNotHaveDuplicates();
    for (int k = 0; k < links.length; k += 2) {
      assertThat(Math.abs(places[links[k]] - places[links[k + 1]])).isEqualTo(1);
    }
  }
}
