package traceflow.input;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshBuilder;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.MeshSource;
import traceflow.mesh.Shipment;

/** A mesh in a Gmsh file. The root reads and checks it, before any refinement, and deals it out. */
public final class GmshFile implements MeshSource {
  private static final long MAX_BYTES = 2_000_000_000L;

  private final String name;
  private final Supplier<byte[]> content;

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
      throw new BadInputException(
          "%s: cannot read %s: %s; the path is relative to the case file"
              .formatted(origin, path, Failure.reason(e)),
          e);
    }
  }

  @Override
  public Mesh slice(Communicator comm) {
    Mesh whole =
        comm.computeTogether(
            () -> comm.isRoot() ? read() : new MeshBuilder().build(MeshOutline.EMPTY));
    return Shipment.intoSlices(comm, whole);
  }

  private Mesh read() {
    MshScanner in = new MshScanner(name, content.get());
    return new MshMesh(in, MshParser.parse(in)).build();
  }
}
