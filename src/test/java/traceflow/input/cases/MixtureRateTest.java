package traceflow.input.cases;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.failure.BadInputException;
import traceflow.input.text.Quantity;
import traceflow.input.toml.CaseFile;
import traceflow.input.toml.Value;
import traceflow.model.Range;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

class MixtureRateTest {
  /** A closed tank of 100 m3, whose faces at xmin have 10 m2. */
  private static final String TANK =
      """
      temperature = 400
      components = { C1 = { molar_mass = "16 g/mol" }, C3 = { molar_mass = "44 g/mol" } }
      mesh.box = { size = [10, 10], cells = [2, 1], shape = "quadrilateral" }
      materials.rock = { porosity = 0.2, permeability = "1 D", corey = { wetting = 1, nonwetting = 1 } }
      initial = { pressure = "50 bar", fractions = { C1 = 1 } }
      time = { end = 1000, step = 500 }
      """;

  /** Their molar mass is 23 g/mol. */
  private static final String FRACTIONS = "[0.75, 0.25]";

  @TempDir private Path folder;

  private static Simulation tank(String table, String keys) {
    String fluid = table.startsWith("wells") ? "from = [2, 5], radius = 0.1, inject" : "fractions";
    return Simulation.parse(TANK).set(table, "{ %s, %s = %s }".formatted(keys, fluid, FRACTIONS));
  }

  private static double gain(Result result, String component) {
    double[] moles = Cases.history(result, "moles:" + component);
    return Cases.last(moles) - moles[0];
  }

  /** Each rate delivers 23 kg, or 1000 mol. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          boundaries.xmin | rate = '0.023 kg/s'
          boundaries.xmin | inflow = '2.3 g/m2/s'
          boundaries.xmin | inflow = '(2e-4 * t) mol/m2/s'
          sources.a       | rate = 'if(t < 250, 7.9488, 0) t/day'
          sources.a       | inflow = '2.3e-4 kg/m3/s'
          sources.a       | inflow = '36 mol/m3/h'
          wells.a         | rate = '7.258248e-4 Mt/year'
          wells.a         | rate = { times = [0, 500], values = ['2 mol/s', 0] }
          wells.a         | rate = { times = [0, 500], values = [6, 40], units = ['s', 'g/s'] }
          """)
  void aRateDeliversItsMassOrMoles(String table, String keys) {
    Result result = Cases.run(tank(table, keys), folder);
    assertThat(gain(result, "C1")).isCloseTo(750, withinPercentage(1e-4));
    assertThat(gain(result, "C3")).isCloseTo(250, withinPercentage(1e-4));

    Result again = Cases.run(Simulation.load(result.folder().resolve("case.toml")), folder);
    assertThat(again.field("pressure")).containsExactly(result.field("pressure"));
  }

  @Test
  void aProducerTakesMolesButNoMass() {
    Simulation producer = Simulation.parse(TANK).set("wells.a", "{ from = [2, 5], radius = 0.1 }");
    assertThat(gain(Cases.run(producer.set("wells.a.rate", "1 mol/s"), folder), "C1"))
        .isCloseTo(-1000, withinPercentage(1e-4));
    assertThatThrownBy(() -> Cases.run(producer.set("wells.a.rate", "1 kg/s"), folder))
        .hasMessageContaining("wells.a.rate is a mass per time, but the molar mass");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          rate = '1 kg/m2/s'                                          | does not fit
          rate = '(1 + t) bar'                                        | does not fit
          rate = '-1 kg/s'                                            | 0 or more
          rate = { times = [0, 1], values = [2, '1 kg/s'] }           | values[1] has no known unit
          rate = { times = [0, 1], values = ['1 kg/s', '1 mol/s'] }   | it is a mass per time
          """)
  void aDoubtfulRateIsRefused(String keys, String message) {
    assertThatThrownBy(() -> Cases.run(tank("sources.a", keys), folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aRestartTellsMassFromMoles() {
    Path first = Cases.run(tank("sources.a", "rate = '0.1 kg/s'"), folder).folder();
    Simulation other = tank("sources.a", "rate = '0.1 mol/s'").set("time.end", 2000);
    assertThatThrownBy(() -> other.resume(first)).hasMessageContaining("sources.a.rate");
  }

  @Test
  void dividingByTIsStillAFormula() {
    assertThat(new Value("6/t", "here").field(Quantity.ANY, Range.ANY).at(new double[3], 2))
        .isEqualTo(3);
  }

  @Test
  void immisciblePhasesHaveNoDispersivity() {
    CaseFile file =
        CaseFile.read(Path.of("examples", "mcwhorter.toml"))
            .withOverrides(List.of("rock.dispersivity=0.1"));
    assertThatThrownBy(() -> Case.of(file))
        .hasMessageContaining("rock.dispersivity is for a case with components");
  }
}
