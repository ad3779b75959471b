package traceflow.mesh;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * VTU files of the unit square or cube with general polygons or polyhedra. Their points are those
 * of a grid, moved at random unless they are on the boundary. Cells and faces have random
 * orientations.
 */
public final class PolytopeMesh {
  /** The number of grid intervals along each axis, which is even. */
  private final int n;

  private final Random random;
  private final List<Double> points = new ArrayList<>();
  private final List<Integer> types = new ArrayList<>();
  private final List<List<Integer>> cells = new ArrayList<>();

  /** The faces of each cell; none unless it is a polyhedron. */
  private final List<List<List<Integer>>> cellFaces = new ArrayList<>();

  private PolytopeMesh(String kind, int n, long seed, UnaryOperator<double[]> map) {
    this.n = n;
    random = new Random(seed);
    addPoints(kind, map);
    if (kind.equals("polyhedra")) {
      addPolyhedra();
    } else {
      for (int layer = 0; layer < (kind.equals("prisms") ? n : 1); layer++) {
        addHoneycomb(layer, kind.equals("prisms"));
      }
    }
  }

  /**
   * Writes one of these meshes:
   *
   * <ul>
   *   <li>"polygons": hexagons, many of them concave, with pentagons and quadrilaterals at the
   *       edge;
   *   <li>"prisms": layers of hexagonal prisms, with pentagonal prisms and hexahedra at the edge;
   *   <li>"polyhedra": cubes with 12 warped faces, some of them beside four small hexahedra.
   * </ul>
   */
  public static Path write(Path folder, String kind) throws IOException {
    return Files.writeString(folder.resolve(kind + ".vtu"), text(kind, false));
  }

  /** The file's text, with the faces of polyhedra in the layout of VTK 9.4 or the earlier one. */
  public static String text(String kind, boolean isVtk94) {
    return new PolytopeMesh(kind, 6, 1, UnaryOperator.identity()).xml(isVtk94);
  }

  /** The text for a grid of n intervals along each axis, whose points are then mapped. */
  static String text(String kind, int n, long seed, UnaryOperator<double[]> map) {
    return new PolytopeMesh(kind, n, seed, map).xml(false);
  }

  private int point(int i, int j, int k) {
    return i + (n + 1) * (j + (n + 1) * k);
  }

  private void addPoints(String kind, UnaryOperator<double[]> map) {
    for (int point = 0; point <= point(n, n, n); point++) {
      int[] at = {point % (n + 1), point / (n + 1) % (n + 1), point / (n + 1) / (n + 1)};
      boolean isInterior =
          at[0] % n != 0 && at[1] % n != 0 && (kind.equals("polygons") || at[2] % n != 0);
      double[] position = new double[3];
      for (int axis = 0; axis < 3; axis++) {
        double shift =
            kind.equals("prisms")
                ? (axis == 1 && at[1] % n != 0 ? 0.15 - 0.3 * ((at[0] + at[1]) % 2) : 0)
                : (isInterior && (axis < 2 || kind.equals("polyhedra"))
                    ? random.nextDouble(-0.2, 0.2)
                    : 0);
        position[axis] = (at[axis] + shift) / n;
      }
      Arrays.stream(map.apply(position)).forEach(points::add);
    }
  }

  /** Rows of cells that are two intervals wide, each row offset by one interval from the last. */
  private void addHoneycomb(int layer, boolean isExtruded) {
    for (int j = 0; j < n; j++) {
      for (int start = -(j % 2); start < n; start += 2) {
        int left = Math.max(0, start);
        int right = Math.min(n, start + 2);
        List<Integer> ring = new ArrayList<>();
        for (int i = left; i <= right; i += j == 0 ? 2 : 1) {
          ring.add(point(i, j, layer));
        }
        for (int i = right; i >= left; i--) {
          ring.add(point(i, j + 1, layer));
        }
        List<Integer> corners = new ArrayList<>(inEitherDirection(ring));
        if (isExtruded) {
          corners.addAll(corners.stream().map(below -> below + point(0, 0, 1)).toList());
        }
        add(!isExtruded ? 7 : ring.size() == 4 ? 12 : 10 + ring.size(), corners, List.of());
      }
    }
  }

  private void addPolyhedra() {
    for (int brick = 0; brick < n * n * n; brick++) {
      int i = brick % n;
      int j = brick / n % n;
      int k = brick / n / n;
      if (i >= n - 2) {
        List<Integer> corners = new ArrayList<>(square(i, j, k));
        corners.addAll(square(i + 1, j, k));
        add(12, corners, List.of());
      } else if (i % 2 + j % 2 + k % 2 == 0) {
        addLargeCube(point(i, j, k));
      }
    }
  }

  /** A grid square that is normal to x. */
  private List<Integer> square(int i, int j, int k) {
    return List.of(point(i, j, k), point(i, j + 1, k), point(i, j + 1, k + 1), point(i, j, k + 1));
  }

  /** Its two sides normal to x have four faces each, and its other sides are octagons. */
  private void addLargeCube(int origin) {
    int[] along = {0, 1, 2, 2, 2, 1, 0, 0};
    int[] across = {0, 0, 0, 1, 2, 2, 2, 1};
    List<List<Integer>> sides = new ArrayList<>();
    for (int side : new int[] {0, 2}) {
      IntStream.range(0, 4).forEach(k -> sides.add(square(side, k % 2, k / 2)));
      sides.add(IntStream.range(0, 8).mapToObj(k -> point(along[k], side, across[k])).toList());
      sides.add(IntStream.range(0, 8).mapToObj(k -> point(along[k], across[k], side)).toList());
    }
    List<List<Integer>> faces =
        sides.stream()
            .map(face -> inEitherDirection(face.stream().map(point -> origin + point).toList()))
            .toList();
    add(42, faces.stream().flatMap(List::stream).distinct().toList(), faces);
  }

  private List<Integer> inEitherDirection(List<Integer> ring) {
    List<Integer> copy = new ArrayList<>(ring);
    if (random.nextBoolean()) {
      Collections.reverse(copy);
    }
    return copy;
  }

  private void add(int type, List<Integer> corners, List<List<Integer>> faces) {
    types.add(type);
    cells.add(corners);
    cellFaces.add(faces);
  }

  private String xml(boolean isVtk94) {
    return """
        <VTKFile type="UnstructuredGrid"><UnstructuredGrid>
        <Piece NumberOfPoints="%s" NumberOfCells="%s">
        <Points>%s</Points>
        <Cells>%s</Cells>
        </Piece></UnstructuredGrid></VTKFile>
        """
        .formatted(
            points.size() / 3,
            cells.size(),
            array("points", points),
            rows("connectivity", "offsets", cells)
                + array("types", types)
                + (isVtk94 ? indexedFaces() : faceStream()));
  }

  private String faceStream() {
    List<Integer> stream = new ArrayList<>();
    List<Integer> ends = new ArrayList<>();
    for (List<List<Integer>> faces : cellFaces) {
      if (!faces.isEmpty()) {
        stream.add(faces.size());
      }
      for (List<Integer> face : faces) {
        stream.add(face.size());
        stream.addAll(face);
      }
      ends.add(faces.isEmpty() ? -1 : stream.size());
    }
    return array("faces", stream) + array("faceoffsets", ends);
  }

  private String indexedFaces() {
    List<List<Integer>> all = new ArrayList<>();
    List<List<Integer>> numbers = new ArrayList<>();
    for (List<List<Integer>> faces : cellFaces) {
      numbers.add(IntStream.range(all.size(), all.size() + faces.size()).boxed().toList());
      all.addAll(faces);
    }
    return rows("face_connectivity", "face_offsets", all)
        + rows("polyhedron_to_faces", "polyhedron_offsets", numbers);
  }

  private static String rows(String name, String offsetsName, List<List<Integer>> rows) {
    List<Integer> entries = new ArrayList<>();
    List<Integer> ends = new ArrayList<>();
    for (List<Integer> row : rows) {
      entries.addAll(row);
      ends.add(entries.size());
    }
    return array(name, entries) + array(offsetsName, ends);
  }

  private static String array(String name, List<? extends Number> values) {
    return "<DataArray Name=\"%s\" format=\"ascii\" %s>%s</DataArray>\n"
        .formatted(
            name,
            name.equals("points") ? "type=\"Float64\" NumberOfComponents=\"3\"" : "type=\"Int64\"",
            values.stream().map(String::valueOf).collect(Collectors.joining(" ")));
  }
}
