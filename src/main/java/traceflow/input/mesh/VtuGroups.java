package traceflow.input.mesh;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.failure.Spelling;
import traceflow.input.text.TextFile;
import traceflow.input.toml.Value;

/** Finds the cell array with the groups of a piece of a VTU file, and notes the other arrays. */
final class VtuGroups {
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

  private VtuGroups() {}

  /** Refuses a name from the case that is not one of a piece's cell arrays. */
  static void require(VtuXml.Piece piece, Value name) {
    List<String> names = arrayNames(piece, "CellData/");
    if (!names.contains(name.text())) {
      throw name.error(
          "is not a cell array of "
              + piece.xml().file.name()
              + "; "
              + Spelling.suggest(name.text(), names));
    }
  }

  private static List<String> arrayNames(VtuXml.Piece piece, String parent) {
    return piece.arrays().keySet().stream()
        .filter(key -> key.startsWith(parent))
        .map(key -> key.substring(parent.length()))
        .toList();
  }

  static Optional<String> find(VtuXml.Piece piece, Optional<Value> wanted, Set<String> remarks) {
    List<String> names = arrayNames(piece, "CellData/");
    wanted.ifPresent(name -> require(piece, name));
    Optional<String> found =
        wanted
            .map(Value::text)
            .or(
                () ->
                    GROUP_ARRAYS.stream()
                        .flatMap(usual -> names.stream().filter(usual::equalsIgnoreCase))
                        .findFirst());
    remarkOnUnread(piece, found, remarks);
    return found;
  }

  private static void remarkOnUnread(
      VtuXml.Piece piece, Optional<String> groupArray, Set<String> remarks) {
    List<String> ofCells = unread(piece, "CellData/", groupArray);
    if (groupArray.isEmpty() && !ofCells.isEmpty()) {
      remarks.add(
          "no groups were found; mesh.groups can name one of the cell arrays "
              + String.join(", ", ofCells));
    }
    String all =
        Stream.concat(ofCells.stream(), unread(piece, "PointData/", Optional.empty()).stream())
            .collect(Collectors.joining(", "));
    if (!all.isEmpty()) {
      remarks.add(
          "%sthe values of %s are not read with the mesh; %s"
              .formatted(
                  groupArray.map(array -> "the groups come from " + array + ", and ").orElse(""),
                  all,
                  MeshContent.CELL_VALUES_ADVICE));
    }
  }

  private static List<String> unread(VtuXml.Piece piece, String parent, Optional<String> read) {
    return arrayNames(piece, parent).stream()
        .filter(array -> !BOOKKEEPING.matcher(array).matches() && !read.equals(Optional.of(array)))
        .map(TextFile::printable)
        .toList();
  }
}
