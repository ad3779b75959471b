package traceflow.discretization.dg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.mesh.DistortedMesh;
import traceflow.mesh.Mesh;
import traceflow.partition.Decomposition;
import traceflow.partition.Subdomain;

class LimiterTest {
  private static final int FIELDS = 2;

  @TempDir private Path folder;

  /** The random numbers are seeded by the cell's id, so that all ranks agree. */
  private static double mean(Mesh mesh, int cell, int field) {
    return new SplittableRandom(FIELDS * mesh.cellId(cell) + field).nextDouble();
  }

  private static long key(Mesh mesh, int cell, int corner, int field) {
    return FIELDS * mesh.vertexId(mesh.vertex(cell, corner)) + field;
  }

  /** By vertex and field, the means of the cells around it. */
  private static Map<Long, DoubleSummaryStatistics> surroundings(Mesh whole) {
    Map<Long, DoubleSummaryStatistics> around = new HashMap<>();
    for (int cell = 0; cell < whole.cellCount(); cell++) {
      for (int k = 0; k < FIELDS * whole.shape(cell).vertexCount(); k++) {
        around
            .computeIfAbsent(
                key(whole, cell, k / FIELDS, k % FIELDS), unseen -> new DoubleSummaryStatistics())
            .accept(mean(whole, cell, k % FIELDS));
      }
    }
    return around;
  }

  /**
   * The nearest corners that lie within their bounds and have a mean, by Dykstra's alternating
   * projections on those two sets.
   */
  private static double[] nearest(
      double[] wanted, double[] weights, double mean, List<DoubleSummaryStatistics> bounds) {
    double[] x = wanted.clone();
    double[] cut = new double[x.length];
    for (int pass = 0; pass < 5000; pass++) {
      double excess = -mean;
      for (int i = 0; i < x.length; i++) {
        double free = x[i] + cut[i];
        x[i] = Math.max(bounds.get(i).getMin(), Math.min(bounds.get(i).getMax(), free));
        cut[i] = free - x[i];
        excess += weights[i] * x[i];
      }
      for (int i = 0; i < x.length; i++) {
        x[i] -= excess;
      }
    }
    return x;
  }

  /**
   * Tests gradients of every magnitude, on distorted cells of every standard shape, on three ranks.
   */
  @ParameterizedTest
  @ValueSource(strings = {"flat", "mixed", "tetrahedron"})
  void theCornersMoveAsLittleAsTheirBoundsAndTheMeanAllow(String kind) throws IOException {
    Path file = DistortedMesh.write(folder, kind, kind.equals("flat") ? 6 : 3);
    Case box = new CaseReference(Cases.MCWHORTER, List.of("mesh.file=" + file)).read();
    Map<Long, DoubleSummaryStatistics> around =
        surroundings(Decomposition.of(ThreadRanks.alone(), box.mesh(), 0, box.partition()).mesh());
    ThreadRanks.run(
        3, comm -> check(Decomposition.of(comm, box.mesh(), 0, box.partition()), around));
  }

  private static int check(Subdomain domain, Map<Long, DoubleSummaryStatistics> around) {
    Mesh mesh = domain.mesh();
    Elements elements = new Elements(domain);
    double[] means = new double[FIELDS * mesh.cellCount()];
    Arrays.setAll(means, at -> mean(mesh, at / FIELDS, at % FIELDS));
    double[] before = new double[FIELDS * elements.basisMeans.length];
    SplittableRandom random = new SplittableRandom(1);
    for (int at = 0; at < means.length; at++) {
      double size = Math.pow(10, -random.nextDouble(2));
      int[] corners = corners(elements, mesh, at);
      Arrays.stream(corners).forEach(k -> before[k] = size * random.nextGaussian());
      double mean =
          Arrays.stream(corners)
              .mapToDouble(k -> elements.basisMeans[k / FIELDS] * before[k])
              .sum();
      Arrays.stream(corners).forEach(k -> before[k] -= mean);
    }
    double[] after = before.clone();
    new Limiter(domain, elements, FIELDS).limit(means, after);
    for (int at = 0; at < means.length; at++) {
      int cell = at / FIELDS;
      int field = at % FIELDS;
      double mean = means[at];
      int[] corners = corners(elements, mesh, at);
      double[] expected =
          nearest(
              Arrays.stream(corners).mapToDouble(k -> mean + before[k]).toArray(),
              Arrays.stream(corners).mapToDouble(k -> elements.basisMeans[k / FIELDS]).toArray(),
              mean,
              IntStream.range(0, corners.length)
                  .mapToObj(i -> around.get(key(mesh, cell, i, field)))
                  .toList());
      assertThat(Arrays.stream(corners).mapToDouble(k -> mean + after[k]).toArray())
          .containsExactly(expected, within(1e-12));
    }
    return 0;
  }

  /** The indices, in the array of deviations, of the corners of one cell and field. */
  private static int[] corners(Elements elements, Mesh mesh, int at) {
    return IntStream.range(0, mesh.shape(at / FIELDS).vertexCount())
        .map(i -> (at / FIELDS * elements.corners + i) * FIELDS + at % FIELDS)
        .toArray();
  }
}
