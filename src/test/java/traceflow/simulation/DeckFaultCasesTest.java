package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Slow;

/** Cases that state their rock as decks do. */
class DeckFaultCasesTest {
  private static final String OIL = "nonwetting_produced:P";

  @TempDir private Path folder;

  @ParameterizedTest
  @CsvSource({"global, 1.04", "bedding, 4.13"})
  void dipAnisotropy(String axes, double rate) {
    Result result =
        Cases.run(
            Simulation.load(Cases.FAULTS.resolve("dip-anisotropy/case.toml"))
                .set("materials.rock.permeability_axes", axes),
            folder);
    assertThat(Cases.last(Cases.history(result, "wetting_inflow:xmin")) / 1000)
        .isCloseTo(rate, withinPercentage(0.5));
  }

  /**
   * In an override, FILE:KEYWORD stands for the keys that name an array of a file beside the case.
   */
  private Result blockers(String overrides) {
    Path files = Cases.FAULTS.resolve("deck-blockers").toAbsolutePath();
    String expanded =
        overrides
            .replaceAll("(\\w+):(\\w+)", "file = '" + files + "/$1.inc', keyword = '$2'")
            .replace("ROCK", "materials.rock");
    return Cases.run(
        Cases.with(Simulation.load(files.resolve("base.toml")), expanded.split(" & ")), folder);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      ROCK.permeability=['100 mD', '100 mD', { copy:PERMZ, unit = 'mD' }] | ROCK.permeability=['100 mD', '100 mD', '10 mD']
      ROCK.net_to_gross={ ntg:NTG } & multipliers.z={ ntg:MULTZ } | ROCK.porosity=0.1 & ROCK.permeability=['50 mD', '50 mD', '1 mD']
      ROCK.table={ swof:SWOF } | ROCK.porosity=0.2
      materials.b={ where = { satnum:SATNUM, equals = 1 }, porosity = 0.1, permeability = 1e-14, table = { swof:SWOF } } | materials.b={ where = 'z > 4', porosity = 0.1, permeability = 1e-14, table = { swof:SWOF } }
      """)
  void aKeywordGivesWhatItStandsFor(String keywords, String plain) {
    Result actual = blockers(keywords);
    Result expected = blockers(plain);
    assertThat(actual.field("saturation"))
        .containsExactly(expected.field("saturation"), within(1e-6));
    for (String column : List.of(OIL, "well_pressure:I")) {
      assertThat(Cases.last(Cases.history(actual, column)))
          .isCloseTo(Cases.last(Cases.history(expected, column)), withinPercentage(1e-4));
    }
  }

  @Test
  void aWaterLegLiesAboveTheTablesEnd() {
    Result result = blockers("initial.saturation='if(z < 2, 1, 0.2)'");
    assertThat(Arrays.copyOf(result.field("saturation", 0), 5)).containsOnly(1);
    assertThat(result.field("saturation")[0]).isGreaterThan(0.99);
    assertThat(result.figure("mass_error")).isLessThan(1e-10);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mesh.active={ gap:ACTNUM }",
        "mesh.active={ island:ACTNUM }",
        "mesh.active={ shale:ACTNUM }",
        "ROCK.porosity={ poro0:PORO }",
        "ROCK.permeability={ zero:PERMX, unit = 'mD' }",
        "ROCK.permeability=[1e-13, 1e-13, { zeroz:PERMZ, unit = 'mD' }]"
      })
  @Slow
  void theFloodPassesCellsThatAreInactiveOrTight(String override) {
    Result result = blockers(override);
    assertThat(
            Cases.last(Cases.history(result, OIL))
                + Cases.last(Cases.history(result, "wetting_produced:P")))
        .isCloseTo(200, withinPercentage(0.5));
    assertThat(result.figure("mass_error")).isLessThan(1e-10);
  }

  @Test
  void theFloodCrossesAFaultsThrow() {
    Result result = blockers("mesh={ file = 'fault.grdecl' }");
    // The box has 68, of which the throw makes 3 into 5 inner and 2 boundary faces.
    assertThat(result.figure("faces")).isEqualTo(72);
    assertThat(
            Cases.last(Cases.history(result, OIL))
                + Cases.last(Cases.history(result, "wetting_produced:P")))
        .isCloseTo(200, withinPercentage(0.5));
  }
}
