package traceflow.input;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshBuilder;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.MeshSource;
import traceflow.mesh.Shipment;

/** A mesh in a Gmsh file. The root reads and checks it, before any refinement, and deals it out. */
public final class GmshFile implements MeshSource {
  private static final long MAX_BYTES = 2_000_000_000L;

  /** The peak is when the root holds the mesh, and its cells packed for sending in two copies. */
  private static final double READING_BYTES = 700;

  private final String name;
  private final Supplier<byte[]> content;

  /** The root keeps the mesh from {@link #outline} until {@link #slice}. */
  private @Nullable Mesh parsed;

  private GmshFile(String name, Supplier<byte[]> content) {
    this.name = name;
    this.content = content;
  }

  /** A file on disk; {@code origin} is where the case names it. */
  public static GmshFile at(Path path, String origin) {
    return new GmshFile(path.toString(), () -> load(path, origin));
  }

  /** A file in memory. */
  public static GmshFile of(String name, byte[] content) {
    return new GmshFile(name, () -> content);
  }

  private static byte[] load(Path path, String origin) {
    try {
      if (Files.size(path) > MAX_BYTES) {
        throw new BadInputException(
            origin + ": " + path + " is over 2 GB; save a coarser mesh and use mesh.refine");
      }
      return Files.readAllBytes(path);
    } catch (IOException e) {
      throw TextFile.unreadable(path, origin, e);
    }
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
    return Shipment.intoSlices(comm, whole);
  }

  private Mesh onRoot(Communicator comm) {
    return comm.computeTogether(
        () -> {
          if (!comm.isRoot()) {
            return new MeshBuilder().build(MeshOutline.EMPTY);
          }
          parsed = parsed == null ? read() : parsed;
          return parsed;
        });
  }

  private Mesh read() {
    MshScanner in = new MshScanner(name, content.get());
    return new MshMesh(in, MshParser.parse(in)).build();
  }
}
