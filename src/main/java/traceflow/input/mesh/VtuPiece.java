package traceflow.input.mesh;

import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Block;
import traceflow.failure.BadInputException;
import traceflow.input.text.TextFile;
import traceflow.input.toml.Value;
import traceflow.mesh.CellShape;
import traceflow.mesh.CellTopology;
import traceflow.mesh.Polytope;

/** Reads consecutive cells of one piece of a VTU file, and the same fraction of its points. */
final class VtuPiece {
  /** The bit flags of vtkGhostType. DUPLICATE marks a cell or point that another piece owns. */
  private static final int DUPLICATE = 1;

  private static final int HIDDEN_POINT = 2;
  private static final int REFINED_CELL = 8;
  private static final int HIDDEN_CELL = 32;

  private static final String JOIN_ADVICE = "give the .pvtu file as mesh.file";

  /** VTK's numbers for the cell types with any number of points. */
  private static final int POLYGON = 7;

  private static final int POLYHEDRON = 42;

  private final VtuXml.Piece piece;
  private final long firstCell;
  private final long firstPoint;

  /** Whether a PVTU file lists the piece, so that other pieces own its ghost cells. */
  private final boolean isListed;

  private final Map<String, VtuArray> arrays = new HashMap<>();
  private final Set<String> remarks = new LinkedHashSet<>();
  private final Optional<String> groupArray;
  private final BitSet hiddenPoints = new BitSet();
  private final MeshContent content;

  /** The current cell's number in the whole file. */
  private long position;

  private long cellsHidden;

  /** The first cell and point are those of the piece, in the numbering of the whole file. */
  VtuPiece(
      VtuXml.Piece piece,
      long firstCell,
      long firstPoint,
      boolean isListed,
      Optional<Value> groups,
      MeshContent content) {
    this.piece = piece;
    this.firstCell = firstCell;
    this.firstPoint = firstPoint;
    this.isListed = isListed;
    this.content = content;
    piece
        .repeated()
        .forEach(
            key ->
                remarks.add(
                    "it has the array %s more than once, as for several times; only the last counts"
                        .formatted(TextFile.excerpt(key))));
    groupArray = VtuGroups.find(piece, groups, remarks);
    findHiddenPoints();
    content.remarks.addAll(remarks);
  }

  /** The number of cells that were left out as hidden. */
  long cellsHidden() {
    return cellsHidden;
  }

  /**
   * The vtkGhostType flags of each cell or point. Older files have vtkGhostLevels, which is
   * positive for a duplicate.
   */
  private Optional<LongToIntFunction> ghostTypes(String parent, long count) {
    if (piece.arrays().containsKey(parent + "vtkGhostType")) {
      VtuArray types = array(parent + "vtkGhostType").ofLength(count);
      return Optional.of(k -> (int) types.at(k));
    }
    if (piece.arrays().containsKey(parent + "vtkGhostLevels")) {
      VtuArray levels = array(parent + "vtkGhostLevels").ofLength(count);
      return Optional.of(k -> levels.at(k) > 0 ? DUPLICATE : 0);
    }
    return Optional.empty();
  }

  private void findHiddenPoints() {
    Optional<LongToIntFunction> types = ghostTypes("PointData/", piece.points());
    for (int point = 0; types.isPresent() && point < piece.points(); point++) {
      int flags = types.get().applyAsInt(point);
      hiddenPoints.set(point, (flags & HIDDEN_POINT) != 0);
      if ((flags & DUPLICATE) != 0 && !isListed) {
        remarks.add(
            "it has ghost points, so it may be only one piece of a parallel mesh; if it is, "
                + JOIN_ADVICE);
      }
    }
  }

  /**
   * The flags of some cells. It refuses one piece of a parallel mesh. Only ghost cells prove that,
   * since a merged mesh may keep its ghost points.
   */
  private int[] ghostCells(Block cells) {
    LongToIntFunction types = ghostTypes("CellData/", piece.cells()).orElse(cell -> 0);
    int[] flags = LongStream.range(cells.first(), cells.end()).mapToInt(types).toArray();
    if (!isListed && Arrays.stream(flags).anyMatch(bits -> (bits & DUPLICATE) != 0)) {
      long ghosts =
          LongStream.range(0, piece.cells())
              .filter(cell -> (types.applyAsInt(cell) & DUPLICATE) != 0)
              .count();
      throw new BadInputException(
          "%s: %d of the %d cells of a piece are ghost cells, which belong to another piece of a parallel mesh; %s"
              .formatted(piece.xml().file.name(), ghosts, piece.cells(), JOIN_ADVICE));
    }
    return flags;
  }

  private void addPoints(Block cells) {
    VtuArray coordinates = array("Points/").ofLength(3 * piece.points());
    long end = piece.points() * cells.end() / piece.cells();
    for (long point = piece.points() * cells.first() / piece.cells(); point < end; point++) {
      content.addNode(firstPoint + point, firstCell);
      for (int axis = 0; axis < 3; axis++) {
        content.points.add(coordinates.at(3 * point + axis));
      }
    }
  }

  /** Adds cells, by their numbers in the piece, to the content. */
  void add(Block cells) {
    addPoints(cells);
    double[] types = array("Cells/types").ofLength(piece.cells()).values(cells);
    VtuArray offsets = array("Cells/offsets").ofLength(piece.cells());
    double start = cells.first() == 0 ? 0 : offsets.at(cells.first() - 1);
    double[] ends = offsets.values(cells);
    VtuArray nodes = array("Cells/connectivity");
    if (cells.end() == piece.cells()) {
      nodes.ofLength((long) ends[ends.length - 1]);
    }
    Optional<double[]> groups =
        groupArray.map(name -> array("CellData/" + name).ofLength(piece.cells()).values(cells));
    int[] flags = ghostCells(cells);
    VtuFaces faces = polyhedronFaces(cells, types);
    for (int cell = 0; cell < types.length; start = ends[cell++]) {
      position = firstCell + cells.first() + cell;
      long[] points = points(nodes, start, ends[cell]);
      if ((flags[cell] & DUPLICATE) != 0) {
        continue;
      }
      if ((flags[cell] & (HIDDEN_CELL | REFINED_CELL)) != 0
          || Arrays.stream(points)
              .anyMatch(point -> hiddenPoints.get((int) (point - firstPoint)))) {
        cellsHidden++;
        continue;
      }
      List<Integer> group = groups.isPresent() ? List.of(group(groups.get()[cell])) : List.of();
      if (faces != null && types[cell] == POLYHEDRON) {
        Polyhedron polyhedron = new Polyhedron(faces.of(cell), this::cellError);
        long[] corners =
            Arrays.stream(polyhedron.points()).mapToLong(point -> firstPoint + point).toArray();
        content.add(polyhedron.shape(), corners, group, position);
      } else {
        addCell((int) types[cell], points, group);
      }
    }
  }

  private int group(double number) {
    if (number != (int) number) {
      throw cellError("its group is not a whole number; set mesh.groups to another array");
    }
    return (int) number;
  }

  /** The tags of the points between two offsets. */
  private long[] points(VtuArray nodes, double start, double end) {
    boolean isInFile = start >= 0 && start <= end && end <= (double) nodes.length();
    LongArrayList tags = new LongArrayList();
    for (long at = (long) start; isInFile && at < (long) end; at++) {
      double point = nodes.at(at);
      isInFile = point >= 0 && point < (double) piece.points();
      tags.add(firstPoint + (long) point);
    }
    if (!isInFile) {
      throw cellError("its points are not in the file; export the mesh again");
    }
    return tags.toArray();
  }

  /** Null if none of the cells is a polyhedron. */
  private @Nullable VtuFaces polyhedronFaces(Block cells, double[] types) {
    if (Arrays.stream(types).noneMatch(type -> type == POLYHEDRON)) {
      return null;
    }
    Function<String, VtuArray> lists = key -> array("Cells/" + key);
    return piece.arrays().containsKey("Cells/face_connectivity")
        ? VtuFaces.indexed(lists, cells, piece.points(), this::cellError)
        : VtuFaces.stream(lists, cells, piece.points(), this::cellError);
  }

  private BadInputException cellError(String problem) {
    return content.locations.errorAt(position, problem);
  }

  /** Adds a cell of any type but a polyhedron. The type numbers are those of vtkCellType.h. */
  private void addCell(int type, long[] points, List<Integer> groups) {
    if (type == 1 || type == 2) {
      Arrays.stream(points).forEach(point -> content.addPoint(point, groups, position));
      return;
    }
    CellTopology shape =
        switch (type) {
          case POLYGON -> polygon(points);
          case 15 -> Polytope.prism(5);
          case 16 -> Polytope.prism(6);
          case 3, 21, 35, 68 -> CellShape.SEGMENT;
          case 5, 22, 34, 69 -> CellShape.TRIANGLE;
          case 8, 9, 23, 28, 30, 70 -> CellShape.QUADRILATERAL;
          case 10, 24, 71 -> CellShape.TETRAHEDRON;
          case 11, 12, 25, 29, 33, 72 -> CellShape.HEXAHEDRON;
          case 13, 26, 31, 32, 73 -> CellShape.PRISM;
          case 14, 27, 37, 74 -> CellShape.PYRAMID;
          default ->
              throw cellError(
                  "VTK's cell type "
                      + type
                      + " is not read; cut such cells into triangles or tetrahedra");
        };
    if (points.length < shape.vertexCount()) {
      throw cellError("it has too few points for its type; export the mesh again");
    }
    if (shape instanceof Polytope && Arrays.stream(points).distinct().count() < points.length) {
      throw cellError(
          "it lists a point twice; remove collapsed edges, and do not repeat the first point");
    }
    // Pixels (8) and voxels (11) number their corners row by row, not around the cell.
    long[] ordered =
        type == 8 || type == 11
            ? IntStream.range(0, shape.vertexCount())
                .mapToLong(k -> points[k ^ (k >> 1 & 1)])
                .toArray()
            : points;
    content.add(shape, ordered, groups, position);
  }

  /** A polygon of three or four points is a standard shape, which can be refined. */
  private static CellTopology polygon(long[] points) {
    return points.length <= 3
        ? CellShape.TRIANGLE
        : points.length == 4 ? CellShape.QUADRILATERAL : Polytope.polygon(points.length);
  }

  private VtuArray array(String key) {
    return arrays.computeIfAbsent(key, first -> open(piece, key));
  }

  static VtuArray open(VtuXml.Piece piece, String key) {
    VtuXml.Array array = piece.arrays().get(key);
    if (array == null) {
      throw new BadInputException(
          piece.xml().file.name() + " lacks the array " + key + "; export the mesh again");
    }
    return new VtuArray(piece.xml(), array);
  }
}
