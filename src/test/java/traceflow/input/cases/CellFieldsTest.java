package traceflow.input.cases;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.failure.BadInputException;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Each file gives the initial saturation, which the first snapshot shows cell by cell. */
class CellFieldsTest {
  private static final String CASE =
      """
      mesh.box = { size = [3, 1, 2], cells = [3, 1, 2], shape = "hexahedron" }
      fluids = { wetting = { density = 1, viscosity = 1 }, nonwetting = { density = 1, viscosity = 1 } }
      materials.rock = { porosity = 0.2, permeability = 1e-12, corey = { wetting = 2, nonwetting = 2 } }
      initial = { saturation = { file = "data", keyword = "SWAT" }, wetting_pressure = 0 }
      time = { end = 1, step = 1 }
      """;

  private static final String DECK =
      """
      -- SWAT, from the top
      NOECHO
      SWAT -- with a comment
       2*0.1 3D-1
       0.4 0.5 .6/ and another
      PERMX
       6*100 /
      """;

  @TempDir private Path folder;

  private Result run(String data, String... overrides) throws IOException {
    Files.writeString(folder.resolve("data"), data);
    return Cases.checked(
        Cases.with(
            Simulation.load(Files.writeString(folder.resolve("case.toml"), CASE)), overrides),
        folder);
  }

  @Test
  void aKeywordFileStartsAtTheTop() throws IOException {
    assertThat(run(DECK).field("saturation", 0)).containsExactly(0.4, 0.5, 0.6, 0.1, 0.1, 0.3);
    assertThat(run(DECK, "gravity=[0, 0, 9.81]").field("saturation", 0))
        .containsExactly(0.1, 0.1, 0.3, 0.4, 0.5, 0.6);
  }

  @Test
  void partsOfABrickTakeItsValue() throws IOException {
    Result result = run(DECK, "mesh.box.shape=pyramid", "mesh.refine=1");
    double[] centers = result.cellCenters();
    double[] bricks = {0.4, 0.5, 0.6, 0.1, 0.1, 0.3};
    assertThat(result.field("saturation", 0))
        .containsExactly(
            IntStream.range(0, 180)
                .mapToDouble(
                    cell -> bricks[(int) centers[3 * cell] + 3 * (int) centers[3 * cell + 2]])
                .toArray(),
            within(1e-15));
  }

  /** The last cell is cut off from the others. */
  @Test
  void inactiveCellsAreLeftOut() throws IOException {
    String deck = DECK + "ACTNUM\n 1 0 1 2*1 0 /";
    assertThat(run(deck).field("saturation"))
        .containsExactly(new double[] {0.4, 0.5, 0.1, 0.3}, within(1e-12));
    assertThat(run(deck, "mesh.active=x > 1").field("saturation", 0))
        .containsExactly(0.5, 0.6, 0.1, 0.3);
  }

  @Test
  void tablesAndDatasetsFollowTheMeshsOrder() throws IOException {
    double[] values = {0.1, 0.2, 0.3, 0.4, 0.5, 0.6};
    Result csv =
        run(
            "id,Sw\n1,10\n2,20\n3,30\n4,40\n5,50\n6,60\n",
            "initial.saturation={ file = 'data', column = 'Sw', unit = '%' }");
    assertThat(csv.field("saturation", 0)).containsExactly(values, within(1e-15));
    Result hdf5 =
        run(
            "",
            "initial.saturation={ file = '%s', dataset = 'saturation' }"
                .formatted(csv.folder().resolve("snapshots/000000.h5")));
    assertThat(hdf5.field("saturation", 0)).containsExactly(values, within(1e-15));
  }

  @Test
  void eachAxisOfThePermeabilityHasItsOwnArrayAndTheStoredCaseFindsThem() throws IOException {
    String array = "{ file = 'data', keyword = 'PERMX', unit = 'mD', factor = %s }";
    Result result =
        run(
            DECK,
            "materials.rock.permeability=[%s, 1e-13, %s]"
                .formatted(array.formatted(1), array.formatted(0.5)),
            "initial.saturation=1",
            "boundaries.all={ where = '1', wetting_pressure = '-x - z' }");
    assertThat(Arrays.copyOf(result.field("wetting_velocity"), 3)[2])
        .isCloseTo(50 * 9.869233e-16, withinPercentage(1e-4));
    assertThat(
            Cases.run(Simulation.load(result.folder().resolve("case.toml")).ranks(2), folder)
                .field("wetting_velocity"))
        .isEqualTo(result.field("wetting_velocity"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      2*0.1   | 0.1             | has 5 values, but the mesh has 3 x 1 x 2 = 6 bricks
      2*0.1   | 99999999999*0.1 | has 100000000003 values
      2*0.1   | 2*              | is not given at (0.5, 0.5, 1.5)
      0.5     | 0,5             | data:5: '0,5' in SWAT is not a number
      0.5     | 5               | is 5 at (1.5, 0.5, 0.5); it must be between 0 and 1
      SWAT -- | SWAP --         | has no keyword SWAT; did you mean 'SWAP'?
      / and another | ""        | data:6: SWAT has no slash before the next keyword
      NOECHO  | OPERATE         | data:2: OPERATE is not applied
      """)
  void errorsAreNamed(String old, String replacement, String message) {
    assertThatThrownBy(() -> run(DECK.replace(old, replacement)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
