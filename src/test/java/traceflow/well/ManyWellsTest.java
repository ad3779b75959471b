package traceflow.well;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.comm.transport.ThreadRanks;
import traceflow.discretization.Perforations;
import traceflow.failure.BadInputException;
import traceflow.flow.rock.Rock;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;
import traceflow.simulation.RankRun;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;
import traceflow.well.WellCases.UnderEachScheme;

/** Each rank has only some of the wells, and some wells reach over several ranks. */
class ManyWellsTest {
  /**
   * A wall parts two closed compartments. A and B share a cell, C and E slant through the mesh, and
   * G shuts halfway.
   */
  private static final String CASE =
      """
      gravity = [0, 0, -9.81]
      mesh.box = { size = [90, 40, 12], cells = [9, 4, 3], shape = "hexahedron" }
      fluids = { wetting = { density = 1000, viscosity = 1e-3 }, nonwetting = { density = 800, viscosity = 2e-3 } }
      initial = { saturation = 0.3, nonwetting_pressure = { hydrostatic = 1e7, at = [0, 0, 12] } }
      time = { end = 1.6e6, step = 4e5 }
      solver.tolerance = 1e-11

      [materials.rock]
      porosity = "if(40 < x < 50, 0, 0.2)"
      permeability = "1e-13 * exp(noise(x / 20, y / 20, z / 4, 1))"
      corey = { wetting = 2, nonwetting = 2 }

      [wells]
      A = { from = [84, 5, 12], to = [84, 5, 0], radius = 0.05, pressure = 99e5 }
      B = { from = [86, 6, 2], to = [86, 38, 2], radius = 0.05, wetting_rate = 2e-6, pressure = 90e5 }
      C = { from = [2, 3, 11], to = [38, 36, 1], radius = 0.05, inject = "wetting", rate = 5e-5, crossflow = true }
      D = { from = [5, 35, 12], to = [5, 35, 0], radius = 0.05, pressure = 98e5, crossflow = true }
      E = { from = [52, 38, 11], to = [68, 3, 1], radius = 0.05, inject = "wetting", rate = 8e-5, pressure = 120e5 }
      F = { from = [35, 5, 12], to = [35, 5, 0], radius = 0.05, pressure = 103e5, crossflow = true }
      G = { from = [75, 35, 12], to = [75, 35, 5], radius = 0.05, rate = 2e-5, pressure = 95e5, open = "t < 8e5" }
      """;

  private static final List<String> NAMES = List.of("A", "B", "C", "D", "E", "F", "G");

  @TempDir private Path folder;

  private static Simulation field(String... overrides) {
    return Cases.with(Simulation.parse(CASE), overrides);
  }

  /** Runs half the time on 5 ranks and the rest on 3, and compares with one rank. */
  private Result assertAlikeOnAnyRanks(Simulation simulation, List<String> columns) {
    Result alone = Cases.run(simulation, folder);
    Path half =
        Cases.run(simulation.set("time.end", alone.figure("time") / 2).ranks(5), folder).folder();
    Result resumed = simulation.ranks(3).resume(half);
    assertThat(resumed.figure("mass_error")).isLessThan(1e-10);
    for (String column : columns) {
      double[] expected = Cases.history(alone, column);
      double size = Arrays.stream(expected).map(Math::abs).max().orElseThrow();
      assertThat(Cases.history(resumed, column))
          .as(column)
          .containsExactly(expected, within(1e-5 * size + 1e-9));
    }
    return resumed;
  }

  private void assertAlikeOnAnyRanks(String... overrides) {
    Result result =
        assertAlikeOnAnyRanks(
            field(overrides),
            NAMES.stream()
                .flatMap(
                    name ->
                        Stream.of(
                            "well_pressure:" + name,
                            ("CE".contains(name) ? "wetting_injected:" : "nonwetting_produced:")
                                + name))
                .toList());
    assertThat(WellCases.last(result, "wetting_injected:E")).isCloseTo(8e-5 * 1.6e6, within(1e-6));
    assertThat(WellCases.last(result, "wetting_produced:B")).isCloseTo(2e-6 * 1.6e6, within(1e-6));
    assertThat(result.summary().get("wells"))
        .asInstanceOf(InstanceOfAssertFactories.MAP)
        .extractingByKeys(NAMES.toArray())
        .extracting("control")
        .containsExactly(
            "pressure", "wetting_rate", "rate", "pressure", "rate", "pressure", "rate");
  }

  @Test
  void wellsInClosedCompartmentsFlowAlikeOnAnyRanks() {
    assertAlikeOnAnyRanks("scheme.name=sequential");
  }

  @Slow
  @ParameterizedTest
  @CsvSource({
    "coupled, hexahedron, 0",
    "implicit, hexahedron, 0",
    "coupled, prism, 1e-9",
    "sequential, prism, 1e-9",
    "implicit, prism, 1e-9"
  })
  void soDoTheyUnderEachScheme(String scheme, String shape, double compressibility) {
    assertAlikeOnAnyRanks(
        "scheme.name=" + scheme,
        "mesh.box.shape=" + shape,
        "materials.rock.compressibility=" + compressibility,
        "materials.rock.reference_pressure=1e7");
  }

  @Slow
  @ParameterizedTest
  @ValueSource(strings = {"impec", "implicit"})
  void soDoTheWellsOfAMixture(String scheme) {
    assertAlikeOnAnyRanks(
        Cases.with(
            Simulation.load(Path.of("examples/compositional/2010-3.toml")),
            "scheme.name=" + scheme,
            "solver.tolerance=1e-11",
            "mesh.box.cells=[8, 8]",
            "time={ end = '8 day', step = '1 day' }",
            "wells.CO={ from = [30, 3], to = [48, 30], radius = 0.1, inject.C3 = 1, rate = '90 m3/day' }",
            "wells.P2={ from = [3, 47], radius = 0.1, rate = '300 m3/day', pressure = 30e5 }"),
        List.of(
            "inflow:C1:INJ",
            "inflow:C3:PROD",
            "inflow:C3:CO",
            "inflow:C3:P2",
            "well_pressure:INJ",
            "well_pressure:CO",
            "well_pressure:P2"));
  }

  /** The drawdowns are a few per cent of the heads, so perforations open and close all the time. */
  @Test
  void aDensePatternOfWellsTakesALongStep() {
    Simulation pattern =
        field(
            "scheme.name=sequential",
            "solver.tolerance=",
            "mesh.box={ size = [100, 100, 40], cells = [10, 10, 10], shape = 'hexahedron' }",
            "initial={ saturation = 0, nonwetting_pressure = { hydrostatic = 2e7, at = [0, 0, 40] } }",
            "materials.rock.porosity=0.2",
            "materials.rock.permeability=1e-13 * exp(2 * noise(x / 30, y / 30, z / 4, 1))",
            "materials.rock.compressibility=1e-9",
            "materials.rock.reference_pressure=2e7",
            "time={ end = 2e6, step = 2e6 }",
            "wells=");
    for (int k = 0; k < 25; k++) {
      int x = 5 + 20 * (k % 5);
      int y = 5 + 20 * (k / 5);
      String control = k % 2 == 0 ? "pressure = 1.8e7" : "inject = 'wetting', rate = 3e-5";
      pattern =
          pattern.set(
              "wells.W" + k,
              "{ from = [%d, %d, 40], to = [%d, %d, 0], radius = 0.1, %s }"
                  .formatted(x, y, x, y, control));
    }
    Result result = Cases.checked(pattern, folder);
    assertThat(result.figure("rejected_steps")).isZero();
    assertThat(result.figure("linear_solves")).isLessThan(15);
  }

  /** The wells are found in the same cells as on one rank, and held only where those are stored. */
  @Test
  void aRankHoldsOnlyTheWellsOfItsCells() throws IOException {
    Case definition = definition();
    List<Set<String>> stored = new ArrayList<>();
    for (int ranks : new int[] {1, 6}) {
      List<Integer> owned = Collections.synchronizedList(new ArrayList<>());
      Set<String> found = ConcurrentHashMap.newKeySet();
      ThreadRanks.run(
          ranks,
          comm -> {
            Subdomain domain = new RankRun(comm, definition).domain();
            PorousModel model = (PorousModel) definition.model();
            Perforations held =
                Completions.of(domain, new Rock(domain, model), model).perforations();
            for (int well = 0; well < held.wellCount(); well++) {
              int[] cells =
                  Arrays.copyOfRange(held.cells(), held.first(well), held.first(well + 1));
              assertThat(Arrays.stream(cells)).anyMatch(cell -> cell >= 0);
              if (held.ownsWell(well)) {
                owned.add(held.globalWell(well));
                assertThat(Arrays.stream(cells)).anyMatch(cell -> cell >= 0 && domain.owns(cell));
              }
            }
            IntStream.range(0, held.count())
                .filter(k -> held.cells()[k] >= 0)
                .forEach(
                    k ->
                        found.add(
                            held.globalPerforation(k)
                                + " in "
                                + domain.mesh().cellId(held.cells()[k])));
            return assertThat(held.wellCount()).isBetween(1, ranks == 1 ? 7 : 4);
          });
      assertThat(owned).containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5, 6);
      stored.add(found);
    }
    assertThat(stored.get(1)).isEqualTo(stored.get(0));
  }

  @Slow
  @UnderEachScheme
  void aStepAllocatesNothing(String scheme) throws IOException {
    Cases.assertStepsAllocateNothing(
        definition("scheme.name=" + scheme, "time.step=2e4", "solver.preconditioner=ilu0"));
  }

  private Case definition(String... overrides) throws IOException {
    return new CaseReference(
            Files.writeString(folder.resolve("case.toml"), CASE), List.of(overrides))
        .read();
  }

  @Test
  void anErrorNamesAWellThatOnlySomeRanksHold() {
    assertThatThrownBy(
            () ->
                Cases.run(
                    field(
                            "wells.A.pressure=",
                            "wells.A.rate=1",
                            "wells.B=",
                            "wells.G=",
                            "wells.E.pressure=")
                        .ranks(4),
                    folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("wells.A", "is sealed");
    assertThatThrownBy(
            () -> Cases.run(field("initial.saturation=0", "wells.B.pressure=").ranks(4), folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("wells.B cannot deliver its wetting_rate");
  }
}
