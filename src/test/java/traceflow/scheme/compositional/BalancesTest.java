package traceflow.scheme.compositional;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.comm.Communicator;
import traceflow.hybrid.Quadrature;
import traceflow.input.Case;
import traceflow.input.CaseReference;
import traceflow.model.CompositionalModel;
import traceflow.partition.Subdomain;
import traceflow.simulation.RankRun;

class BalancesTest {
  /** Seeded states with one phase and two, flowing both ways under gravity. */
  @ParameterizedTest
  @ValueSource(strings = {"triangle", "quadrilateral"})
  void theJacobianMatchesDifferences(String shape) {
    Case definition =
        new CaseReference(
                Path.of("examples/compositional/2010-6.toml"),
                List.of(
                    "mesh.box={ size = [50, 50], cells = [3, 2], shape = '" + shape + "' }",
                    "materials.rock.permeability=[[2e-14, 5e-15], [5e-15, 1e-14]]",
                    "wells=",
                    "boundaries.xmax.pressure=2.76e7"))
            .read();
    Subdomain domain = new RankRun(Communicator.alone(), definition).domain();
    Reservoir reservoir =
        new Reservoir(domain, (CompositionalModel) definition.model(), Quadrature.EXACT);
    reservoir.setOutsides(0);
    Balances balances = new Balances(reservoir);
    int firstTrace = reservoir.n * domain.cellCount();
    int n = reservoir.n;
    Random random = new Random(1);
    double[] x = new double[balances.residual.length];
    Arrays.setAll(x, face -> random.nextDouble(2.75e7, 2.77e7));
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double[] moles = new double[n];
      Arrays.setAll(
          moles, i -> reservoir.now.concentration(0, i) * (i == 0 ? random.nextDouble(1, 300) : 1));
      moles[0] *= cell == 0 ? 0.01 : 1;
      assertThat(
              reservoir.next.setAtPressure(
                  cell, random.nextDouble(2.75e7, 2.77e7) + (cell == 0 ? 1e7 : 0), moles, 0))
          .isTrue();
      for (int i = 0; i < n; i++) {
        x[n * cell + i] = reservoir.next.concentration(cell, i);
      }
    }
    assertThat(IntStream.range(0, domain.cellCount()).mapToObj(reservoir.next::isSplit))
        .contains(true, false);
    for (int trial = 0; trial < 10; trial++) {
      double[] step = new double[x.length];
      Arrays.setAll(
          step,
          k ->
              k >= firstTrace && domain.secondCell(k - firstTrace) == Subdomain.OUTSIDE
                  ? 0
                  : 1e-7 * x[k] * random.nextGaussian());
      double[] above = residual(reservoir, balances, x, step, 1);
      double[] below = residual(reservoir, balances, x, step, -1);
      residual(reservoir, balances, x, step, 0);
      double[] product = new double[x.length];
      balances.matrix.multiply(step, product);
      double size = Arrays.stream(product).map(Math::abs).max().orElseThrow();
      assertThat(IntStream.range(0, x.length).mapToDouble(k -> (above[k] - below[k]) / 2).toArray())
          .containsExactly(product, within(1e-6 * size));
    }
  }

  private static double[] residual(
      Reservoir reservoir, Balances balances, double[] start, double[] step, int sign) {
    double[] x =
        IntStream.range(0, start.length).mapToDouble(k -> start[k] + sign * step[k]).toArray();
    int faces = balances.traces.length;
    int cells = reservoir.domain.cellCount();
    System.arraycopy(x, reservoir.n * cells, balances.traces, 0, faces);
    for (int cell = 0; cell < cells; cell++) {
      assertThat(reservoir.next.setAtVolume(cell, x, reservoir.n * cell)).isTrue();
      balances.properties.set(cell);
    }
    for (int k = 0; k < reservoir.openings.length; k++) {
      balances.properties.setValues(cells + k, reservoir.outside(k));
    }
    balances.assemble(new double[reservoir.n * faces], cell -> {});
    return balances.residual.clone();
  }
}
