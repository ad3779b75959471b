package traceflow.mesh;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.mesh.MeshFile;

/**
 * A random mesh of layers, which may be flat, dip, lean and thicken. It is the image of the unit
 * square or cube, whose last axis points up and whose bottom rises with x.
 */
public final class LayeredMesh {
  /** The kinds of {@link DistortedMesh} and {@link PolytopeMesh}, and the segment. */
  public static final List<String> KINDS =
      List.of(
          "triangle",
          "quadrilateral",
          "flat",
          "polygons",
          "tetrahedron",
          "hexahedron",
          "prism",
          "pyramid",
          "mixed",
          "prisms",
          "polyhedra",
          "segment");

  private static final List<String> POLYTOPES = List.of("polygons", "prisms", "polyhedra");

  private final String kind;
  private final int[] counts;
  private final int up;

  /** The thickness of a layer at x = 0, in m, and a brick's width over that. */
  private final double thickness;

  private final double aspectRatio;

  /** The tangents of the layers' dip and of the columns' lean. */
  private final double dip;

  private final double lean;

  /** The fraction by which the layers thicken from one end to the other. */
  private final double wedge;

  /** How far the inner vertices move at random, in bricks. */
  private final double shift;

  private final long seed;

  public LayeredMesh(String kind, Random random) {
    this.kind = kind;
    counts = counts(kind, random);
    up = counts.length - 1;
    thickness = (up == 0 ? 0.02 : 0.2) * Math.pow(10, random.nextDouble());
    aspectRatio = Math.pow(100, Math.min(1, 1.15 * random.nextDouble()));
    boolean isBox = up == 0 || (!isPolytopes() && random.nextInt(4) == 0);
    // The layers rise by at most ten times their whole thickness.
    double steepest = Math.min(0.5, 10.0 * counts[up] / (aspectRatio * counts[0]));
    dip = isBox || random.nextInt(4) == 0 ? 0 : random.nextDouble(steepest);
    lean = isBox || random.nextBoolean() ? 0 : random.nextDouble(-0.6, 0.6);
    wedge = isBox || random.nextBoolean() ? 0 : random.nextDouble(0.5);
    shift = isBox || random.nextBoolean() ? 0 : up == 1 ? 0.15 : 0.08;
    seed = random.nextLong();
  }

  /** The bricks along each axis, for 50 to 600 cells in an even number of layers. */
  private static int[] counts(String kind, Random random) {
    int layers = 2 * random.nextInt(3, 5);
    return switch (kind) {
      case "segment" -> new int[] {2 * random.nextInt(25, 75)};
      case "triangle", "quadrilateral", "flat" -> new int[] {random.nextInt(7, 16), layers + 2};
      case "polygons" -> new int[] {2 * layers, 2 * layers};
      case "prisms", "polyhedra" -> new int[] {layers, layers, layers};
      case "hexahedron", "prism" -> new int[] {random.nextInt(3, 7), random.nextInt(3, 6), layers};
      default -> new int[] {random.nextInt(3, 5), random.nextInt(2, 4), layers};
    };
  }

  private boolean isPolytopes() {
    return POLYTOPES.contains(kind);
  }

  public int dimension() {
    return counts.length;
  }

  public int layers() {
    return counts[up];
  }

  /** In m, at x = 0. */
  public double layerThickness() {
    return thickness;
  }

  private double length(int axis) {
    return counts[axis] * thickness * (axis == up ? 1 : aspectRatio);
  }

  /** In m3. */
  public double volume() {
    return IntStream.rangeClosed(0, up)
        .mapToDouble(this::length)
        .reduce(1 + wedge / 2, (a, b) -> a * b);
  }

  /** The length of the mesh's diagonal, in m. */
  public double diameter() {
    return Math.sqrt(Arrays.stream(point(1, 1, 1)).map(x -> x * x).sum());
  }

  /** Whether {@code mesh.box} can state this mesh. */
  public boolean isBox() {
    return dip == 0
        && lean == 0
        && wedge == 0
        && shift == 0
        && !isPolytopes()
        && !List.of("flat", "mixed").contains(kind);
  }

  /** The point at these fractions of the length, the width and the height. */
  public double[] point(double along, double across, double height) {
    double[] unit = {along, across, 0};
    unit[up] = height;
    return Arrays.copyOf(map(unit), dimension());
  }

  private double[] map(double[] unit) {
    double[] point = new double[3];
    Arrays.setAll(point, axis -> axis > up ? 0 : unit[axis] * length(axis));
    double along = point[0];
    point[0] += lean * point[up];
    point[up] = point[up] * (1 + wedge * unit[0]) + dip * along;
    return point;
  }

  /** A condition that holds on the top faces, and on no others. */
  public String top() {
    double slope = dip + wedge * length(up) / length(0);
    return "%s - %s * (x - %s) > %s"
        .formatted("xyz".charAt(up), slope, lean * length(up), length(up) - 1e-3 * thickness);
  }

  /** The same for the bottom faces. */
  public String bottom() {
    return "%s - %s * x < %s".formatted("xyz".charAt(up), dip, 1e-3 * thickness);
  }

  /** Writes the mesh's file if it needs one, and returns the key of the case's mesh table. */
  public String write(Path folder) throws IOException {
    if (isBox()) {
      return "box = { size = %s, cells = %s, shape = \"%s\" }"
          .formatted(Arrays.toString(point(1, 1, 1)), Arrays.toString(counts), kind);
    }
    String name = isPolytopes() ? "mesh.vtu" : "mesh.msh";
    Files.writeString(folder.resolve(name), text(this::map));
    return "file = \"" + name + "\"";
  }

  private String text(UnaryOperator<double[]> map) {
    return isPolytopes()
        ? PolytopeMesh.text(kind, counts[0], seed, map)
        : DistortedMesh.text(kind, counts, shift, seed, map);
  }

  /**
   * For each cell, the pair of layers that it lies in, counted from the bottom. A large polyhedron
   * spans both layers of a pair.
   */
  public int[] layerPairs() {
    MeshSource unit =
        isBox()
            ? new Box(
                Arrays.stream(counts).mapToDouble(n -> 1).toArray(),
                counts,
                DistortedMesh.shapeOf(kind))
            : MeshFile.of(kind, text(UnaryOperator.identity()).getBytes(StandardCharsets.UTF_8));
    Mesh mesh = unit.slice(ThreadRanks.alone());
    CellGeometry geometry = new CellGeometry(mesh);
    return IntStream.range(0, mesh.cellCount())
        .map(cell -> (int) (geometry.load(cell).centroid()[up] * layers() / 2))
        .toArray();
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%s, %s bricks, aspect ratio %.1f, dip %.3f, lean %.2f, wedge %.2f, shift %.2f",
        kind,
        Arrays.stream(counts).mapToObj(Integer::toString).collect(Collectors.joining(" x ")),
        up == 0 ? 1 : aspectRatio,
        dip,
        lean,
        wedge,
        shift);
  }
}
