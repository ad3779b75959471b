package traceflow.input.cases;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import traceflow.Cases;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.input.toml.CaseFile;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Ranks that read cell data together get the values, warnings and errors that one rank gets. */
class CellDataRanksTest {
  private static final String CASE =
      """
      mesh.box = { size = [5, 4, 3], cells = [5, 4, 3], shape = "prism" }
      gravity = [0, 0, %s]
      fluids = { wetting = { density = 1000, viscosity = 1e-3 }, nonwetting = { density = 1000, viscosity = 1e-3 } }
      materials.rock = { porosity = 0.2, permeability = 1e-12, corey = { wetting = 2, nonwetting = 2 } }
      initial = { saturation = { file = "data", %s }, wetting_pressure = 1e5 }
      time = { end = 1, step = 1 }
      """;

  private static final double[] VALUES =
      IntStream.range(0, 60).mapToDouble(k -> k < 20 ? 0.5 : k / 100.0).toArray();

  @TempDir private Path folder;

  private static String lines(int from, String format) {
    return IntStream.range(from, 60)
        .mapToObj(k -> format.formatted(VALUES[k]))
        .collect(Collectors.joining());
  }

  private Path write(String keys) throws IOException {
    return Files.writeString(folder.resolve("case.toml"), CASE.formatted(1, keys));
  }

  /** What each rank makes of the case, which must be the same on all. */
  private static String outcome(Path file, int ranks) {
    List<String> outcomes =
        ThreadRanks.run(
            ranks,
            comm -> {
              try {
                Case definition = Case.of(comm, CaseFile.read(file));
                return definition.problem()
                    + " "
                    + definition.warnings()
                    + definition.active().fraction();
              } catch (BadInputException e) {
                return String.valueOf(e.getMessage());
              }
            });
    assertThat(outcomes).containsOnly(outcomes.get(0));
    return outcomes.get(0);
  }

  static Stream<Arguments> files() {
    String deck = "SWAT\n20*0.5\n" + lines(20, "%s -- one\n") + "/\n";
    return Stream.of(
        Arguments.of("keyword = 'SWAT'", deck + "7 8 /\n", "ends at its first slash"),
        Arguments.of("keyword = 'SWAT'", deck.replace('.', ',').replace('\n', '\r'), "[]"),
        Arguments.of(
            "keyword = 'SWAT'",
            deck.replace("0.4 ", "SKIP\n" + "x 9 /\n".repeat(40) + "ENDSKIP\n0.4 "),
            "data:23: the lines from SKIP"),
        Arguments.of("column = 1", lines(0, "%s\r\n"), "[]"),
        Arguments.of(
            "column = 'sw'",
            "note;sw\n" + lines(0, "\"two\n1;2\nlines\";%s\n").replace('.', ','),
            "data:2: a quote"));
  }

  @ParameterizedTest
  @MethodSource("files")
  void eachValueReachesItsCell(String keys, String data, String warning) throws IOException {
    Files.writeString(folder.resolve("data"), data);
    Path file = write(keys);

    assertThat(outcome(file, 7))
        .isEqualTo(outcome(file, 1))
        .contains(warning, Integer.toHexString(Arrays.hashCode(VALUES)));
    assertThat(Cases.run(Simulation.load(file).ranks(3), folder).field("saturation", 0))
        .containsExactly(
            IntStream.range(0, 120).mapToDouble(cell -> VALUES[cell / 2]).toArray(), within(1e-15));
  }

  @Test
  void flagsAndLayersFollowTheirCells() throws IOException {
    Files.writeString(
        folder.resolve("data"), "SWAT\n" + lines(0, "%s\n") + "/\nACTNUM\n45*1 15*0 /");
    Result result =
        Cases.run(
            Simulation.load(write("keyword = 'SWAT'")).set("gravity", "[0, 0, -1]").ranks(4),
            folder);

    assertThat(result.field("saturation", 0))
        .containsExactly(
            IntStream.range(0, 120)
                .map(cell -> (2 - cell / 40) * 20 + cell / 2 % 20)
                .filter(k -> k < 45)
                .mapToDouble(k -> VALUES[k])
                .toArray(),
            within(1e-15));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          keyword = 'SWAT' | SWAT~%s/   | 0.4~ | x~     | data:42: 'x' in SWAT is not a number
          keyword = 'SWAT' | SWAT~%s    | 0.4~ | 0.4~   | data:61: SWAT does not end with a slash
          keyword = 'SWAT' | SWAT~%s/   | 0.4~ | 0.4 /~ | has 41 values
          column = 'sw'    | sw~%s      | 0.5  | 0.5x   | data:52: column 1 is '0.5x'
          """)
  void anErrorHasTheSameLineOnAnyRanks(
      String keys, String form, String old, String replacement, String message) throws IOException {
    String data = lines(0, "%s~");
    int late = data.indexOf("0.3~");
    Files.writeString(
        folder.resolve("data"),
        form.formatted(data.substring(0, late) + data.substring(late).replace(old, replacement))
            .replace('~', '\n'));
    Path file = write(keys);

    assertThat(outcome(file, 5)).contains(message).isEqualTo(outcome(file, 1));
  }

  @Test
  void anErrorOnOneRankEndsAll() throws IOException {
    Files.writeString(folder.resolve("data"), lines(0, "%s\n"));
    CaseFile file = CaseFile.read(write("column = 1"));
    CaseFile broken = file.with("initial", "3", "test");

    assertThatThrownBy(
            () -> ThreadRanks.run(3, comm -> Case.of(comm, comm.rank() == 1 ? broken : file)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("initial must be a table");
  }

  @Test
  void aLongDatasetIsReadInSlabs() throws IOException {
    float[][][] values = new float[50][40][40];
    IntStream.range(0, 80_000).forEach(k -> values[k / 1600][k / 40 % 40][k % 40] = k / 131_072f);
    try (WritableHdfFile data = HdfFile.write(folder.resolve("data"))) {
      data.putDataset("sw", values);
    }
    Path file =
        Files.writeString(
            write("dataset = 'sw'"),
            CASE.formatted(1, "dataset = 'sw'")
                .replace("cells = [5, 4, 3]", "cells = [40, 40, 50]"));

    assertThat(outcome(file, 3))
        .contains(
            Integer.toHexString(
                Arrays.hashCode(
                    IntStream.range(0, 80_000).mapToDouble(k -> k / 131_072.0).toArray())));
  }
}
