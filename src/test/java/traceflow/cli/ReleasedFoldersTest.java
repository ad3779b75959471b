package traceflow.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.jhdf.HdfFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import traceflow.Cases;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Result folders of format version 1, one for each scheme, which every release must resume. */
class ReleasedFoldersTest {
  private static final Path RELEASED = Path.of("src/test/resources/released");

  /** Relative to the largest value of a field. The cases' solver tolerances are 1e-10 and 1e-11. */
  private static final double TOLERANCE = 1e-7;

  @TempDir private Path temporary;

  static List<String> names() {
    return List.of("coupled", "dg", "sequential", "impec", "implicit", "equations");
  }

  private Path copyOf(String name) throws IOException {
    Path source = RELEASED.resolve(name);
    Path copy = Files.createTempDirectory(temporary, name).resolve("results");
    try (Stream<Path> files = Files.walk(source)) {
      for (Path file : files.toList()) {
        Files.copy(file, copy.resolve(source.relativize(file)));
      }
    }
    return copy;
  }

  @ParameterizedTest
  @MethodSource("names")
  void itOpensAndGetsAReport(String name) throws IOException {
    Path folder = copyOf(name);
    Result stored = Result.open(folder);
    assertThat(stored.summary()).containsEntry("status", "finished");
    assertThat(stored.times()).containsExactly(0, stored.figure("time"));
    int cells = (int) stored.figure("cells");
    assertThat(stored.cellVolumes()).hasSize(cells);
    assertThat(stored.cellCenters()).hasSize(3 * cells);
    try (HdfFile snapshot = new HdfFile(folder.resolve("snapshots/000001.h5"))) {
      assertThat(snapshot.getChildren().keySet())
          .isNotEmpty()
          .allSatisfy(field -> assertThat(stored.field(field)).isEqualTo(read(snapshot, field)));
    }

    MainTest.traceflow("report", folder.toString()).output();
    assertThat(folder.resolve("report.html")).content().contains("\"levels\":", "\"step_size\"");
  }

  @ParameterizedTest
  @MethodSource("names")
  void itResumesFromTheOriginalCaseAndFromItsOwn(String name) throws IOException {
    Path original = RELEASED.resolve(name + ".toml");
    double end = 2 * Result.open(RELEASED.resolve(name)).figure("time");
    Simulation anew = Simulation.load(original).set("time.end", end);
    // A stored run keeps the flux that it began with.
    Result unbroken =
        Cases.run(
            name.equals("implicit") ? anew.set("scheme.upwinding", "label_free") : anew, temporary);

    // The folders were written on two ranks, so the second run also changes the partition.
    Path first = copyOf(name);
    MainTest.traceflow(
            "run",
            original.toString(),
            "--out=" + first,
            "--resume",
            "--set=time.end=" + end,
            "--ranks=2")
        .output();
    Path second = copyOf(name);
    MainTest.traceflow(
            "run", second.resolve("case.toml").toString(), "--resume", "--set=time.end=" + end)
        .output();

    for (Path folder : List.of(first, second)) {
      Result resumed = Result.open(folder);
      assertThat(resumed.summary()).containsEntry("status", "finished");
      assertThat(resumed.figure("first_step")).isEqualTo(40);
      assertThat(resumed.times()).containsExactly(0, end / 2, end);
      assertReleasedEndState(name, resumed);
      assertHistoryContinues(name, resumed, unbroken);
    }
  }

  private static double[] read(HdfFile file, String field) {
    return (double[]) file.getDatasetByPath(field).getDataFlat();
  }

  private static double largest(double[] values) {
    return Arrays.stream(values).map(Math::abs).max().orElseThrow();
  }

  private static void assertReleasedEndState(String name, Result resumed) {
    try (HdfFile end = new HdfFile(RELEASED.resolve(name + "-end.h5"))) {
      assertThat(end.getChildren()).isNotEmpty();
      for (String field : end.getChildren().keySet()) {
        double[] expected = read(end, field);
        assertThat(resumed.field(field))
            .as(field)
            .containsExactly(expected, within(TOLERANCE * largest(expected)));
      }
    }
  }

  private static void assertHistoryContinues(String name, Result resumed, Result unbroken)
      throws IOException {
    List<String> stored = Files.readAllLines(RELEASED.resolve(name).resolve("history.csv"));
    List<String> columns = List.of(stored.get(0).split(","));
    assertThat(Files.readAllLines(resumed.folder().resolve("history.csv")))
        .startsWith(stored.toArray(String[]::new))
        .allSatisfy(row -> assertThat(row.split(",")).hasSameSizeAs(columns));

    for (String column : columns) {
      // Iteration counts depend on the partition, and the version on the release.
      if (!column.equals("iterations") && !column.equals("format_version")) {
        double scale =
            columns.stream()
                .filter(other -> quantityOf(other).equals(quantityOf(column)))
                .mapToDouble(other -> largest(Cases.history(unbroken, other)))
                .max()
                .orElseThrow();
        assertThat(Cases.history(resumed, column))
            .as(column)
            .containsExactly(Cases.history(unbroken, column), within(TOLERANCE * scale));
      }
    }
  }

  /**
   * Groups the history columns that have the same unit and share a scale, because a total that is
   * zero apart from rounding error has no scale of its own.
   */
  private static String quantityOf(String column) {
    return column
        .replaceFirst(":.*", "")
        .replaceFirst("^(non)?wetting_", "")
        .replaceFirst("^(mass|moles|inflow|source|from_wells)$", "amount")
        .replaceFirst("^(injected|produced)$", "volume");
  }
}
