package traceflow.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.assertj.core.api.ThrowingConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.Slow;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.input.cases.Examples;
import traceflow.input.mesh.MeshFile;
import traceflow.input.mesh.MeshRanksTest;
import traceflow.input.text.Decoding;
import traceflow.input.text.Quantity;
import traceflow.input.toml.CaseFile;
import traceflow.input.toml.Value;
import traceflow.mesh.PolytopeMesh;
import traceflow.model.Range;
import traceflow.simulation.RankRun;

/**
 * Seeded damage to good files gives a result or a message: never a crash, a hang or runaway memory.
 * {@code -Dtraceflow.fuzz=N} tries N times as many.
 */
class FuzzTest {
  private static final int EFFORT = Integer.getInteger("traceflow.fuzz", 1);
  private static final long MAX_ALLOCATED = 200_000_000;

  /** One in this many damaged meshes is also read on several ranks. */
  private static final int COMPARED = EFFORT > 1 ? 1 : 10;

  private static final List<String> WORDS =
      List.of(
          "-1",
          "0",
          "2147483647",
          "99999999999999999999",
          "1e308",
          "1e-320",
          "NaN",
          "nan",
          "inf",
          "1,5",
          "*",
          "/",
          "\"",
          "'''",
          "\n",
          "[",
          "]",
          "{",
          "}",
          "(",
          "=",
          ";",
          "--",
          "$Nodes",
          "<",
          "&",
          "\0",
          "\u00ff",
          "[]",
          "{}",
          "true",
          "\"x\"",
          "\"t\"",
          "1979-05-27",
          "9".repeat(400));

  @TempDir private Path folder;

  private static byte[] damaged(byte[] good, Random random) {
    StringBuilder text = new StringBuilder(new String(good, StandardCharsets.ISO_8859_1));
    for (int left = 1 + random.nextInt(3); left > 0 && text.length() > 0; left--) {
      int from = random.nextInt(text.length());
      int to = Math.min(text.length(), from + 1 + random.nextInt(random.nextBoolean() ? 4 : 60));
      Matcher word = Pattern.compile("\"[^\"\n]*\"|[-\\w.]+").matcher(text);
      switch (random.nextInt(7)) {
        case 0 -> text.setCharAt(from, (char) random.nextInt(256));
        case 1 -> text.delete(from, random.nextInt(8) == 0 ? text.length() : to);
        case 2 ->
            text.insert(from, text.substring(from, to).repeat(random.nextInt(8) == 0 ? 500 : 1));
        case 3 -> text.insert(from, WORDS.get(random.nextInt(WORDS.size())));
        default -> {
          if (word.find(from)) {
            text.replace(
                word.start(),
                word.end(),
                random.nextInt(3) == 0
                    ? "" + random.nextInt(12)
                    : WORDS.get(random.nextInt(WORDS.size())));
          }
        }
      }
    }
    return text.toString().getBytes(StandardCharsets.ISO_8859_1);
  }

  private static void fuzz(byte[] good, int mutations, ThrowingConsumer<byte[]> parser) {
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    parser.accept(good);
    int refused = 0;
    for (int seed = 0; seed < mutations * EFFORT; seed++) {
      byte[] input = damaged(good, new Random(new SplittableRandom(seed).nextLong()));
      long before = threads.getCurrentThreadAllocatedBytes();
      Throwable thrown = catchThrowable(() -> parser.accept(input));
      if (thrown != null && !(thrown instanceof BadInputException)) {
        throw new AssertionError("seed " + seed, thrown);
      }
      refused += thrown == null ? 0 : 1;
      assertThat(threads.getCurrentThreadAllocatedBytes() - before)
          .as("bytes allocated, seed " + seed)
          .isLessThan(MAX_ALLOCATED);
    }
    assertThat(refused).isPositive();
  }

  /** A hang fails the test, in place of stalling the build. */
  private static void limited(Executable test) {
    assertTimeoutPreemptively(Duration.ofMinutes(2L * EFFORT), test);
  }

  private Path coarseMesh(String options) {
    Optionals.requireCommand("gmsh", "gmsh");
    Path file = folder.resolve("coarse");
    Command.run(("gmsh -2 examples/strip.geo -clscale 6 " + options + " -o " + file).split(" "))
        .output();
    return file;
  }

  private static void fuzzMesh(Path file) {
    limited(
        () ->
            fuzz(
                Files.readAllBytes(file),
                400,
                bytes -> {
                  if (Arrays.hashCode(bytes) % COMPARED == 0) {
                    assertThat(MeshRanksTest.listing(MeshFile.of("mesh", bytes), 3))
                        .isEqualTo(MeshRanksTest.listing(MeshFile.of("mesh", bytes), 1));
                  }
                  MeshFile.of("mesh", bytes).outline(ThreadRanks.alone());
                }));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"msh22", "msh22 -bin", "msh3", "msh40", "msh41 -part 2", "msh41 -bin -order 2"})
  void gmsh(String format) {
    fuzzMesh(coarseMesh("-format " + format));
  }

  @Test
  void vtu() throws IOException {
    String python = Optionals.requirePythonModule("paraview", "python3-paraview");
    Path own = Files.createDirectory(folder.resolve("vtu"));
    Command.run(
            python,
            "src/test/resources/traceflow/input/write_vtu.py",
            "" + coarseMesh("-format vtk"),
            "" + own)
        .output();
    Stream.of("Ascii-0-None-32", "Binary-0-ZLib-32", "Appended-0-None-64", "Appended-0-ZLib-32")
        .forEach(name -> fuzzMesh(own.resolve(name + ".vtu")));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void vtuPolyhedra(boolean isVtk94) throws IOException {
    fuzzMesh(
        Files.writeString(
            folder.resolve("polyhedra.vtu"), PolytopeMesh.text("polyhedra", isVtk94)));
  }

  @Test
  void aFileThatUnpacksWithoutEndIsRefused() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream stream = new GZIPOutputStream(packed)) {
      stream.write(new byte[20_000_000]);
    }
    assertThatThrownBy(() -> MeshFile.of("mesh", packed.toByteArray()).outline(ThreadRanks.alone()))
        .hasMessageContaining("unpacks to over");
  }

  @Test
  void formulas() {
    byte[] good =
        "if(0.6 < y < 0.9 and not x >= 2, -1.5e-3 * exp(noise(x, y, z, 1))^2, floor(t / 3) + min(x, .5))"
            .getBytes(StandardCharsets.UTF_8);
    limited(
        () ->
            fuzz(
                good,
                3000,
                bytes ->
                    new Value(Decoding.of(bytes).text(), "formula")
                        .field(Quantity.ANY, Range.ANY)
                        .formula()
                        .nextChange(0, 10)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      keyword = 'PORO' | -- six cells\\nPORO\\n2*0.1 3D-1\\n0.4 0.5 .6 /\\nACTNUM\\n5*1 0 /\\n
      column = 'phi' | Rock\\nid;"phi"\\n1;0,1\\n2;0,2\\n3;0,3\\n4;0,4\\n5;0,5\\n6;0,6\\n
      """)
  void propertyFiles(String key, String text) {
    CaseFile file =
        CaseFile.read(Path.of("examples/five-spot.toml"))
            .withOverrides(
                List.of(
                    "mesh.box.cells=[3, 1, 2]",
                    "materials.rock.porosity={ file = '"
                        + folder.resolve("rock")
                        + "', "
                        + key
                        + " }"));
    limited(
        () ->
            fuzz(
                text.replace("\\n", "\n").getBytes(StandardCharsets.UTF_8),
                400,
                bytes -> {
                  Files.write(folder.resolve("rock"), bytes);
                  Case.of(file);
                }));
  }

  @ParameterizedTest
  @ValueSource(strings = {"faulted.DATA", "faulted.grdecl"})
  @Slow
  void decks(String name) throws IOException {
    for (Path file : Examples.files("faulted")) {
      Files.copy(file, folder.resolve(file.getFileName().toString()));
    }
    byte[] good =
        Files.readString(folder.resolve(name))
            .replaceAll("--.*", "")
            .getBytes(StandardCharsets.UTF_8);
    limited(
        () ->
            fuzz(
                good,
                200,
                bytes -> {
                  Files.write(folder.resolve(name), bytes);
                  new RankRun(
                      ThreadRanks.alone(),
                      new CaseReference(folder.resolve("faulted.DATA"), List.of()).read());
                }));
  }

  @ParameterizedTest
  @ValueSource(strings = {"five-spot", "lens", "darcy"})
  void cases(String example) {
    byte[] good = Examples.text(example).replaceAll("#.*", "").getBytes(StandardCharsets.UTF_8);
    limited(
        () ->
            fuzz(
                good,
                200,
                bytes -> Case.of(CaseFile.parse(Decoding.of(bytes).text(), "case", folder))));
  }
}
