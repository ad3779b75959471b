package traceflow.input.mesh;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.input.text.Decoding;
import traceflow.input.text.TextFile;
import traceflow.input.toml.Value;
import traceflow.mesh.CellMigration;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshBuilder;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.MeshSource;

/**
 * A mesh in a Gmsh or VTU file. The root rank reads and checks it, and distributes it before any
 * refinement.
 */
public final class MeshFile implements MeshSource {
  private static final int MAX_BYTES = 2_000_000_000;

  /**
   * Real meshes compress less than this. The limit keeps a damaged file from exhausting the memory.
   */
  private static final int MAX_COMPRESSION_RATIO = 200;

  /**
   * Bytes per cell at the peak, when the root holds the mesh and two copies of the send buffers.
   */
  private static final double READING_BYTES = 700;

  private final String name;
  private final Supplier<byte[]> content;
  private final double scale;
  private final Optional<Value> groups;

  /** The root keeps the mesh from {@link #outline} until {@link #slice}. */
  private @Nullable Mesh parsed;

  private List<String> remarks = List.of();

  private MeshFile(String name, Supplier<byte[]> content, double scale, Optional<Value> groups) {
    this.name = name;
    this.content = content;
    this.scale = scale;
    this.groups = groups;
  }

  /** A file on disk; {@code origin} is where the case names it. */
  public static MeshFile at(Path path, String origin) {
    return new MeshFile(
        path.toString(),
        () -> TextFile.bytes(path, origin, MAX_BYTES, "save a coarser mesh and use mesh.refine"),
        1,
        Optional.empty());
  }

  /** A file in memory. */
  public static MeshFile of(String name, byte[] content) {
    return new MeshFile(name, () -> content, 1, Optional.empty());
  }

  /**
   * The same file, given its length unit in m and, for VTU, the name of the cell array with the
   * groups.
   */
  public MeshFile readAs(double unit, Optional<Value> groupArray) {
    return new MeshFile(name, content, unit, groupArray);
  }

  /** The largest size that a compressed file of this many bytes may expand to. */
  static int mostUnpacked(int packed) {
    return (int) Math.min(MAX_BYTES, (long) MAX_COMPRESSION_RATIO * packed);
  }

  @Override
  public List<String> notes() {
    return remarks;
  }

  @Override
  public MeshOutline outline(Communicator comm) {
    return onRoot(comm).outline().broadcast(comm);
  }

  @Override
  public double readingBytes() {
    return READING_BYTES;
  }

  @Override
  public Mesh slice(Communicator comm) {
    Mesh whole = onRoot(comm);
    if (comm.isRoot()) {
      parsed = null;
    }
    return CellMigration.intoSlices(comm, whole);
  }

  private Mesh onRoot(Communicator comm) {
    return comm.computeCollectively(
        () -> {
          if (!comm.isRoot()) {
            return new MeshBuilder().build(MeshOutline.EMPTY);
          }
          parsed = parsed == null ? read() : parsed;
          return parsed;
        });
  }

  private Mesh read() {
    byte[] bytes = Decoding.toUtf8(unpacked(content.get()));
    boolean isXml =
        new String(bytes, 0, Math.min(bytes.length, 200), StandardCharsets.ISO_8859_1)
            .strip()
            .startsWith("<");
    if (!isXml && groups.isPresent()) {
      throw groups
          .get()
          .error("is for VTU files; a Gmsh file has physical groups, so leave it out");
    }
    MeshContent file =
        isXml ? VtuFile.parse(name, bytes, groups) : MshParser.parse(new MshScanner(name, bytes));
    Mesh mesh = new ContentMesh(file, scale).build();
    remarks = file.remarks.stream().map(remark -> name + ": " + remark).toList();
    return mesh;
  }

  private byte[] unpacked(byte[] bytes) {
    if (bytes.length < 2
        || ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getChar()
            != GZIPInputStream.GZIP_MAGIC) {
      return bytes;
    }
    try (InputStream stream = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
      byte[] plain = stream.readNBytes(mostUnpacked(bytes.length));
      if (stream.read() >= 0) {
        throw new BadInputException(
            "%s unpacks to over %s; if it is a mesh, unpack it with gunzip"
                .formatted(name, Numbers.bytes(plain.length)));
      }
      return plain;
    } catch (IOException e) {
      throw new BadInputException(
          name + " cannot be unpacked: it is cut off or damaged, so copy it again", e);
    }
  }
}
