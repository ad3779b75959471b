package traceflow.scheme.implicit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.comm.transport.ThreadRanks;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.compositional.MixtureState;
import traceflow.flow.compositional.WellStreams;
import traceflow.flow.rock.Rock;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.model.CompositionalModel;
import traceflow.partition.Subdomain;
import traceflow.simulation.RankRun;

class ResidualAssemblyTest {
  /** In s. Over this step the accumulation is about as large as the fluxes. */
  private static final double STEP = 1e5;

  private Subdomain domain;
  private MixtureState state;
  private int n;
  private ResidualAssembly balances;
  private DrivingForces<MixtureBoundaries> forces;
  private double[] flux;

  /** The rock is compressible, and wells at a rate and at a pressure each cross several cells. */
  private void build(String shape) {
    Case definition =
        new CaseReference(
                Path.of("examples/compositional/2010-6.toml"),
                List.of(
                    "mesh.box={ size = [50, 50], cells = [3, 2], shape = '" + shape + "' }",
                    "materials.rock.permeability=[[2e-14, 5e-15], [5e-15, 1e-14]]",
                    "materials.rock.compressibility=1e-8",
                    "materials.rock.reference_pressure=2e7",
                    "wells.INJ.from=[0, 25]",
                    "wells.PROD.from=[25, 25]",
                    "wells.PUMP={ from = [40, 25], radius = 0.1, rate = '100 m3/day' }",
                    "boundaries.xmax.pressure=2.76e7",
                    "boundaries.ymax={ rate = '50 m3/day', fractions = { CO2 = 1 } }"))
            .read();
    domain = new RankRun(ThreadRanks.alone(), definition).domain();
    CompositionalModel model = (CompositionalModel) definition.model();
    n = model.componentCount();
    Attempt attempt = new Attempt();
    attempt.begin(0, STEP, false, false);
    Bdf euler = new Bdf(1);
    euler.begin(attempt);
    Rock rock = new Rock(domain, model);
    Connections connections = Connections.of(domain, model, rock, Quadrature.EXACT);
    state = new MixtureState(connections, model, rock, euler);
    WellStreams streams = new WellStreams(connections.dofs(), model, state);
    forces =
        new DrivingForces<>(
            connections, model, new MixtureBoundaries(connections, model, state), streams, euler);
    forces.moveTo(attempt);
    balances = new ResidualAssembly(connections, model, state, forces, streams);
    balances.begin(STEP);
    flux = new double[n * connections.dofs().traceCount()];
    assertThat(forces.wells.perforationCount()).isGreaterThanOrEqualTo(6);
  }

  /** Seeded states with one phase and two, flowing both ways under gravity. */
  private double[] randomState(Random random) {

    int cells = domain.cellCount();
    double[] x = new double[balances.residual.length];
    Arrays.setAll(x, face -> random.nextDouble(2.75e7, 2.77e7));
    for (int cell = 0; cell < cells; cell++) {
      double[] moles = new double[n];
      Arrays.setAll(
          moles,
          i -> state.accepted.concentration(0, i) * (i == 0 ? random.nextDouble(1, 300) : 1));
      moles[0] *= cell == 0 ? 0.01 : 1;
      assertThat(
              state.trial.setAtPressure(
                  cell, random.nextDouble(2.75e7, 2.77e7) + (cell == 0 ? 1e7 : 0), moles, 0))
          .isTrue();
      for (int i = 0; i < n; i++) {
        x[n * cell + i] = state.trial.concentration(cell, i);
      }
    }
    assertThat(IntStream.range(0, cells).mapToObj(state.trial::isTwoPhase)).contains(true, false);
    return x;
  }

  /**
   * The rows of a fixed boundary pressure and of a BHP-controlled well only hold those unknowns
   * constant.
   */
  private boolean isPrescribed(int unknown) {
    int face = unknown - n * domain.cellCount();
    int well = face - balances.traces.trial.length;
    return well >= 0
        ? Double.isNaN(balances.wells.unknowns.targetRates[well])
        : face >= 0
            && domain.secondCell(face) == Subdomain.OUTSIDE
            && !forces.boundaries.hasInflow(face);
  }

  /**
   * Each row's tolerance is relative to its own terms, so that a trace component is checked too.
   */
  @ParameterizedTest
  @ValueSource(strings = {"triangle", "quadrilateral"})
  void theJacobianMatchesDifferences(String shape) {
    build(shape);
    Random random = new Random(1);
    double[] x = randomState(random);
    double[] sizes = new double[x.length];
    double[] misses = new double[x.length];
    for (int trial = 0; trial < 10; trial++) {
      double[] step = new double[x.length];
      Arrays.setAll(step, k -> isPrescribed(k) ? 0 : 4e-7 * x[k] * random.nextGaussian());
      double[] above = residual(x, step, 1);
      double[] below = residual(x, step, -1);
      residual(x, step, 0);
      double[] product = new double[x.length];
      balances.jacobian.matrix.multiply(step, product);
      for (int k = 0; k < x.length; k++) {
        sizes[k] = Math.max(sizes[k], Math.abs(product[k]));
        misses[k] = Math.max(misses[k], Math.abs((above[k] - below[k]) / 2 - product[k]));
      }
    }
    for (int k = 0; k < x.length; k++) {
      assertThat(misses[k]).as("row %d", k).isCloseTo(0, within(1e-6 * sizes[k]));
    }
  }

  private double[] residual(double[] start, double[] step, int sign) {
    double[] x =
        IntStream.range(0, start.length).mapToDouble(k -> start[k] + sign * step[k]).toArray();

    int cells = domain.cellCount();
    System.arraycopy(x, n * cells, balances.traces.trial, 0, balances.traces.trial.length);
    Arrays.setAll(balances.wells.unknowns.bhp, well -> x[balances.jacobian.map.ofWell(well)]);
    for (int cell = 0; cell < cells; cell++) {
      assertThat(balances.properties.flash(cell, x, n * cell)).isTrue();
    }
    balances.assemble(x, STEP, flux);
    return balances.residual.clone();
  }
}
