package traceflow.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.model.PorousModel;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;

/** Cases and tables give one result however they were saved, or a message that names the cause. */
class SavedTextTest {
  private static final String CASE =
      """
      # Sable de Fontainebleau, à 20 °C
      mesh.box = { size = [3], cells = [3] }
      fluids.wetting = { density = 997.5, viscosity = "1.5 cP" }
      fluids.nonwetting = { density = "1.2 kg/m³", viscosity = 1.8e-5 }
      initial = { saturation = 0.5, wetting_pressure = 1e5 }
      time.end = 2.5
      [materials."grès"]
      porosity = { file = "rock.csv", column = "phi" }
      permeability = 1.5e-12
      table = { file = "table.csv" }
      """;
  private static final String TABLE =
      "saturation,wetting,nonwetting,capillary_pressure\n0.1,0,1,2500.5\n0.5,2.5e-1,0.25,1500\n1,1,0,0\n";
  private static final String ROCK = "phi\n0.125\n0.25\n0.375\n";

  @TempDir private Path folder;

  private Case read(String text, String table, String rock, String charset) throws IOException {
    Files.writeString(folder.resolve("table.csv"), table, Charset.forName(charset));
    Files.writeString(folder.resolve("rock.csv"), rock, Charset.forName(charset));
    return Case.of(
        CaseFile.read(
            Files.writeString(folder.resolve("case.toml"), text, Charset.forName(charset))));
  }

  private Case read(String text) throws IOException {
    return read(text, TABLE, ROCK, "UTF-8");
  }

  /** Returns the case's physical values in SI, and a fingerprint of each file's numbers. */
  private Map<String, String> expected() throws IOException {
    return read(CASE).problem();
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16BE, true",
    "UTF-16LE, false",
    "UTF-32LE, true",
    "windows-1252, false"
  })
  void encodingsAndWindowsLineEnds(String charset, boolean hasMark) throws IOException {
    UnaryOperator<String> saved = text -> (hasMark ? "\uFEFF" : "") + text.replace("\n", "\r\n");
    Case definition = read(saved.apply(CASE), saved.apply(TABLE), saved.apply(ROCK), charset);
    assertThat(definition.problem()).isEqualTo(expected()).containsEntry("materials", "[grès]");
    assertThat(definition.warnings()).hasSize(charset.startsWith("UTF") ? 0 : 1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "S;krw;krn;pc\n0,1;0;1;2500,5\n0,5;2,5E-1;0,25;1500\n1;1;0;0",
        "sep=;\nLab 7;2024;;\n\nS;krw;krn;pc\n[-];[-];[-];[Pa]\n0,1;0;1;2.500,5;\n;;;\n0,5;0,25;0,25;1.500\n1;1;0;0\n\n",
        "Sample 7, run 2\nS\tkrw\tkrn\tpc\n0.1\t0\t1\t2,500.5\n0.5\t2.5D-1\t0.25\t1,500\n1\t1\t0\t0",
        "  0.1  0.0  1.0  2.5005D+03\n  0.5  0.25  0.25  1.5d3\n  1.  1.  0.  0.",
        "\"0,1\",0,1,\"2500,5\"\n\"0,5\",\"0,25\",\"0,25\",1500\n1,1,0,0",
        "Sample,Nonwetting,Saturation,Capillary_Pressure,Wetting\na,1,0.1,2500.5,0\nb,0.25,0.5,1500,0.25\nc,0,1,0,1"
      })
  void tables(String table) throws IOException {
    assertThat(read(CASE, table, ROCK, "UTF-8").problem()).isEqualTo(expected());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Porosity of 3 cells\n\nphi\n1.25D-1\n\n.25\n0.375",
        "phi\n0,125\n0,25\n0,375\n",
        "id;PHI\n;-\n1;0,125\n2;0,250\n3;0,375"
      })
  void properties(String rock) throws IOException {
    assertThat(read(CASE, TABLE, rock, "UTF-8").problem()).isEqualTo(expected());
  }

  @Test
  void aKeywordFileWithATitleAndDecimalCommas() throws IOException {
    Case definition =
        read(
            CASE.replace("column = \"phi\"", "keyword = \"PORO\""),
            TABLE,
            "Copy of run 3\nPORO\n1*0,125; 2,5D-1\n\n0,375 /",
            "UTF-8");
    String key = "materials.\"grès\".porosity.file";
    assertThat(definition.problem().get(key)).isNotNull().isEqualTo(expected().get(key));
  }

  @Test
  void numbersInACase() throws IOException {
    assertThat(
            read(CASE.replace("997.5", "997,5")
                    .replace("1.5 cP", "1,5 cP")
                    .replace("1.8e-5", "\"1.8D-5 Pa s\"")
                    .replace("1.5e-12", "1,5D-12"))
                .problem())
        .isEqualTo(expected());
  }

  @Test
  void aCommaThatMaySeparateThousandsIsNotGuessedAt() throws IOException {
    assertThatThrownBy(() -> read(CASE.replace("997.5", "1,025")))
        .hasMessageContaining("case.toml:3: the comma in '1,025' may be");
    String table = "0;0;1;2,500\n1;1;0;0";
    assertThatThrownBy(() -> read(CASE, table, ROCK, "UTF-8"))
        .hasMessageContaining("table.csv: the comma in '2,500' may be");
    assertThat(
            read(
                    CASE.replace("\"table.csv\"", "\"table.csv\", decimal = \"comma\""),
                    table,
                    ROCK,
                    "UTF-8")
                .problem())
        .containsAllEntriesOf(read(CASE, table.replace(',', '.'), ROCK, "UTF-8").problem());
    assertThatThrownBy(
            () -> read(CASE.replace(", column = \"phi\"", ""), TABLE, "0,1\n0,2\n0,3", "UTF-8"))
        .hasMessageContaining("decimal = \"comma\"");
  }

  @Test
  void aDamagedRowIsNeverSkipped() {
    assertThatThrownBy(() -> read(CASE, TABLE.replace("\n0.5,", "\n#DIV/0!,"), ROCK, "UTF-8"))
        .hasMessageContaining("table.csv:3: column 1 is '#DIV/0!'");
    assertThatThrownBy(() -> read(CASE, TABLE.replaceAll(",[\\d.]+\n", ",\n"), ROCK, "UTF-8"))
        .hasMessageContaining("column 4 has a title, but no values");
  }

  @Test
  void blanksNotesAndUnitsInTitles() throws IOException {
    Retention plain = retention(read(CASE));
    for (String table :
        List.of(
            "S krw krn pc\n0,1 0 1 2500,5\n0,5 0,25 0,25 1500\n1,0 1,0 0 0",
            "S [%],krw,krn,pc (kPa)\n10,0,1,2.5005\n50,0.25,0.25,1.5\n100,1,0,0",
            "saturation,wetting,nonwetting,capillary_pressure,note\n0.1,0,1,2500.5,dry\n0.5,0.25,0.25,1500,\n1,1,0,0,")) {
      Retention saved = retention(read(CASE, table, ROCK, "UTF-8"));
      RockLaw.Values[] values = {new RockLaw.Values(), new RockLaw.Values()};
      plain.law().evaluate(plain.effective(0.3), values[0]);
      saved.law().evaluate(saved.effective(0.3), values[1]);
      assertThat(values[1])
          .usingRecursiveComparison()
          .withEqualsForType((a, b) -> Math.abs(a - b) <= 1e-12 * Math.abs(a), Double.class)
          .isEqualTo(values[0]);
    }
  }

  private static Retention retention(Case definition) {
    return ((PorousModel) definition.model()).materials().get(0).retention();
  }

  @Test
  void whatCouldBeMisreadIsRefused() {
    assertThatThrownBy(() -> read(CASE, TABLE.replace("capillary_pressure", "So"), ROCK, "UTF-8"))
        .hasMessageContaining("no column titled capillary_pressure");
    assertThatThrownBy(
            () -> read(CASE, TABLE, "day,phi\nMo,0.1\nTu,n/a\nWe,0.1\nTh,0.2\nFr,0.3", "UTF-8"))
        .hasMessageContaining("rock.csv:3: column 2 is 'n/a'");
    assertThatThrownBy(() -> read(CASE, TABLE, "phi\n10%\n20%\n30%", "UTF-8"))
        .hasMessageContaining("percentages");
  }

  @Test
  void allErrorsAreReportedTogether() {
    String text =
        CASE.replace("density = 997.5", "densty = -1")
                .replace("1.8e-5", "\"2 bar\"")
                .replace("permeability = 1.5e-12", "")
                .replace("\"phi\"", "\"psi\"")
                .replace("time.end = 2.5", "time = { end = 0, setp = 1 }\nsolver.method = 'gmers'")
            + "[boundaries.xmn]\nwetting_pressure = 0\n";
    assertThatThrownBy(() -> read(text))
        .hasMessageContainingAll(
            "there are 9 errors",
            ":3: unknown key fluids.wetting.densty; did you mean 'density'?",
            "density is -1",
            "'bar', which does not fit",
            "did you mean 'phi'?",
            "lacks permeability",
            "did you mean 'step'?",
            "time.end is 0",
            "did you mean 'gmres'?",
            "did you mean 'xmin'?");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      1.5e-12 | 100 | write "100 mD"
      1.5e-12 | "100 * exp(x)" | multiply it by 9.86923e-16
      1.5e-12 | { file = "rock.csv" } | add unit = "mD"
      "1.5 cP" | 1.5 | write "1.5 cP"
      997.5 | 1.02 | write "1.02 g/cm3"
      1e5 | 250 | write "250 bar"
      [3], cells = [3] } | [3], cells = [3] }\\ngravity = [-981] | write "-981 cm/s2"
      """)
  void likelyUnitErrorsGetAWarning(String old, String replacement, String warning)
      throws IOException {
    assertThat(read(CASE.replace(old, replacement.replace("\\n", "\n"))).warnings())
        .singleElement()
        .asString()
        .contains(warning);
    assertThat(read(CASE.replace("1.5e-12", "\"100 m2\"")).warnings()).isEmpty();
  }

  @Test
  void limitsAreStated() {
    assertThatThrownBy(() -> read(CASE + "#".repeat(10_000_000)))
        .hasMessageContaining("over the limit of 10 MB");
    for (String deep :
        List.of(
            "a = " + "[".repeat(100_000),
            "a" + ".a".repeat(100_000) + " = 1",
            "a = " + "{a = ".repeat(50_000))) {
      assertThatThrownBy(() -> read(deep)).hasMessageContaining("nest more than 16 deep");
    }
  }
}
