package traceflow.input.cases;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.tomlj.Toml;
import org.tomlj.TomlTable;
import traceflow.Cases;
import traceflow.comm.halo.ExchangeMode;
import traceflow.discretization.MobilityWeighting;
import traceflow.discretization.dg.Reconstruction;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.failure.EnumNames;
import traceflow.input.text.Notation;
import traceflow.input.toml.CaseFile;
import traceflow.linalg.solver.SolverSettings;
import traceflow.mesh.CellShape;
import traceflow.model.TimeTable;
import traceflow.partition.PartitionSettings;
import traceflow.scheme.catalog.Schemes;

/** Keeps the case file's reference in step with the code that reads it. */
class ReferenceTest {
  private static Stream<String> groups(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1));
  }

  private static String reference() throws IOException {
    return Files.readString(Path.of("docs/case-file.md"));
  }

  /** Every list of keys that a reader allows. */
  private static Set<String> keysInTheCode() throws IOException {
    Set<String> keys =
        new TreeSet<>(
            List.of(FormulaModelReader.UNKNOWNS, "wetting_pressure", "nonwetting_pressure"));
    List<Path> sources;
    try (Stream<Path> files = Files.walk(Path.of("src/main/java/traceflow/input"))) {
      sources =
          files
              .filter(Files::isRegularFile)
              .filter(file -> !file.endsWith("SiteFile.java"))
              .toList();
    }
    for (Path source : sources) {
      groups(
              "(?:\\.allow|KEYS =\\s+List\\.of|table,\\s+List\\.of|\\? List\\.of)\\(([^;]*?\\)(?:, \\d, \"\\w+\")?)",
              Files.readString(source))
          .flatMap(list -> groups("\"(\\w+)\"", list))
          .forEach(keys::add);
    }

    return keys;
  }

  @Test
  void everyKeyIsInTheReference() throws IOException {
    assertThat(groups("`([^`\n]+)`", reference()).flatMap(code -> groups("(\\w+)", code)))
        .containsAll(keysInTheCode());
    assertThat(keysInTheCode()).hasSizeGreaterThan(100);
  }

  @Test
  void everyKeyOfTheReferenceIsRead() throws IOException {
    Stream<String> listed =
        groups("(?m)^\\| Keys? \\|.*\n((?:\\|.*\n)+)", reference())
            .flatMap(table -> groups("(?m)^\\|([^|]+)", table))
            .flatMap(cell -> groups("`([\\w.]+)", cell))
            .flatMap(key -> groups("([a-z_]+)", key));
    assertThat(keysInTheCode()).containsAll(listed.toList());
  }

  @Test
  void statedDefaultsAreThoseThatARunTakes() throws IOException {
    TomlTable asRun = Toml.parse(Case.of(CaseFile.read(Cases.MCWHORTER)).asRun());
    List<MatchResult> rows =
        Pattern.compile("(?m)^\\| `(\\w+\\.\\w+)` \\| (?:([\\d.]+)|`\"?(\\w+|30 min)\"?`)[ ;](?!/)")
            .matcher(reference())
            .results()
            .toList();
    assertThat(rows)
        .hasSizeGreaterThan(12)
        .allSatisfy(
            row ->
                assertThat(String.valueOf(asRun.get(row.group(1))))
                    .as(row.group(1))
                    .isEqualTo(Objects.requireNonNullElse(row.group(2), row.group(3))));
  }

  @Test
  void everyChoiceIsInTheReference() throws IOException {
    Stream<String> choices =
        Stream.of(
                MobilityWeighting.class,
                Reconstruction.class,
                Quadrature.class,
                SolverSettings.Method.class,
                SolverSettings.Preconditioning.class,
                SolverSettings.Factorization.class,
                PartitionSettings.Method.class,
                ExchangeMode.class,
                CellShape.class,
                Notation.class,
                TimeTable.Interpolation.class)
            .flatMap(type -> Stream.of(type.getEnumConstants()))
            .map(EnumNames::of);
    assertThat(groups("`([^`\n]+)`", reference()).flatMap(code -> groups("(\\w+)", code)))
        .containsAll(choices.toList())
        .containsAll(Schemes.names());
  }
}
