package traceflow.input.mesh;

import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import traceflow.failure.BadInputException;
import traceflow.failure.Spelling;
import traceflow.input.text.TextFile;
import traceflow.input.toml.Value;
import traceflow.mesh.CellShape;
import traceflow.mesh.CellTopology;
import traceflow.mesh.Polytope;

/**
 * Reads a VTU file, VTK's XML format for an unstructured grid. Messages locate a defect by its
 * cell's number.
 */
final class VtuFile {
  /** The arrays in which meshers give each cell's group. */
  private static final List<String> GROUP_ARRAYS =
      List.of(
          "gmsh:physical",
          "cellentityids",
          "materialids",
          "material",
          "materials",
          "region",
          "regionid",
          "medit:ref",
          "cell_tags");

  /** Arrays that VTK and meshio add for their own use. */
  private static final Pattern BOOKKEEPING = Pattern.compile("vtk.*|gmsh:(geometrical|dim_tags)");

  /** The bit flags of vtkGhostType. DUPLICATE marks a cell or point that another piece owns. */
  private static final int DUPLICATE = 1;

  private static final int HIDDEN_POINT = 2;
  private static final int REFINED_CELL = 8;
  private static final int HIDDEN_CELL = 32;

  private static final String JOIN_ADVICE =
      "open the .pvtu in ParaView, apply Remove Ghost Information and Clean to Grid, and save one .vtu file";

  private static final int MAX_DEPTH = 32;

  /** VTK's numbers for the cell types with any number of points. */
  private static final int POLYGON = 7;

  private static final int POLYHEDRON = 42;

  /**
   * A Piece element. Its arrays have keys such as "Cells/offsets": the parent element, then the
   * name.
   */
  private record Piece(long points, long cells, Map<String, VtuArrays.Array> arrays) {}

  private final String name;
  private final VtuArrays data;
  private final MeshContent content;
  private final List<Piece> pieces = new ArrayList<>();
  private int cellsRead;
  private int cellsHidden;

  private VtuFile(String name, byte[] bytes) {
    this.name = name;
    data = new VtuArrays(bytes);
    content =
        new MeshContent(
            (cell, problem) -> new BadInputException(name + ": cell " + cell + ": " + problem));
  }

  /**
   * {@code groups} is the case's mesh.groups, the name of the cell array with the group numbers.
   */
  static MeshContent parse(String name, byte[] bytes, Optional<Value> groups) {
    VtuFile file = new VtuFile(name, bytes);
    try {
      file.readElements();
    } catch (XMLStreamException e) {
      throw new BadInputException(
          "%s:%d: the XML is cut off or damaged; copy or export it again"
              .formatted(name, e.getLocation() == null ? 1 : e.getLocation().getLineNumber()),
          e);
    }
    for (Piece piece : file.pieces) {
      file.add(piece, file.groupArray(piece, groups));
    }
    if (file.cellsHidden > 0) {
      file.content.remarks.add(
          "vtkGhostType hides %d of its %d cells, which are left out"
              .formatted(file.cellsHidden, file.cellsRead));
    }
    return file.content;
  }

  private void readElements() throws XMLStreamException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    XMLStreamReader xml = factory.createXMLStreamReader(new StringReader(data.xml()));
    Deque<String> open = new ArrayDeque<>();
    StringBuilder text = new StringBuilder();
    while (xml.hasNext()) {
      xml.next();
      if (xml.isStartElement()) {
        text = start(xml, open);
        open.push(xml.getLocalName());
      } else if (xml.isEndElement()) {
        open.pop();
        text = new StringBuilder();
      } else if (xml.isCharacters()) {
        text.append(xml.getTextCharacters(), xml.getTextStart(), xml.getTextLength());
      }
    }
  }

  /** Handles a start tag, and returns the buffer that collects the element's text. */
  private StringBuilder start(XMLStreamReader xml, Deque<String> open) {
    Map<String, String> attributes = new HashMap<>();
    for (int k = 0; k < xml.getAttributeCount(); k++) {
      attributes.put(xml.getAttributeLocalName(k), xml.getAttributeValue(k).strip());
    }
    String location = name + ":" + xml.getLocation().getLineNumber();
    StringBuilder text = new StringBuilder();
    if (open.isEmpty() && "PUnstructuredGrid".equals(attributes.get("type"))) {
      throw new BadInputException(
          location + ": this file only lists the pieces of a parallel mesh; " + JOIN_ADVICE);
    }
    if (open.size() > MAX_DEPTH
        || (open.isEmpty() && !"UnstructuredGrid".equals(attributes.get("type")))) {
      throw new BadInputException(
          location + ": this XML is not an unstructured grid; save the mesh as one .vtu file");
    }
    switch (xml.getLocalName()) {
      case "VTKFile" -> data.declare(attributes);
      case "Piece" ->
          pieces.add(
              new Piece(
                  data.count(attributes.get("NumberOfPoints"), location),
                  data.count(attributes.get("NumberOfCells"), location),
                  new LinkedHashMap<>()));
      case "DataArray" -> {
        String key =
            open.peek() + "/" + ("Points".equals(open.peek()) ? "" : attributes.get("Name"));
        if (!pieces.isEmpty()
            && !"FieldData".equals(open.peek())
            && pieces
                    .get(pieces.size() - 1)
                    .arrays()
                    .put(key, new VtuArrays.Array(location, attributes, text))
                != null) {
          content.remarks.add(
              "it has the array %s more than once, as for several times; only the last counts"
                  .formatted(TextFile.excerpt(key)));
        }
      }
      default -> {}
    }
    return text;
  }

  private static List<String> arrayNames(Piece piece, String parent) {
    return piece.arrays().keySet().stream()
        .filter(key -> key.startsWith(parent))
        .map(key -> key.substring(parent.length()))
        .toList();
  }

  private Optional<String> groupArray(Piece piece, Optional<Value> wanted) {
    List<String> names = arrayNames(piece, "CellData/");
    if (wanted.isPresent() && !names.contains(wanted.get().text())) {
      throw wanted
          .get()
          .error(
              "is not a cell array of "
                  + name
                  + "; "
                  + Spelling.suggest(wanted.get().text(), names));
    }
    Optional<String> found =
        wanted
            .map(Value::text)
            .or(
                () ->
                    GROUP_ARRAYS.stream()
                        .flatMap(usual -> names.stream().filter(usual::equalsIgnoreCase))
                        .findFirst());
    remarkOnUnread(piece, found);
    return found;
  }

  private void remarkOnUnread(Piece piece, Optional<String> groupArray) {
    List<String> ofCells = unread(piece, "CellData/", groupArray);
    if (groupArray.isEmpty() && !ofCells.isEmpty()) {
      content.remarks.add(
          "no groups were found; mesh.groups can name one of the cell arrays "
              + String.join(", ", ofCells));
    }
    String all =
        Stream.concat(ofCells.stream(), unread(piece, "PointData/", Optional.empty()).stream())
            .collect(Collectors.joining(", "));
    if (!all.isEmpty()) {
      content.remarks.add(
          "%sthe values of %s are not read; %s"
              .formatted(
                  groupArray.map(array -> "the groups come from " + array + ", and ").orElse(""),
                  all,
                  MeshContent.CELL_VALUES_ADVICE));
    }
  }

  private static List<String> unread(Piece piece, String parent, Optional<String> read) {
    return arrayNames(piece, parent).stream()
        .filter(array -> !BOOKKEEPING.matcher(array).matches() && !read.equals(Optional.of(array)))
        .map(TextFile::printable)
        .toList();
  }

  /**
   * The vtkGhostType flags of each cell or point. Older files have vtkGhostLevels, which is
   * positive for a duplicate.
   */
  private int[] ghostTypes(Piece piece, String parent, long count) {
    if (piece.arrays().containsKey(parent + "vtkGhostType")) {
      return Arrays.stream(read(piece, parent + "vtkGhostType", count))
          .mapToInt(bits -> (int) bits)
          .toArray();
    }
    return piece.arrays().containsKey(parent + "vtkGhostLevels")
        ? Arrays.stream(read(piece, parent + "vtkGhostLevels", count))
            .mapToInt(level -> level > 0 ? DUPLICATE : 0)
            .toArray()
        : new int[(int) count];
  }

  /**
   * Refuses one piece of a parallel mesh. Only ghost cells prove that, since a merged mesh may keep
   * its ghost points.
   */
  private void requireWhole(int[] cellTypes, int[] pointTypes) {
    long ghosts = Arrays.stream(cellTypes).filter(bits -> (bits & DUPLICATE) != 0).count();
    if (ghosts > 0) {
      throw new BadInputException(
          "%s: %d of the %d cells of a piece are ghost cells, which belong to another piece of a parallel mesh; %s"
              .formatted(name, ghosts, cellTypes.length, JOIN_ADVICE));
    }
    if (Arrays.stream(pointTypes).anyMatch(bits -> (bits & DUPLICATE) != 0)) {
      content.remarks.add(
          "it has ghost points, so it may be only one piece of a parallel mesh; if it is, "
              + JOIN_ADVICE);
    }
  }

  private void add(Piece piece, Optional<String> groupArray) {
    int firstPoint = content.points.size() / 3;
    content.points.add(read(piece, "Points/", 3 * piece.points()));
    double[] types = read(piece, "Cells/types", piece.cells());
    double[] ends = read(piece, "Cells/offsets", piece.cells());
    double[] nodes =
        read(piece, "Cells/connectivity", ends.length == 0 ? 0 : (long) ends[ends.length - 1]);
    Optional<double[]> groups =
        groupArray.map(array -> read(piece, "CellData/" + array, piece.cells()));
    int[] ghostCells = ghostTypes(piece, "CellData/", piece.cells());
    int[] ghostPoints = ghostTypes(piece, "PointData/", piece.points());
    requireWhole(ghostCells, ghostPoints);
    VtuFaces faces = polyhedronFaces(piece, types);
    for (int cell = 0; cell < types.length; cell++, cellsRead++) {
      double start = cell == 0 ? 0 : ends[cell - 1];
      if (!(start <= ends[cell] && ends[cell] <= nodes.length)
          || Arrays.stream(nodes, (int) start, (int) ends[cell])
              .anyMatch(node -> !(node >= 0 && node < piece.points()))) {
        throw cellError("its points are not in the file; export the mesh again");
      }
      int[] points =
          Arrays.stream(nodes, (int) start, (int) ends[cell])
              .mapToInt(node -> firstPoint + (int) node)
              .toArray();
      if ((ghostCells[cell] & (HIDDEN_CELL | REFINED_CELL)) != 0
          || Arrays.stream(points)
              .anyMatch(point -> (ghostPoints[point - firstPoint] & HIDDEN_POINT) != 0)) {
        cellsHidden++;
        continue;
      }
      if (groups.isPresent() && groups.get()[cell] != (int) groups.get()[cell]) {
        throw cellError("its group is not a whole number; set mesh.groups to another array");
      }
      List<Integer> group = groups.isPresent() ? List.of((int) groups.get()[cell]) : List.of();
      if (faces != null && types[cell] == POLYHEDRON) {
        Polyhedron polyhedron = new Polyhedron(faces.of(cell), this::cellError);
        int[] corners =
            Arrays.stream(polyhedron.points()).map(point -> firstPoint + point).toArray();
        content.add(polyhedron.shape(), corners, group, cellsRead);
      } else {
        addCell((int) types[cell], points, group);
      }
    }
  }

  /** Null if the piece has no polyhedra. */
  private @Nullable VtuFaces polyhedronFaces(Piece piece, double[] types) {
    if (Arrays.stream(types).noneMatch(type -> type == POLYHEDRON)) {
      return null;
    }
    Function<String, double[]> arrays = key -> data.readAll(array(piece, "Cells/" + key));
    return piece.arrays().containsKey("Cells/face_connectivity")
        ? VtuFaces.indexed(arrays, piece.points(), this::cellError)
        : VtuFaces.stream(arrays, piece.points(), this::cellError);
  }

  private BadInputException cellError(String problem) {
    return content.locations.errorAt(cellsRead, problem);
  }

  /** Adds a cell of any type but a polyhedron. The type numbers are those of vtkCellType.h. */
  private void addCell(int type, int[] points, List<Integer> groups) {
    if (type == 1 || type == 2) {
      Arrays.stream(points).forEach(point -> content.addPoint(point, groups, cellsRead));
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
    int[] ordered =
        type == 8 || type == 11
            ? IntStream.range(0, shape.vertexCount()).map(k -> points[k ^ (k >> 1 & 1)]).toArray()
            : points;
    content.add(shape, ordered, groups, cellsRead);
  }

  /** A polygon of three or four points is a standard shape, which can be refined. */
  private static CellTopology polygon(int[] points) {
    return points.length <= 3
        ? CellShape.TRIANGLE
        : points.length == 4 ? CellShape.QUADRILATERAL : Polytope.polygon(points.length);
  }

  private double[] read(Piece piece, String key, long count) {
    return data.read(array(piece, key), count);
  }

  private VtuArrays.Array array(Piece piece, String key) {
    VtuArrays.Array array = piece.arrays().get(key);
    if (array == null) {
      throw new BadInputException(name + " lacks the array " + key + "; export the mesh again");
    }
    return array;
  }
}
