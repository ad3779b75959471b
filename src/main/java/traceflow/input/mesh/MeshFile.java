package traceflow.input.mesh;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.input.text.FileBytes;
import traceflow.input.text.NumericArray;
import traceflow.input.toml.Value;
import traceflow.mesh.Mesh;
import traceflow.mesh.ReadMesh;

/**
 * A mesh in a Gmsh, VTU, PVTU or HDF5 file. The ranks read and check it together, and none holds
 * much more than its slice.
 */
public final class MeshFile extends ReadMesh {
  /** Bytes per cell at the peak, while the cells are checked. */
  private static final double READING_BYTES = 900;

  private static final String HDF5_SIGNATURE = "\211HDF";

  /** The format is told from this many bytes. */
  private static final int HEAD_BYTES = 200;

  private final Path path;
  private final Supplier<FileBytes> content;
  private final double scale;
  private final Optional<Value> groups;

  private final Set<String> fractureGroups;
  private volatile Map<String, List<double[]>> fractureFaces = Map.of();

  private MeshFile(
      Path path,
      Supplier<FileBytes> content,
      double scale,
      Optional<Value> groups,
      Set<String> fractureGroups) {
    this.fractureGroups = fractureGroups;
    this.path = path;
    this.content = content;
    this.scale = scale;
    this.groups = groups;
  }

  /** A file on disk; {@code origin} is where the case names it. */
  public static MeshFile at(Path path, String origin) {
    return new MeshFile(path, () -> FileBytes.at(path, origin), 1, Optional.empty(), Set.of());
  }

  /** A Gmsh or VTU file in memory. */
  public static MeshFile of(String name, byte[] content) {
    return new MeshFile(
        Path.of(name), () -> FileBytes.of(name, content), 1, Optional.empty(), Set.of());
  }

  /**
   * The same file, given its length unit in m and, for VTU, the name of the cell array with the
   * groups; and the groups of inner faces that are fractures.
   */
  public MeshFile readAs(double unit, Optional<Value> groupArray, Set<String> fractures) {
    return new MeshFile(path, content, unit, groupArray, fractures);
  }

  @Override
  public List<double[]> innerFaces(String group) {
    return fractureFaces.getOrDefault(group, List.of());
  }

  @Override
  public double readingBytes() {
    return READING_BYTES;
  }

  /** The values of a VTU or PVTU file's cell array, in the cells of its mesh. Collective. */
  public NumericArray cellArray(Communicator comm, Value name) {
    try (FileBytes file = open(comm)) {
      if (!head(comm, file).startsWith("<")) {
        throw name.error("needs a VTU or PVTU file, which " + path + " is not");
      }
      return vtu(comm, file).cellArray(name);
    }
  }

  /**
   * Whether it holds Eclipse's keywords instead. Its name must say so, and its content not
   * otherwise. Collective.
   */
  public boolean isKeywordFile(Communicator comm) {
    if (!path.toString().matches("(?i).*\\.(grdecl|grd|data|inc)")) {
      return false;
    }
    try (FileBytes file = open(comm)) {
      String head = head(comm, file);
      return Stream.of("<", "$", HDF5_SIGNATURE).noneMatch(head::startsWith);
    }
  }

  private FileBytes open(Communicator comm) {
    FileBytes file = comm.computeCollectively(() -> content.get().unpacked().inUtf8());
    if (comm.max((double) file.size()) != comm.min((double) file.size())) {
      throw new BadInputException(path + " differs between the nodes; give them all the same file")
          .onAllRanks();
    }
    return file;
  }

  private static String head(Communicator comm, FileBytes file) {
    return new String(
            comm.computeCollectively(() -> file.head(HEAD_BYTES)), StandardCharsets.ISO_8859_1)
        .strip();
  }

  private VtuFile vtu(Communicator comm, FileBytes file) {
    return new VtuFile(comm, file, Objects.requireNonNullElse(path.getParent(), Path.of("")));
  }

  @Override
  protected Mesh read(Communicator comm, List<String> remarks) {
    try (FileBytes file = open(comm)) {
      String head = head(comm, file);
      boolean isXml = head.startsWith("<");
      if (!isXml && groups.isPresent()) {
        throw groups
            .get()
            .error("is for VTU files; a Gmsh or HDF5 file names its groups, so leave it out")
            .onAllRanks();
      }
      MeshContent parsed =
          isXml
              ? vtu(comm, file).read(groups)
              : head.startsWith(HDF5_SIGNATURE)
                  ? Hdf5Mesh.read(comm, path)
                  : MshParser.parse(comm, file);
      fractureGroups.forEach(group -> parsed.fractureFaces.put(group, new ArrayList<>()));
      Mesh cells = new ContentMesh(comm, parsed, scale).build();
      fractureFaces = parsed.fractureFaces;
      parsed.remarks.forEach(remark -> remarks.add(path + ": " + remark));
      return cells;
    }
  }
}
