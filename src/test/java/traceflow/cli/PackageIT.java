package traceflow.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.PublicApiTest;
import traceflow.Slow;
import traceflow.simulation.Result;

/** The archive, unpacked as a user would. */
@Slow
class PackageIT {
  @TempDir private static Path folder;
  private static Path home;

  @BeforeAll
  static void unpack() throws IOException {
    home = Files.createDirectory(folder.resolve("my tools"));
    String archive =
        Cases.names(Path.of("target")).stream()
            .filter(name -> name.endsWith(".tar.gz"))
            .findFirst()
            .orElseThrow();
    Command.run("tar", "-xzf", "target/" + archive, "-C", home.toString(), "--strip-components=1")
        .output();
  }

  /** This Java, and a newer one, if that is installed. */
  static Stream<Path> jdks() {
    Path all = Path.of("/usr/lib/jvm");
    return Stream.concat(
        Stream.of(Path.of(System.getProperty("java.home"))),
        Cases.names(all).stream()
            .filter(name -> name.matches("\\D+[2-9]\\d\\b.*"))
            .map(all::resolve)
            .filter(jdk -> Files.exists(jdk.resolve("bin/java")))
            .limit(1));
  }

  private static List<String> listing() throws IOException {
    try (Stream<Path> files = Files.walk(home)) {
      return files.map(file -> file + " " + file.toFile().lastModified()).toList();
    }
  }

  @ParameterizedTest
  @MethodSource("jdks")
  void itRunsFromAnyFolderAndWritesNothingToItsOwn(Path jdk) throws IOException {
    Path work = Files.createTempDirectory(folder, "my work");
    Files.createSymbolicLink(work.resolve("traceflow"), home.resolve("bin/traceflow"));
    List<String> before = listing();
    ProcessBuilder shell =
        new ProcessBuilder(
                "bash",
                "-c",
                "./traceflow init mcwhorter && ./traceflow run mcwhorter.toml --ranks 2 && ./traceflow report results/mcwhorter")
            .directory(work.toFile());
    shell
        .environment()
        .putAll(
            Map.of(
                "JAVA_HOME",
                jdk.toString(),
                "XDG_CACHE_HOME",
                folder.resolve("cache").toString(),
                "TRACEFLOW_OPTS",
                "-Duser.language=tr -Duser.country=TR"));
    Command run = Command.run(shell);
    assertThat(run.output()).contains("finished", "report.html");
    assertThat(run.err()).doesNotContainIgnoringCase("warn");
    assertThat(Result.open(work.resolve("results/mcwhorter")).figure("mass_error"))
        .isLessThan(1e-10);
    assertThat(listing()).isEqualTo(before);
  }

  @Test
  void itHasTheJavadocOfTheApiAndOfNothingElse() throws IOException {
    Path root = home.resolve("docs/api");
    assertThat(root.resolve("index.html")).exists();
    try (Stream<Path> files = Files.walk(root)) {
      assertThat(
              files
                  .map(file -> root.relativize(file).toString())
                  .filter(page -> page.matches("traceflow/(?!api/).*/[A-Z]\\w*\\.html"))
                  .map(page -> page.replace(".html", "").replace('/', '.')))
          .containsExactlyInAnyOrderElementsOf(PublicApiTest.documentedTypes());
    }
  }

  /** The manual's page, and a frozen copy of its programs, so that no edit can hide a break. */
  static Stream<Path> pagesWithPrograms() {
    return Stream.of(
        home.resolve("docs/java-api.md"),
        Path.of("src/test/resources/released/java-api-programs.md"));
  }

  /** The locale has decimal commas, since Traceflow must not depend on its caller's locale. */
  @ParameterizedTest
  @MethodSource("pagesWithPrograms")
  void theManualsJavaRunsAgainstTheJar(Path page) throws IOException {
    Path work = Files.createTempDirectory(folder, "java");
    Files.createSymbolicLink(work.resolve("examples"), home.resolve("examples"));
    String code =
        Pattern.compile("(?s)```java\n(.*?)```")
            .matcher(Files.readString(page))
            .results()
            .map(block -> block.group(1))
            .collect(Collectors.joining());
    String imports =
        Stream.of(
                "java.nio.file",
                "java.util",
                "traceflow.exact",
                "traceflow.model",
                "traceflow.physics",
                "traceflow.simulation")
            .map(name -> "import " + name + ".*;")
            .collect(Collectors.joining());
    Files.writeString(
        work.resolve("Manual.java"),
        imports + "class Manual { public static void main(String[] words) {" + code + "} }");
    Command.run(
            new ProcessBuilder(
                    Path.of(System.getProperty("java.home"), "bin/java").toString(),
                    "-Duser.language=de",
                    "-XX:TieredStopAtLevel=1",
                    "-cp",
                    home + "/traceflow.jar",
                    "Manual.java")
                .directory(work.toFile()))
        .output();
    assertThat(Result.open(work.resolve("results/from-java")).figure("cells")).isEqualTo(3936);
    assertThat(Result.open(work.resolve("results/heat")).field("temperature")[0])
        .isBetween(0.9, 1.0);
  }
}
