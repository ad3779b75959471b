package traceflow.input.cases;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.deck.Deck;
import traceflow.mesh.Box;
import traceflow.model.CompositionalModel;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

@Slow
class ExamplesTest {
  @TempDir private Path folder;

  static List<String> names() {
    return Examples.names();
  }

  @Test
  void theJarCarriesEveryExample() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("examples"))) {
      assertThat(
              files
                  .map(Path::toString)
                  .filter(
                      name ->
                          name.matches(".*\\.(toml|DATA)")
                              && !name.matches(".*/(results|fluids)/.*")))
          .containsExactlyInAnyOrderElementsOf(
              names().stream()
                  .map(
                      name ->
                          "examples/"
                              + name
                              + (Deck.isDeck(Examples.caseFile(name)) ? ".DATA" : ".toml"))
                  .toList());
    }
  }

  @ParameterizedTest
  @MethodSource("names")
  void initWritesAllThatEachNeeds(String name) throws IOException {
    for (Path file : Examples.files(name)) {
      Path copy = folder.resolve(Examples.caseFile(name).getParent().relativize(file).toString());
      Files.createDirectories(copy.getParent());
      Files.copy(file, copy);
    }
    Case copied =
        new CaseReference(
                folder.resolve(Examples.caseFile(name).getFileName().toString()), List.of())
            .read();
    assertThat(copied.mesh().outline(ThreadRanks.alone()).cellCount()).isPositive();
  }

  @ParameterizedTest
  @MethodSource("names")
  void eachRunsToItsEndOnACoarseMesh(String name) {
    Case definition = new CaseReference(Examples.caseFile(name), List.of()).read();
    assertThat(definition.warnings()).isEmpty();
    Simulation example = Simulation.load(Examples.caseFile(name)).ranks(2);
    Result result =
        Cases.run(
            definition.mesh() instanceof Box box
                ? example.set(
                    "mesh.box.cells", Arrays.stream(box.cells()).map(n -> (n + 2) / 3).toArray())
                : example,
            folder);
    assertThat(result.summary())
        .containsEntry("status", "finished")
        .containsEntry("time", definition.numerics().time().end());
    assertThat((Double) result.summary().getOrDefault("mass_error", 0.0)).isLessThan(1e-10);
    if (definition.model() instanceof CompositionalModel mixture) {
      Cases.assertComponentsKept(result, mixture.names());
    }
    assertThat(result.folder().resolve("report.html")).isNotEmptyFile();
  }
}
