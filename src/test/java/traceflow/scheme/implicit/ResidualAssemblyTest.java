package traceflow.scheme.implicit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.comm.transport.ThreadRanks;
import traceflow.discretization.hybrid.Discretization;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.PressureLevel;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.compositional.MixtureState;
import traceflow.flow.compositional.WellStreams;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.flow.immiscible.PressureLimits;
import traceflow.flow.rock.Rock;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.model.CompositionalModel;
import traceflow.model.Model;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;
import traceflow.scheme.PhaseUpwinding;
import traceflow.simulation.RankRun;

/**
 * Compares the Jacobian with central differences, for seeded states that flow both ways under
 * gravity.
 */
class ResidualAssemblyTest {
  /** In s. Over this step the accumulation is about as large as the fluxes. */
  private static final double STEP = 1e5;

  private static final String TENSOR = "[[2e-14, 5e-15], [5e-15, 1e-14]]";

  private final Random random = new Random(1);
  private final Attempt attempt = new Attempt();
  private final Bdf euler = new Bdf(1);
  private Subdomain domain;
  private Connections connections;
  private FluidIterate fluid;
  private ResidualAssembly assembly;
  private double[] flux;

  /** The unknowns of the cells, and a way to make them the iterate. */
  private double[] cellUnknowns;

  private Consumer<double[]> setCells;

  private Model read(String file, String... overrides) {
    Case definition = new CaseReference(Path.of(file), List.of(overrides)).read();
    domain = new RankRun(ThreadRanks.alone(), definition).domain();
    attempt.begin(0, STEP, false, false);
    euler.begin(attempt);
    return definition.model();
  }

  private void begin(DrivingForces<?> forces, PhaseUpwinding upwinding) {
    forces.moveTo(attempt);
    assembly = new ResidualAssembly(connections, fluid, forces, euler, upwinding);
    assembly.begin();
    flux = new double[fluid.inventory().n * connections.dofs().traceCount()];
    assertThat(forces.wells.perforationCount()).isGreaterThanOrEqualTo(3);
  }

  /**
   * The rock is compressible, there are wells at a rate and at a pressure, and cells have one phase
   * or two.
   */
  @ParameterizedTest
  @CsvSource({
    "triangle, LABEL_FREE, EXACT, 0",
    "quadrilateral, LABEL_FREE, EXACT, 0",
    "triangle, FACE, EXACT, 0",
    "quadrilateral, FACE, LUMPED, 0",
    "triangle, FACE, EXACT, 1",
    "quadrilateral, FACE, LUMPED, 1"
  })
  void aMixture(String shape, PhaseUpwinding upwinding, Quadrature quadrature, double diffusive) {
    CompositionalModel model =
        (CompositionalModel)
            read(
                "examples/compositional/2010-6.toml",
                "mesh.box={ size = [50, 50], cells = [3, 2], shape = '" + shape + "' }",
                "materials.rock.permeability="
                    + (quadrature == Quadrature.EXACT ? TENSOR : "1e-14"),
                "diffusion={ oil = %s, gas = %s }".formatted(1e-3 * diffusive, 3e-3 * diffusive),
                diffusive > 0
                    ? "materials.rock={ porosity = 0.2, permeability = 1e-14, dispersivity = [10, 1], van_genuchten = { alpha = 1e-5, n = 2 } }"
                    : "materials.rock.porosity=0.2",
                "materials.rock.compressibility=1e-8",
                "materials.rock.reference_pressure=2e7",
                "wells.INJ.from=[0, 25]",
                "wells.PROD.from=[25, 25]",
                "wells.PUMP={ from = [40, 25], radius = 0.1, rate = '100 m3/day' }",
                "boundaries.xmax.pressure=2.76e7",
                "boundaries.ymax={ rate = '50 m3/day', fractions = { CO2 = 1 } }");
    int n = model.componentCount();
    Rock rock = new Rock(domain, model);
    connections = Connections.of(domain, model, rock, Discretization.AUTO, quadrature);
    MixtureState state = new MixtureState(connections, model, rock, euler);
    WellStreams streams = new WellStreams(connections.dofs(), model, state);
    DrivingForces<MixtureBoundaries> forces =
        new DrivingForces<>(
            connections, model, new MixtureBoundaries(connections, model, state), streams, euler);
    MixtureIterate iterate =
        new MixtureIterate(
            connections,
            new CellGraph(domain, forces.boundaries.faces),
            model,
            state,
            forces.boundaries,
            streams,
            NewtonSettings.DEFAULT.mixture(),
            false);
    fluid = iterate;
    begin(forces, upwinding);
    cellUnknowns = new double[n * domain.cellCount()];
    for (int cell = 0; cell < domain.cellCount(); cell++) {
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
        cellUnknowns[n * cell + i] = state.trial.concentration(cell, i);
      }
    }
    assertThat(IntStream.range(0, domain.cellCount()).mapToObj(state.trial::isTwoPhase))
        .contains(true, false);
    setCells = x -> System.arraycopy(x, 0, iterate.concentrations, 0, x.length);
    assertJacobianMatchesDifferences();
  }

  /** There is every kind of boundary, and a contact at which the blend changes the fluxes. */
  @ParameterizedTest
  @CsvSource({"triangle, true", "quadrilateral, true", "quadrilateral, false"})
  void twoPhases(String shape, boolean hasTensor) {
    String compressible = ", compressibility = 1e-7, reference_pressure = 1e6 }";
    TwoPhaseModel model =
        (TwoPhaseModel)
            read(
                Cases.MCWHORTER.toString(),
                "mesh={ box = { size = [50, 50], cells = [5, 4], shape = '" + shape + "' } }",
                "gravity=[0, -9.81]",
                "fluids={ wetting = { density = 1000, viscosity = 1e-3"
                    + compressible
                    + ", nonwetting = { density = 600, viscosity = 3e-3"
                    + compressible
                    + " }",
                "materials={ rock = { porosity = 0.2, residual_wetting = 0.1, van_genuchten = { alpha = 1e-5, n = 2 }, permeability = "
                    + (hasTensor ? TENSOR : "1e-14")
                    + compressible
                    + " }",
                "initial={ saturation = 'if(x + y < 30, 1, 0.5 + x / 500)', nonwetting_pressure = 1e6 }",
                "boundaries={ xmin = { saturation = 0.6, wetting_pressure = 1e6 }, xmax = { nonwetting_pressure = 1e6, free_outflow = true }, ymin.free_outflow = true, ymax = { wetting_inflow = 1e-7, nonwetting_pressure = 1e6 } }",
                "wells.I={ from = [5, 25], radius = 0.1, rate = 1e-5, inject = 'nonwetting' }",
                "wells.P={ from = [25, 25], radius = 0.1, pressure = 5e5 }",
                "wells.Q={ from = [45, 25], radius = 0.1, rate = 1e-5 }",
                "wells.R={ from = [35, 45], radius = 0.1, wetting_rate = 1e-8 }");
    PoreStorage storage = new PoreStorage(domain, model);
    connections = Connections.of(domain, model, storage, Discretization.AUTO, Quadrature.LUMPED);
    PhaseProperties properties = PhaseProperties.initial(connections, model, storage);
    PhaseState state = new PhaseState(connections.dofs(), storage, properties, euler);
    DrivingForces<PhaseBoundaries> forces =
        new DrivingForces<>(
            connections,
            model,
            new PhaseBoundaries(connections, model, properties),
            properties,
            euler);
    fluid =
        new PhaseIterate(
            connections,
            model,
            state,
            properties,
            forces.boundaries,
            new PressureLimits(domain, forces.boundaries, properties, state),
            new PressureLevel(connections, model, forces, state::hasStorage),
            any -> {});
    begin(forces, PhaseUpwinding.FACE);
    cellUnknowns = new double[2 * domain.cellCount()];
    Arrays.setAll(
        cellUnknowns, k -> k % 2 == 0 ? random.nextDouble(0.1, 0.9) : random.nextDouble(8e5, 12e5));
    setCells =
        x -> {
          for (int cell = 0; cell < domain.cellCount(); cell++) {
            properties.setSaturation(cell, cell, x[2 * cell]);
            properties.pressure[cell] = x[2 * cell + 1];
          }
        };
    assertJacobianMatchesDifferences();
  }

  /** Such a row only holds its unknown constant. */
  private boolean isHeld(int row) {
    int face = assembly.jacobian.map.faceOfRow(row);
    int well = face - domain.ownedFaceCount();
    return well >= 0
        ? Double.isNaN(assembly.wells.unknowns.targetRates[well])
        : face >= 0
            && assembly.jacobian.matrix.values()[assembly.jacobian.matrix.offset(row, row)] == -1;
  }

  /**
   * Each row's tolerance is relative to its own terms, so that a trace component is checked too.
   */
  private void assertJacobianMatchesDifferences() {
    int rows = assembly.jacobian.residual.length;
    double[] sizes = new double[rows];
    double[] misses = new double[rows];
    residual(new double[rows], 0);
    double pressure = fluid.acceptedPressure(0);
    for (int trial = 0; trial < 10; trial++) {
      double[] step = new double[rows];
      Arrays.setAll(
          step,
          k ->
              isHeld(k)
                  ? 0
                  : 4e-7
                      * (k < cellUnknowns.length ? cellUnknowns[k] : pressure)
                      * random.nextGaussian());
      assembly.faces.takeCorrection(step);
      assembly.wells.takeCorrection(step);
      double[] above = residual(step, 1);
      double[] below = residual(step, -1);
      residual(step, 0);
      double[] product = new double[rows];
      assembly.jacobian.matrix.multiply(step, product);
      for (int k = 0; k < rows; k++) {
        sizes[k] = Math.max(sizes[k], Math.abs(product[k]));
        misses[k] = Math.max(misses[k], Math.abs((above[k] - below[k]) / 2 - product[k]));
      }
    }
    for (int k = 0; k < rows; k++) {
      assertThat(misses[k]).as("row %d", k).isCloseTo(0, within(1e-6 * sizes[k]));
    }
  }

  private double[] residual(double[] step, int sign) {
    setCells.accept(
        IntStream.range(0, cellUnknowns.length)
            .mapToDouble(k -> cellUnknowns[k] + sign * step[k])
            .toArray());
    assembly.faces.move(-sign);
    assembly.wells.move(-sign);
    assertThat(fluid.evaluate(attempt)).isTrue();
    assembly.assemble(flux);
    return assembly.jacobian.residual.clone();
  }
}
