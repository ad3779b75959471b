package traceflow.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.output.text.Json;
import traceflow.simulation.Result;

public class MainTest {
  @TempDir private Path folder;

  public static Command traceflow(String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.execute(
            arguments,
            new PrintStream(out, true, StandardCharsets.UTF_8),
            new PrintStream(err, true, StandardCharsets.UTF_8));
    return new Command(
        status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
  }

  private Command runExample(String... more) {
    String[] common = {
      "run", Cases.MCWHORTER.toString(), "--out", folder.toString(), "--set", "time.end=10"
    };
    return traceflow(Stream.concat(Stream.of(common), Stream.of(more)).toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --threads=3                               | on 3 ranks (threads)
          --ranks=6 --threads=3                     | on 6 ranks (mpi, 2 processes of 3 threads)
          --ranks=6 --transport=mpi                 | on 6 ranks (mpi)
          --ranks=5 --threads=2                     | 5 ranks do not fill processes of 2 threads
          --ranks=4 --threads=2 --transport=threads | has all 4 ranks in one process
          """)
  void ranksAreSplitIntoProcessesOfThreads(String options, String text) {
    Command done = traceflow(("check " + Cases.MCWHORTER + " " + options).split(" "));
    assertThat(done.out() + done.err()).contains(text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "check",
        "run --ranks=2 --out=OUT",
        "submit --scheduler=slurm --ranks-per-node=2 --time=00:10:00 --dry-run --out=OUT"
      })
  void aKeyWithNoEffectIsWarnedOfOnce(String command) {
    Stream<String> words =
        Stream.of(command.split(" ")).map(word -> word.replace("OUT", folder.toString()));
    Stream<String> example =
        Stream.of(Cases.MCWHORTER.toString(), "--set=time.end=10", "--set=scheme.transport=muscl");
    Command done = traceflow(Stream.concat(words, example).toArray(String[]::new));
    assertThat(done.status()).as(done.err()).isZero();
    assertThat(done.out() + done.err())
        .containsOnlyOnce("warning: --set: scheme.transport has no effect");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          porosity =         | porosty =              | 13 | unknown key materials.sand.porosty; did you mean 'porosity'?
          [time]             | [tmie]                 | 26 | did you mean 'time'?
          porosity = 0.343   | ``                     | 12 | materials.sand lacks porosity
          0.343              | 34.3                   | 13 | is 34.3; it must be between 0 and 1
          0.343              | true                   | 13 | it must be a plain number
          0.343              | "0.5 - y"              | 13 | porosity is -0.
          0.343              | "0.3 + t"              | 13 | cannot depend on t
          5.168e-12          | "5 mDarcy"             | 14 | unknown unit 'mDarcy'; it is a permeability, so use a unit such as m2, D, mD
          5.168e-12          | "5 bar"                | 14 | the unit 'bar', which does not fit
          5.168e-12          | 5 mD                   | 14 | this is not valid TOML
          5.168e-12          | nan                    | 14 | it must be 0 or more
          5.168e-12          | [1e-12]                | 14 | has 1 axes, but the mesh has 2
          5.168e-12          | [[1, 2], [2, 1]]       | 14 | is not positive definite
          5.168e-12          | [[2, 1], [0, 2]]       | 14 | is not symmetric
          materials.sand     | materials.snad         | 12 | no group of cells named 'snad'; did you mean 'sand'?
          boundaries.inlet   | boundaries.top         | 22 | no group of boundary faces named 'top'; choose from far, inlet, wall
          saturation = 0.1   | saturation = 1.01      | 19 | it must be between 0 and 1
          saturation = 0.6   | saturation = "0.6 * q" | 23 | the formula has the unknown name 'q'
          saturation = 0.6   | wetting_inflow = true  | 23 | it must be a velocity
          "strip.msh"        | "stirp.msh"            | 5  | no such file
          refine = 0         | refine = 1.5           | 6  | it must be a whole number
          end = 60000        | end = -1               | 27 | it must be above 0
          """)
  void anInputErrorGetsOneMessageWithItsLine(
      String old, String replacement, int line, String message) throws IOException {
    Path file = folder.resolve("case.toml");
    Files.writeString(file, Files.readString(Cases.MCWHORTER).replace(old, replacement));
    Files.copy(Path.of("examples/strip.msh"), folder.resolve("strip.msh"));
    Command run =
        traceflow(
            "run", file.toString(), "--ranks", "3", "--out", folder.resolve("out").toString());
    assertThat(run.err())
        .hasLineCount(1)
        .startsWith("error: " + file + ":" + line + ": ")
        .contains(message);
    assertThat(run.status()).isEqualTo(2);
    assertThat(folder.resolve("out")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          --set=solver.method=bicgstb                    | --set: solver.method is 'bicgstb'; did you mean 'bicgstab'?
          --set=mesh.refine                              | write KEY=VALUE
          --set=mesh.refine=20                           | refine less
          --set=gravity=[0, 0, -9.81]                    | points out of the 2D mesh
          --set=parallel.rectangles=[2, 2]               | whose product is the 1 ranks
          --set=boundaries.inlet={wetting_inflow = 1e-6} | no boundary has a pressure
          --set=format_version=2                         | upgrade Traceflow
          --ranks=0                                      | --ranks is 0
          --threads=0                                    | --threads is 0
          --rnaks=2                                      | Unknown option
          """)
  void aBadOptionTouchesNoOutput(String option, String message) {
    Command run = runExample(option);
    assertThat(run.err()).startsWith("error: ").contains(message).doesNotContain("\tat ");
    assertThat(run.status()).isEqualTo(2);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void resultsAreReplacedOnlyOnRequest() throws IOException {
    assertThat(runExample().output()).contains("finished", folder.toString());
    Files.writeString(folder.resolve("notes.txt"), "mine");
    Command again = runExample("--set", "output.every=5");
    assertThat(again.status()).isEqualTo(2);
    assertThat(again.err()).contains("--overwrite");
    assertThat(Result.open(folder).times()).hasSize(11);

    runExample("--set", "output.every=5", "--overwrite").output();
    assertThat(Result.open(folder).times()).containsExactly(0, 5, 10);
    assertThat(folder.resolve("notes.txt")).hasContent("mine");
  }

  @Test
  void aFolderOfOtherFilesIsNeverTaken() throws IOException {
    Files.writeString(folder.resolve("case.toml"), "mine");
    assertThat(runExample("--overwrite").status()).isEqualTo(2);
    assertThat(folder.resolve("case.toml")).hasContent("mine");
  }

  @Test
  void aSolverThatCannotConvergeEndsWithStatusOne() {
    Command run =
        runExample(
            "--ranks", "2", "--set", "solver.max_iterations=1", "--set", "solver.tolerance=1e-12");
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err())
        .contains("error: the step collapsed", "solver.max_iterations")
        .doesNotContain("\tat ");
    assertThat(Result.open(folder).times()).containsExactly(0);
  }

  @Test
  void theDefaultSaysWhichPreconditionerItChose() {
    assertThat(runExample("--set", "mesh.refine=2").err()).contains("preconditioner: multigrid");
    assertThat(Result.open(folder).summary()).containsEntry("preconditioner", "multigrid");
    // On a line of segments ILU(0) is exact.
    Command line =
        runExample(
            "--overwrite",
            "--set=mesh={box = {size = [1], cells = [500]}}",
            "--set=boundaries={xmin = {saturation = 0.6, wetting_pressure = 0}}");
    assertThat(line.err()).contains("preconditioner: ilu0").doesNotContain("multigrid");
  }

  @Test
  void aCaseOfItsOwnEquationsRunsToo() {
    assertThat(traceflow("run", "examples/darcy.toml", "--out", folder.toString()).output())
        .startsWith("finished: 1 steps");
  }

  @Test
  void initWritesACaseThatRunsAndReplacesNothing() throws IOException {
    assertThat(traceflow("init").output()).contains("five-spot", "inflow-laws/pulse");
    Path own = folder.resolve("my case");
    traceflow("init", "mcwhorter", own.toString()).output();
    assertThat(traceflow("check", own + "/mcwhorter.toml").output()).contains("246 cells");
    Files.writeString(own.resolve("strip.geo"), "mine");
    assertThat(traceflow("init", "mcwhorter", own.toString()).err()).contains("strip.geo exists");
    assertThat(own.resolve("strip.geo")).hasContent("mine");
    assertThat(traceflow("init", "lense").err()).contains("did you mean 'lens'?");
  }

  @ParameterizedTest
  @ValueSource(strings = {"init", "run", "check", "report", "verify", "submit", "scaling", "flash"})
  void eachCommandsHelpHasAnExample(String command) {
    assertThat(traceflow(command, "--help").output()).contains("Example: traceflow " + command);
  }

  private Command flash(String fluid, String options) throws IOException {
    return traceflow(
        ("flash "
                + Files.writeString(folder.resolve("fluid.toml"), fluid.replace("\\n", "\n"))
                + " "
                + options)
            .split(" "));
  }

  @Test
  void flashAnswersAsATableOrJson() throws IOException {
    assertThat(
            flash(
                    "components = ['carbon_dioxide']",
                    "--temperature 6.85degC --concentrations 10mol/L")
                .output())
        .contains("4.13176 MPa", "853.772", "121.376", "infinite");
    Files.writeString(
        folder.resolve("state.json"),
        flash(
                "components = ['C1', 'N2', 'nC10']",
                "--temperature 350 --pressure 50bar --fractions 0.5,0,0.5 --json")
            .output());
    Map<String, Object> state = Json.read(folder.resolve("state.json"));
    assertThat(state).containsEntry("pressure", 5e6);
    assertThat((List<?>) state.get("phases"))
        .hasSize(2)
        .allMatch(phase -> ((List<?>) ((Map<?, ?>) phase).get("fractions")).get(1).equals(0.0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
    components = ['C1', 'C3'] | --temperature 311 --pressure 5e6 --fractions 0.5,0.6 | add up to 1.1; they must sum to 1
    components = ['C1', 'C3'] | --temperature 311 --pressure 5e6 --fractions 1 | one for each of C1, C3
    components = ['methan'] | --temperature 311 --concentrations 1 | unknown component; give its critical_temperature and the rest, or a known name: did you mean 'methane'?
    [components.X]\\ncritical_temperature = 300 | --temperature 311 --concentrations 1 | there are 4 errors
    [components.C1]\\ninteraction.C2 = 0.1 | --temperature 311 --concentrations 1 | unknown key components.C1.interaction.C2
    components = ['CO2'] | --temperature 280 --concentrations 40000 | outside the equation of state's range
    components = ['CO2'] | --temperature 20 --concentrations 1 | outside the equation of state's range for CO2, which is 60.8 to
    components = ['CO2'] | --temperature 280 --pressure 1e5 | give either
    """)
  void flashNamesTheCauseOfAnInputError(String fluid, String options, String message)
      throws IOException {
    Command flash = flash(fluid, options);
    assertThat(flash.err()).contains(message);
    assertThat(flash.status()).isEqualTo(2);
  }

  @Test
  void implausibleValuesGetAWarning() {
    assertThat(
            runExample(
                    "--set=materials.clay={ where = 'y > 5', porosity = 0.3, permeability = 100, corey = { wetting = 2, nonwetting = 2 } }")
                .err())
        .contains(
            "warning: --set: materials.clay.permeability is 100, with no unit",
            "warning: --set: materials.clay fills no cell");
    assertThat(
            traceflow(
                    "run",
                    "examples/five-spot.toml",
                    "--out",
                    folder.toString(),
                    "--overwrite",
                    "--set=mesh.box.cells=[3, 3, 1]",
                    "--set=wells={ P = { from = [5, 5, 0], to = [5, 5, 16], radius = 0.1, rate = '10 m3/day' } }")
                .err())
        .containsOnlyOnce("wells.P needs a pressure below 0");
  }

  @Test
  void checkReadsEverythingAndRunsNothing() {
    assertThat(traceflow("check", Cases.MCWHORTER.toString(), "--set", "mesh.refine=1").output())
        .contains("is valid: 984 cells and 1526 faces");
  }

  @Test
  void verifyPrintsThePapersTablesBesideOurs() {
    assertThat(
            traceflow("verify", "mcwhorter", "--levels", "0-1", "--set", "solver.method=gmres")
                .output())
        .contains("Tables 4 and 5, GMRES")
        .containsPattern("246 +[\\d.]+ +[\\d.]+ +54.55 +208.23")
        .containsPattern("246 -> 984 +[\\d.]+ +[\\d.]+ +0.91 +0.84");
  }
}
