package traceflow.input.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.simulation.Result;

/** The strip, as Gmsh and VTK write it in each format and with each option, gives one result. */
class MeshFormatsTest {

  @TempDir private static Path folder;
  private static double[] expected;

  @BeforeAll
  static void runTheExample() {
    expected = sortedResult(Path.of("examples/strip.msh"));
  }

  private static Result run(Path mesh, String... overrides) {
    return Cases.run(
        Cases.with(
                Cases.mcWhorter(
                    "mesh.file=" + mesh.toAbsolutePath(),
                    "time={ end = 200, step = 50 }",
                    "solver.tolerance=1e-12"),
                overrides)
            .ranks(2),
        folder);
  }

  /** Files differ in the order of their cells. */
  private static double[] sortedResult(Path mesh, String... overrides) {
    return Arrays.stream(run(mesh, overrides).field("saturation")).sorted().toArray();
  }

  private static Path gmsh(String geometry, String options) throws IOException {
    Optionals.requireCommand("gmsh", "gmsh");
    Path own = Files.createTempDirectory(folder, "gmsh");
    List<String> words =
        new ArrayList<>(
            List.of(
                "gmsh",
                "" + Files.writeString(own.resolve("in.geo"), geometry),
                "-o",
                "" + own.resolve("out.msh")));
    words.addAll(List.of(options.split(" ")));
    Command.run(new ProcessBuilder(words)).output();
    return own.resolve("out.msh");
  }

  private static String strip() throws IOException {
    return Files.readString(Path.of("examples/strip.geo"));
  }

  private static String remarks(Path mesh) {
    MeshFile file = MeshFile.at(mesh, "test");
    file.outline(ThreadRanks.alone());
    return String.join("\n", file.notes());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      -format msh22 |
      -format msh22 -bin |
      -format msh22 -save_parametric |
      -format msh22 -bin -part 3 -part_ghosts |
      -format msh22 -order 2 | Physical Surface("all") = {1}; Physical Curve("rim") = {1:4};
      -format msh22 -bin | Physical Surface("all") = {1}; Mesh.FirstNodeTag = 1000; ReverseMesh Surface{1};
      -format msh3 -save_parametric -part 2 |
      -format msh3 -bin |
      -format msh40 -save_parametric -part 3 |
      -format msh41 -bin -part 4 -part_ghosts |
      -format msh41 -save_all | Point(9) = {5, 5, 5};
      -format msh41 -bin -order 3 | Physical Surface("all") = {1};
      """)
  void gmshsOptions(String options, String more) throws IOException {
    Path mesh = gmsh(strip() + Objects.requireNonNullElse(more, "") + "\n", "-2 " + options);
    assertThat(sortedResult(mesh)).containsExactly(expected, within(1e-9));
    assertThat(remarks(mesh).contains("only their corners")).isEqualTo(options.contains("-order"));
  }

  @Test
  void gzipMillimetresAndWideText() throws IOException {
    Path packed = folder.resolve("strip.msh.gz");
    try (OutputStream stream = new GZIPOutputStream(Files.newOutputStream(packed))) {
      stream.write(
          Files.readString(gmsh(strip() + "Mesh.ScalingFactor = 1000;\n", "-2"))
              .getBytes(StandardCharsets.UTF_16));
    }
    assertThat(sortedResult(packed, "mesh.scale=mm")).containsExactly(expected, within(1e-9));
    Files.write(packed, Arrays.copyOf(Files.readAllBytes(packed), 2000));
    assertThatThrownBy(() -> run(packed)).hasMessageContaining("cut off");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "ISO-8859-1"})
  void namesWithBlanksAndAccents(String charset) throws IOException {
    Path mesh =
        Files.writeString(
            folder.resolve("named.msh"),
            Files.readString(Path.of("examples/strip.msh")).replace("inlet", "entrée à gauche"),
            Charset.forName(charset));
    assertThat(sortedResult(mesh, inlet("'entrée à gauche'")))
        .containsExactly(expected, within(1e-9));
  }

  private static String inlet(String name) {
    return "boundaries={ " + name + " = { saturation = 0.6, nonwetting_pressure = 1e5 } }";
  }

  @Test
  void groupsWithNumbersOnlyOrNone() throws IOException {
    Path numbered = gmsh(strip().replace("\"inlet\"", "71").replace("\"sand\"", "5"), "-2");
    assertThat(sortedResult(numbered, inlet("71"), "materials.sand.where=1"))
        .containsExactly(expected, within(1e-9));
    assertThat(sortedResult(gmsh(strip().replaceAll("Physical.*", ""), "-2"), inlet("ymin")))
        .containsExactly(expected, within(1e-9));
  }

  /**
   * Version 2.0 names its groups without a dimension; this one also has shuffled, sparse node
   * numbers.
   */
  @Test
  void version20() throws IOException {
    String[] parts =
        Files.readString(gmsh(strip(), "-2 -format msh22")).split("(?=\\$Nodes)|(?=\\$Elements)");
    UnaryOperator<String> renumbered = word -> "" + Integer.parseInt(word) * 7919 % 100_003;
    Path mesh =
        Files.writeString(
            folder.resolve("old.msh"),
            parts[0].replace("2.2", "2").replaceAll("(?m)^\\d (\\d \")", "$1")
                + Pattern.compile("(?m)^\\d+(?= )")
                    .matcher(parts[1])
                    .replaceAll(node -> renumbered.apply(node.group()))
                + Pattern.compile("(?m)^((?:\\d+ ){5})(.*)")
                    .matcher(parts[2])
                    .replaceAll(
                        row ->
                            row.group(1)
                                + Stream.of(row.group(2).split(" "))
                                    .map(renumbered)
                                    .collect(Collectors.joining(" "))));
    assertThat(sortedResult(mesh)).containsExactly(expected, within(1e-9));
  }

  /**
   * With gravity, a tensor, a formula and a well, it gives what the same mesh gives in the x-y
   * plane.
   */
  @ParameterizedTest
  @CsvSource({"coupled, 0", "sequential, 1", "dg, 0", "dg, 1"})
  void aMeshInTheXzPlane(String scheme, int recombine) throws IOException {
    Path level = gmsh(strip() + "Mesh.RecombineAll = " + recombine + ";\n", "-2 -format msh22");
    String[] parts = Files.readString(level).split("(?=\\$Nodes)|(?=\\$Elements)");
    Path upright =
        Files.writeString(
            folder.resolve("xz.msh"),
            parts[0] + parts[1].replaceAll("(?m)^(\\S+ \\S+) (\\S+) 0$", "$1 3 $2") + parts[2]);
    String source =
        scheme.equals("dg")
            ? "sources.W={ at = %s, wetting_rate = 1e-7 }"
            : "wells.W={ from = %s, radius = 1e-3, inject = 'wetting', rate = 1e-7 }";
    Result flat =
        run(
            level,
            "scheme.name=" + scheme,
            "gravity=[1, -9]",
            source.formatted("[0.1, 0.3]"),
            "parallel.partition=rectangles",
            "materials.sand.permeability=[['1e-13 * (3 + y)', 1e-13], [1e-13, 2e-13]]");
    Result turned =
        run(
            upright,
            "scheme.name=" + scheme,
            "gravity=[1, 0, -9]",
            source.formatted("[0.1, 3, 0.3]"),
            "parallel.partition=rectangles",
            "materials.sand.permeability=[['1e-13 * (3 + z)', 0, 1e-13], [0, 7e-13, 0], [1e-13, 0, 2e-13]]");
    assertThat(turned.field("saturation")).containsExactly(flat.field("saturation"), within(1e-8));
    assertThat(turned.field("wetting_velocity")[2])
        .isCloseTo(flat.field("wetting_velocity")[1], withinPercentage(1e-3));
    assertThat(turned.cellCenters())
        .startsWith(new double[] {flat.cellCenters()[0], 3, flat.cellCenters()[1]}, within(1e-12));
    assertThatThrownBy(() -> run(upright, "gravity=[0, -9.81]"))
        .hasMessageContaining("spans x-z; for an upright mesh write [0, 0, -9.81]");
    assertThatThrownBy(() -> run(upright, "probes.p.at=[0.1, 0.3]"))
        .hasMessageContaining("has 2 coordinates");
  }

  @Test
  void vtuInEachEncodingOfVtk() throws IOException {
    String python = Optionals.requirePythonModule("paraview", "python3-paraview");
    Path own = Files.createTempDirectory(folder, "vtu");
    Command.run(
            python,
            "src/test/resources/traceflow/input/write_vtu.py",
            "" + gmsh(strip(), "-2 -format vtk"),
            "" + own)
        .output();
    assertThat(Cases.names(own)).hasSize(14);
    for (String name : Cases.names(own)) {
      assertThat(sortedResult(own.resolve(name), inlet("1"), "materials.sand.where=1"))
          .as(name)
          .containsExactly(expected, within(1e-9));
      byte[] bytes = Files.readAllBytes(own.resolve(name));
      for (int length = 0; length < bytes.length - 100; length += 211) {
        MeshFile cut = MeshFile.of(name, Arrays.copyOf(bytes, length));
        assertThatThrownBy(() -> cut.outline(ThreadRanks.alone()))
            .isInstanceOf(BadInputException.class);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Rectangle(2) = {1, 0, 0, 1, 1}; | -2 | the nodes are duplicated at (1,
      Rectangle(2) = {1, 0, 0, 1, 1}; Transfinite Curve{8} = 2; | -2 | there is a hanging node near (1,
      Rectangle(2) = {2, 0, 0, 1, 1}; | -2 | falls into pieces
      Physical Curve("rim") = {1:4}; | -2 | put the surfaces in a physical group too
      Box(1) = {0, 0, 1, 1, 1, 1}; Box(2) = {1, 0, 1, 1, 0.7, 0.6}; | -3 | there is a hanging node near (1,
      """)
  void defectsSayWhereAndHowToMendThem(String geometry, String options, String message)
      throws IOException {
    Path mesh =
        gmsh(
            "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 1, 1};" + geometry + "\n",
            options);
    assertThatThrownBy(() -> run(mesh))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith(mesh + ":")
        .hasMessageContaining(message);
  }

  @Test
  void aCurvedBorderThatWasMeshedTwiceGetsANote() throws IOException {
    String geometry =
"""
Geometry.AutoCoherence = 0;
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {2, 1, 0};
Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0}; Point(7) = {1, 0.2, 0}; Point(8) = {0.7, 0.6, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6};
Line(6) = {6, 1}; Line(7) = {2, 7}; Circle(8) = {7, 8, 5}; Circle(9) = {7, 8, 5};
Transfinite Curve{8} = 11; Transfinite Curve{9} = 21;
Curve Loop(1) = {1, 7, 8, 5, 6}; Curve Loop(2) = {2, 3, 4, -9, -7};
Plane Surface(1) = {1}; Plane Surface(2) = {2};
""";
    assertThat(remarks(gmsh(geometry, "-2"))).contains("across a thin gap near (1.");
    assertThat(remarks(gmsh(geometry.replace("-9", "-8"), "-2"))).doesNotContain("gap");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      Physical Curve("crack") = {20}; Curve{20} In Surface{1}; | -2 | barriers: group 'crack' (2 faces, 0.5 m)
      Physical Curve(9) = {20}; Curve{20} In Surface{1}; | -2 -format msh22 -bin | barriers: group '9' (2 faces, 0.5 m)
      Curve{20} In Surface{1}; | -2 -save_all | barriers: those in no group (2 faces, 0.5 m)
      Physical Curve("crack") = {20}; | -2 | faces of cells are passed over: group 'crack' (2 elements, 0.5 m)
      Physical Point("well") = {20}; Point{20} In Surface{1}; | -2 | boundaries: group 'well' (1 point)
      Periodic Curve{2} = {4} Translate{1, 0, 0}; | -2 | $Periodic is not applied
      Rectangle(2) = {2, 0, 0, 1, 1}; | -2 | no physical group holds 1 of its geometry's surfaces
      Box(1) = {0, 0, 1, 1, 1, 1}; Physical Volume("rock") = {1}; | -3 | faces of cells are passed over: group 'top' (
      Box(1) = {0, 0, 1, 1, 1, 1}; Physical Volume("rock") = {1}; | -3 | elements, 1 m2)
      Box(1) = {0, 0, 1, 1, 1, 1}; Physical Volume("rock") = {1}; Physical Curve("well") = {20}; | -3 | boundaries: group 'well' (2 segments, 0.5 m)
      Box(1) = {0, 0, 1, 1, 1, 1}; Physical Volume("rock") = {1}; | -2 -format msh22 | its geometry has volumes, but only surfaces have cells
      """)
  void whatIsPassedOverGetsANote(String more, String options, String note) throws IOException {
    String square =
        """
        SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Physical Surface("top") = {1};
        Point(20) = {0.25, 0.5, 0}; Point(21) = {0.75, 0.5, 0}; Line(20) = {20, 21};
        Transfinite Curve{20} = 3; Mesh.CharacteristicLengthMin = 0.25;
        """;
    assertThat(remarks(gmsh(square + more + "\n", options))).contains(note);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-save_all",
        "-part 3 -part_ghosts",
        "-format msh40 -part 3",
        "-format msh22 -part 3 -part_ghosts"
      })
  void aWholeMeshWithNothingElseGetsNoNote(String options) throws IOException {
    assertThat(remarks(gmsh(strip(), "-2 " + options))).isEmpty();
    String cube =
        "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 1, 1}; Physical Volume(1) = {1}; Physical Surface(2) = {1};\n";
    assertThat(remarks(gmsh(cube, "-3 " + options))).isEmpty();
  }

  @Test
  void onePartitionInVersion2() throws IOException {
    Path plain = gmsh(strip(), "-2 -format msh22 -part 2 -part_split");
    assertThat(remarks(plain.resolveSibling("out_1.msh")))
        .contains("all its elements are in partition 1");
    Path ghosted = gmsh(strip(), "-2 -format msh22 -bin -part 2 -part_split -part_ghosts");
    for (Path part :
        List.of(plain.resolveSibling("out_2.msh"), ghosted.resolveSibling("out_1.msh"))) {
      assertThatThrownBy(() -> remarks(part))
          .hasMessageContaining("only one of 2 or more partitions");
    }
  }

  @Test
  void filesThatHaveLostAPartSaySo() throws IOException {
    Path part = gmsh(strip(), "-2 -part 2 -part_split").resolveSibling("out_1.msh");
    assertThatThrownBy(() -> run(part)).hasMessageContaining("only one of 2 partitions");
    Path all = gmsh(strip(), "-2 -format msh22 -save_all");
    assertThatThrownBy(() -> run(all)).hasMessageContaining("Mesh.SaveAll");
    assertThat(remarks(gmsh(strip().replaceAll("Physical (Surface|Curve.\"[wf]).*", ""), "-2")))
        .contains("only curves have cells");
  }
}
