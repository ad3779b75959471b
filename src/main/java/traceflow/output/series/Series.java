package traceflow.output.series;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.exceptions.HdfException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.discretization.CellField;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.mesh.XdmfCells;
import traceflow.output.folder.Identity;
import traceflow.output.folder.ResultFolder;
import traceflow.output.parallel.Rows;
import traceflow.output.parallel.Writers;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.Scheme;

/**
 * Writes the mesh, the snapshots, and the XDMF file that makes them a time series. All methods are
 * collective.
 */
public final class Series {
  private static final String IDENTITY = "case_digest";

  private final ResultFolder folder;
  private final Subdomain domain;
  private final Communicator comm;
  private final Scheme scheme;
  private final Writers writers;
  private final Identity identity;
  private final List<CellField> fields;
  private final Rows cells;
  private final Optional<SegmentMesh> segments;

  private final List<Double> times = new ArrayList<>();

  /** The indices of snapshots that the user has deleted. It is filled only on the root rank. */
  private final BitSet deleted = new BitSet();

  public Series(
      ResultFolder folder, Subdomain domain, Scheme scheme, Writers writers, Identity identity) {
    this.folder = folder;
    this.domain = domain;
    this.scheme = scheme;
    this.writers = writers;
    this.identity = identity;
    comm = domain.comm();
    fields = scheme.fields();
    cells = Rows.ofCells(domain).between(0, domain.mesh().outline().cellCount());
    segments =
        Optional.of(domain).filter(any -> domain.mesh().hasFractures()).map(SegmentMesh::new);
  }

  public void visit(StateVisitor state) {
    double[] stored =
        state.list("snapshots.times", times.stream().mapToDouble(time -> time).toArray());
    times.clear();
    Arrays.stream(stored).forEach(times::add);
  }

  /**
   * Refuses to resume in a folder that holds another case's results. It serves folders without a
   * checkpoint, by comparing the identity's digest with the one stored in mesh.h5.
   */
  public void requireSameIdentity() {
    Path mesh = folder.path().resolve(ResultFolder.MESH);
    comm.runCollectively(
        () -> {
          if (comm.isRoot()
              && Files.exists(mesh)
              && !identity.digest().equals(storedDigest(mesh))) {
            throw new BadInputException(
                "cannot resume %s: it has no checkpoint, and holds results of another mesh or model than this; compare its case.toml, or add --overwrite in place of --resume"
                    .formatted(folder.path()));
          }
        });
  }

  private static String storedDigest(Path mesh) {
    try (HdfFile file = new HdfFile(mesh)) {
      Attribute digest = file.getAttribute(IDENTITY);
      return digest == null ? "" : digest.getData().toString();
    } catch (HdfException damaged) {
      return "";
    }
  }

  /** Starts the series, or on a restart deletes the snapshots made after the checkpoint. */
  public void open(Consumer<String> warnings) {
    if (comm.isRoot()) {
      IntStream.range(0, times.size())
          .filter(index -> !Files.exists(folder.path().resolve(ResultFolder.snapshot(index))))
          .forEach(deleted::set);
    }
    if (!deleted.isEmpty()) {
      warnings.accept(
          deleted.cardinality() + " earlier snapshots are gone; the series continues without them");
    }
    folder.onRoot(comm, ResultFolder.SERIES, () -> describe(times));
    folder.onRoot(
        comm,
        ResultFolder.SNAPSHOTS,
        () -> {
          int end = times.size();
          while (Files.exists(folder.path().resolve(ResultFolder.snapshot(end)))) {
            end++;
          }
          while (end > times.size()) {
            Files.delete(folder.path().resolve(ResultFolder.snapshot(--end)));
          }
        });
    if (comm.any(times.isEmpty() || !Files.exists(folder.path().resolve(ResultFolder.MESH)))) {
      writeMesh();
    }
  }

  private void writeMesh() {
    Mesh mesh = domain.mesh();
    CellGeometry geometry = new CellGeometry(mesh);
    CellField points =
        new CellField(
            "points",
            "m",
            3,
            (vertex, out) -> Arrays.setAll(out, axis -> mesh.coordinate(vertex, axis)));

    CellField centers =
        new CellField(
            "cell_centers",
            "m",
            3,
            (cell, out) -> System.arraycopy(geometry.load(cell).centroid(), 0, out, 0, 3));
    Map<String, Object> attributes =
        new HashMap<>(
            Map.of(
                "materials",
                scheme.materialNames().toArray(String[]::new),
                IDENTITY,
                identity.digest()));
    if (mesh.sweep().isAxisymmetric()) {
      attributes.put("axisymmetric", "x is the radius");
    }
    if (mesh.sweep().thickness() != 1) {
      attributes.put("thickness", mesh.sweep().thickness());
    }
    putGroups(attributes, XdmfCells.CELL_GROUPS, mesh.outline().regions());
    putGroups(attributes, XdmfCells.BOUNDARY_GROUPS, mesh.outline().boundaries());
    List<Hdf5File.Dataset> datasets =
        new ArrayList<>(
            List.of(
                new Hdf5File.Dataset(Rows.ofVertices(mesh), Hdf5File.Type.REAL, points),
                Topology.dataset(comm, mesh, cells)));
    Stream.of(centers, CellField.scalar("cell_volumes", "m3", domain::volume))
        .flatMap(field -> ofAllCells(Hdf5File.Type.REAL, field))
        .forEach(datasets::add);
    Stream.of(
            CellField.scalar("material", "1", scheme::material),
            CellField.scalar("input_cell", "1", cell -> (double) mesh.origin(cell)))
        .flatMap(field -> ofAllCells(Hdf5File.Type.INTEGER, field))
        .forEach(datasets::add);
    datasets.add(
        new Hdf5File.Dataset(
            cells,
            Hdf5File.Type.INTEGER,
            CellField.scalar(XdmfCells.CELL_LABELS, "1", mesh::region)));
    segments.ifPresent(own -> datasets.addAll(own.datasets()));
    Topology.boundaryFaces(comm, mesh, cells).ifPresent(datasets::add);
    new Hdf5File(attributes, datasets).write(writers, ResultFolder.MESH, () -> {});
  }

  private static void putGroups(Map<String, Object> attributes, String name, Labels labels) {
    if (labels.count() > 1) {
      attributes.put(name, labels.sets().stream().skip(1).map(Labels::text).toArray(String[]::new));
    }
  }

  /** A field's dataset for the mesh's cells, and one for any fracture segments. */
  private Stream<Hdf5File.Dataset> ofAllCells(Hdf5File.Type type, CellField field) {
    return Stream.concat(
        Stream.of(new Hdf5File.Dataset(cells, type, field)),
        segments.stream().map(own -> own.dataset(type, field)));
  }

  /** Writes a snapshot of the current state, unless there is one for this time already. */
  public void snapshot(double time) {
    if (times.isEmpty() || times.get(times.size() - 1) != time) {
      String name = ResultFolder.snapshot(times.size());
      times.add(time);
      List<Double> whole = List.copyOf(times);
      new Hdf5File(
              Map.of("time", time),
              fields.stream().flatMap(field -> ofAllCells(Hdf5File.Type.REAL, field)).toList())
          .write(writers, name, () -> describe(whole));
    }
  }

  private void describe(List<Double> snapshots) throws IOException {
    if (segments.isPresent()) {
      folder.replace(
          ResultFolder.FRACTURE_SERIES,
          Xdmf.describe(segments.get().layout(), fields, snapshots, deleted));
    }
    folder.replace(
        ResultFolder.SERIES,
        Xdmf.describe(Xdmf.Layout.of(domain.mesh().outline()), fields, snapshots, deleted));
  }
}
