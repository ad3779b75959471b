package traceflow.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableDataset;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.input.eclipse.KeywordFile;
import traceflow.input.text.Quantity;
import traceflow.input.text.TextFile;
import traceflow.input.toml.CaseFile;

/** What keyword, CSV and HDF5 files hold beside the values that are read. A tilde ends a line. */
class SkippedDataTest {
  private static final String CASE =
      """
      mesh = %s
      fluids = { wetting = { density = 1000, viscosity = 1e-3 }, nonwetting = { density = 800, viscosity = 1e-3 } }
      materials.rock = { porosity = 0.2, permeability = 1e-12, corey = { wetting = 2, nonwetting = 2 } }
      initial = { saturation = 1, wetting_pressure = %s }
      boundaries.xmin.wetting_inflow = %s
      time.end = 1
      """;
  private static final String BOX = "{ box = { size = [3, 2], cells = [3, 2] } }";

  @TempDir private Path folder;

  private static double[] porosity(String text, List<String> warnings) {
    KeywordFile file =
        new KeywordFile(
            ThreadRanks.alone(),
            new TextFile("rock.inc", text.replace('~', '\n')),
            Path.of("rock.inc"),
            Optional.empty(),
            warnings::add);
    double[] values = file.read("PORO", Quantity.NUMBER, "test", 2, Optional.empty()).values();
    file.warnOfUnapplied();
    return values;
  }

  private static void assertOnly(List<String> warnings, String expected) {
    if (expected == null) {
      assertThat(warnings).isEmpty();
    } else {
      assertThat(warnings).singleElement().asString().contains(expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      PORO~2*0.1 /~SKIP~PORO~2*0.3 /~ENDSKIP | :3: the lines from SKIP to ENDSKIP are skipped, including PORO
      PORO~2*0.1 /~skip the old one~PORO~2*0.3 /~endskip | :3: the lines from SKIP to ENDSKIP
      PORO~2*0.1 /~SKIP~PORO~2*0.3 / | :3: the lines from SKIP to the end of the file
      PORO~0.1~SKIP~0,3 /~ENDSKIP~0.1 / | :3: the lines from SKIP to ENDSKIP
      SKIP100~END~CARFIN~BOX~ENDSKIP~PORO~2*0.1 / | including END, CARFIN, BOX
      SKIP300~PORO~2*0.1 /~ENDSKIP | :1: the lines after SKIP300 are read
      PORO~2*0.1 /~END~PORO~2*0.3 /~MULTIPLY | :3: the lines from END to the end of the file
      PORO~2*0.1 /~ENDINC~PORO~2*0.3 / | :3: the lines from ENDINC
      PORO~2*0.1 /~CARFIN~'A' 6*1 2 1 1 /~PORO~2*0.3 /~ENDFIN | PORO; local grids are not applied
      RADFIN4~A 1 /~PORO~2*0.3 /~ENDFIN~PORO~2*0.1 / | :1: the lines from RADFIN4 to ENDFIN
      REFINE~A /~EQUALS~PORO 0.3 /~/~PROPS~PORO~2*0.1 / | :1: the lines from REFINE to PROPS
      PORO~2*0.3 /~PORO~2*0.1 / | :1: this PORO is skipped, since that of line 3 replaces it
      PORO~2*0.1 /~2*0.3 / | :1: PORO ends at its first slash
      End points of run 3~PORO~2*0.1 / | :1: this line is taken for a heading, and not for the keyword END
      PORO~2*0.1 /~multiply poro 3 /~/ | :3: this line is taken for a heading, and not for the keyword MULTIPLY
      PORO~2*0.1 /~NTG~2*0.5 /~MULTZ-~2*0 / | has NTG (line 3), MULTZ- (line 5), which Traceflow does not apply
      PORO~2*0.1 /~ZCORN~16*0 / | has ZCORN (line 3), which Traceflow does not apply; the cells are
      PORO~2*0.1 /~SATNUM~1 2 / | has SATNUM (line 3)
      TITLE~END OF BOX TESTS~PORO~2*0.1 / |
      PORO~2*0.1 /~TITLE~PORO 2*0.3 / |
      NOECHO~PORO~2*0.1 /~PERMX~2*1 /~ENDBOX~SKIPREST~END~-- done |
      """)
  void onlyWhatADeckReadsCounts(String text, String warning) {
    List<String> warnings = new ArrayList<>();
    assertThat(porosity(text, warnings)).containsExactly(0.1, 0.1);
    assertOnly(warnings, warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      SKIP~PORO~2*0.3 /~ENDSKIP | has no keyword PORO except in the block that the SKIP of line 1 skips
      ECHO~END~PORO~2*0.3 / | except in the block that the END of line 2 skips
      CARFIN~A /~PORO~2*0.3 /~ENDFIN | except in the block that the CARFIN of line 1 skips
      PORO~2*0.1 /~SKIP300~MULTIREG~PORO 2 1 /~/~ENDSKIP | rock.inc:4: MULTIREG is not applied
      SKIP~ENDSKIP~IMPORT~A /~PORO~2*0.1 / | rock.inc:3: IMPORT is not applied
      PORO~2*0.1~SKIP~/ | PORO does not end with a slash
      """)
  void anArrayThatWouldBeWrongIsRefused(String text, String message) {
    assertThatThrownBy(() -> porosity(text, new ArrayList<>()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  private List<String> warnings(String data, String mesh, String pressure, String inflow)
      throws IOException {
    Files.writeString(folder.resolve("data"), data.replace('~', '\n'));
    Path file = folder.resolve("case.toml");
    return Case.of(CaseFile.read(Files.writeString(file, CASE.formatted(mesh, pressure, inflow))))
        .warnings();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      FIELD~P~6*4800 / | keyword = 'P' | is taken in SI, but the file gives its unit as 'psi'
      FIELD~P~6*4800 / | keyword = 'P', unit = 'bar' | is taken in bar, but the file gives its unit as 'psi'
      FIELD~P~6*4800 / | keyword = 'P', unit = 'psi', factor = 2 |
      FIELD~P~6*4800 / | keyword = 'P', factor = 6894.76 |
      GCONPROD~FIELD ORAT /~/~P~6*1e5 / | keyword = 'P' |
      DIMENS~2 3 1 /~P~6*1e5 / | keyword = 'P' | has the shape 2 x 3 x 1, the fastest axis first, but is applied to a box of 3 x 2
      SPECGRID~3 1 2 1 F /~P~6*1e5 /~ACTNUM~0 5*1 / | keyword = 'P' |
      p (bar)~1~1~1~1~1~1 | factor = 2 | is taken in SI, but the file gives its unit as 'bar'
      p (bar)~1~1~1~1~1~1 | column = 1 |
      p,p~1,2~1,2~1,2~1,2~1,2~1,2 | column = 'p', unit = 'bar' | several columns titled 'p', of which column 1 is read
      """)
  void whatAFileSaysOfItsArrayIsComparedWithTheCase(String data, String keys, String warning)
      throws IOException {
    assertOnly(warnings(data, BOX, "{ file = 'data', " + keys + " }", "0"), warning);
  }

  @Test
  void meshActiveOverridesActnum() throws IOException {
    Path mesh = Path.of("src/test/resources/traceflow/input/fracture-dropped/mesh.msh");
    assertOnly(
        warnings(
            "P~4*1e5 /~ACTNUM~0 3*1 /",
            "{ file = '" + mesh.toAbsolutePath() + "', active = 1 }",
            "{ file = 'data', keyword = 'P' }",
            "0"),
        "has ACTNUM (line 3), which Traceflow does not apply");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      t,q~0 s,0 m/s~1,1e-6~2,0 | data:2: this row starts with a number, but is skipped with the titles
      t (hrs),q~0,0~1,1e-6 | times is taken in SI, but the file gives its unit as 'hrs'
      t,q~s,mm/h~0,0~1,1e-6 | values is taken in SI, but the file gives its unit as 'mm/h'
      time_h,q_in~0,0~1,1e-6 | its unit as 'h'
      `# t (day) q (m/s)~0 0~1 1e-6` | its unit as 'day'
      values,hours~0,0~1,1e-6 | column 1 is titled values, but column 2 is read as that
      `# Gauge 3 (roof), raw~t (h),q (mm/h)~0,0~1,2` |
      """)
  void rowsAndUnitsOfATable(String data, String warning) throws IOException {
    assertOnly(warnings(data, BOX, "1e5", "{ file = 'data' }"), warning);
  }

  @Test
  void aQuoteThatSwallowsRows() throws IOException {
    assertOnly(
        warnings("times,values,note~0,0,~1,0,\"dry~2,1e-6,", BOX, "1e5", "{ file = 'data' }"),
        "data:3: a quote in this row runs on");
  }

  @Test
  void theShapeAndAttributesOfADataset() throws IOException {
    try (WritableHdfFile file = HdfFile.write(folder.resolve("p.h5"))) {
      file.putDataset("plain", new double[2][3]).putAttribute("units", "Pa");
      WritableDataset turned = file.putDataset("turned", new double[3][2]);
      turned.putAttribute("units", "kPa");
      turned.putAttribute("scale_factor", 0.1);
    }
    assertThat(warnings("", BOX, "{ file = 'p.h5', dataset = 'plain' }", "0")).isEmpty();
    assertThat(String.join("\n", warnings("", BOX, "{ file = 'p.h5', dataset = 'turned' }", "0")))
        .contains("scale_factor of turned", "its unit as 'kPa'", "has the shape 2 x 3");
  }
}
