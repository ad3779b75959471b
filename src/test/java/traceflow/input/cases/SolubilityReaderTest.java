package traceflow.input.cases;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Command;
import traceflow.Slow;
import traceflow.cli.MainTest;
import traceflow.fluid.FluidModel;
import traceflow.input.toml.CaseFile;
import traceflow.model.CompositionalModel;
import traceflow.output.text.Json;

class SolubilityReaderTest {
  private static final String TANK =
      """
      temperature = "124 degC"
      components = "fluid.toml"
      mesh.box = { size = [10, 10], cells = [2, 1], shape = "quadrilateral" }
      materials.rock = { porosity = 0.2, permeability = "1 D", corey = { wetting = 1, nonwetting = 1 } }
      initial = { pressure = "700 bar", fractions = [0.2, 0.8] }
      time = { end = 1, step = 1 }
      """;

  @TempDir private Path folder;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text.replace("\\n", "\n"));
  }

  private Command flash(String fluid, String options) throws IOException {
    return MainTest.traceflow(("flash " + write("fluid.toml", fluid) + " " + options).split(" "));
  }

  private static FluidModel fluidOf(Path file) {
    return ((CompositionalModel) Case.of(CaseFile.read(file)).model()).fluid();
  }

  @ParameterizedTest
  @CsvSource({"'0.5,0.5', aqueous gas", "'0.001,0.999', aqueous", "'0.9999,0.0001', gas"})
  void theFlashNamesThePhases(String fractions, String names) throws IOException {
    String fluid = "[components.C1]\n[components.H2O]";
    String state = "--temperature 40degC --pressure 100bar --fractions " + fractions;
    assertThat(flash(fluid, state).output())
        .containsPattern("\n +" + names.replace(" ", " +") + "\n");
    Map<String, Object> json =
        Json.read(write("state.json", flash(fluid, state + " --json").output()));
    assertThat((List<?>) json.get("phases"))
        .<Object>map(phase -> ((Map<?, ?>) phase).get("name"))
        .containsExactly((Object[]) names.split(" "));
  }

  @Test
  void theFlashWarnsOutsideARange() throws IOException {
    Command flash =
        flash("components = ['H2O', 'CO2']", "--temperature 5degC --concentrations 57000,1000");
    assertThat(flash.status()).isZero();
    assertThat(flash.err()).contains("12 to 100 C, and is extrapolated to 5 C", "up to 600 bar");
  }

  @Test
  @Slow
  void aRunWarnsOfItsTemperatureAndPressureAndRecordsItsFluid() throws IOException {
    write("fluid.toml", "components = ['CO2', 'H2O']\nsalinity = 1");
    Path out = folder.resolve("out");
    Command run =
        MainTest.traceflow("run", write("case.toml", TANK).toString(), "--out", out.toString());
    assertThat(run.status()).isZero();
    assertThat(run.err()).contains("extrapolated to 124 C", "extrapolated to 700 bar");
    FluidModel recorded = fluidOf(out.resolve("case.toml"));
    assertThat(recorded.names()).containsExactly("CO2", "H2O");
    assertThat(recorded.molarMass(1)).isCloseTo(0.01801528 * 1.0584428, within(1e-12));
  }

  /** A mole of water carries a ninth of its mass in salt. */
  @ParameterizedTest
  @CsvSource({"1.901194", "1.901194 mol/kg", "10 %", "100 g/kg"})
  void aCasesSalinityReplacesItsFluidFiles(String salinity) throws IOException {
    write("fluid.toml", "components = ['CO2', 'H2O']\nsalinity = 1");
    assertThat(fluidOf(write("case.toml", TANK + "salinity = '" + salinity + "'")).molarMass(1))
        .isCloseTo(0.01801528 / 0.9, within(1e-8));
  }

  @Test
  void waterWithCriticalConstantsStaysWithPengRobinson() throws IOException {
    write(
        "fluid.toml",
        """
        components.CO2 = {}
        components.H2O = { critical_temperature = 647, critical_pressure = 22e6, critical_volume = 56e-6, molar_mass = 0.018, acentric_factor = 0.34 }
        """);
    assertThat(fluidOf(write("case.toml", TANK)).hasWater()).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
    components = ['H2O', 'N2'] | 300 | components.N2 is not a component of fluid_model "solubility"
    components = ['H2O'] | 300 | must have H2O, and CO2 or CH4 or both
    components = ['C1', 'CO2']\\nfluid_model = 'solubility' | 300 | must have H2O
    components = ['H2O', 'C1', 'CH4'] | 300 | components.CH4 repeats CH4
    [components.H2O]\\n[components.CO2]\\nvolume_shift = 0.1 | 300 | components.CO2.volume_shift has no meaning
    components = ['H2O', 'CO2']\\nfluid_model = 'solubilty' | 300 | did you mean 'solubility'?
    components = ['H2O', 'CO2']\\nsalinty = 1 | 300 | unknown key salinty
    components = ['H2O', 'CO2']\\nsalinity = 35 | 300 | more NaCl than water dissolves
    components = ['H2O', 'CO2']\\nsalinity = '120 %' | 300 | more NaCl than water dissolves
    components = ['H2O', 'CO2']\\nsalinity = -1 | 300 | salinity
    components = ['H2O', 'CO2']\\nsalinity = '1 mol/L' | 300 | a molality
    components = ['C1', 'CO2']\\nsalinity = 1 | 300 | salinity needs fluid_model "solubility"
    components = ['H2O', 'CO2']\\nconstant_properties_at = '1 bar' | 400 | water's vapour pressure
    components = ['H2O', 'CO2'] | 40 | is 40 K, outside the range of fluid_model "solubility", which is 273.15 to 433.15 K
    components = ['H2O', 'CO2'] | 160degC | outside the fluid model's range
    """)
  void badInputIsNamed(String fluid, String temperature, String message) throws IOException {
    Command flash = flash(fluid, "--temperature " + temperature + " --concentrations 1e5,0");
    assertThat(flash.err()).contains(message);
    assertThat(flash.status()).isEqualTo(2);
  }
}
