package traceflow.fracture;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.mesh.Axes;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellMigration;
import traceflow.mesh.MeshSource;
import traceflow.mesh.Vectors;
import traceflow.model.Fracture;
import traceflow.model.Model;
import traceflow.model.Point;
import traceflow.model.PorousModel;

/** A model's fractures as flat polygons, which it adds to the ranks' cells. */
public final class FractureNetwork {
  /** A note says so if more than this share of a fracture's area is outside the mesh. */
  private static final double NOTED_SHARE = 0.01;

  private final Communicator comm;
  private final MeshSource source;
  private final List<Fracture> fractures;
  private final List<String> notes = new ArrayList<>();

  public FractureNetwork(Communicator comm, MeshSource source, Model model) {
    this.comm = comm;
    this.source = source;
    fractures = model instanceof PorousModel porous ? porous.fractures() : List.of();
  }

  /** For the user: what of the fractures is left out. */
  public List<String> notes() {
    return notes;
  }

  /**
   * Adds the segments and their connections to the cells that a rank stores, whose values are the
   * faces' owners. Collective.
   */
  public CellMigration.Received embedIn(CellMigration.Received stored) {
    if (fractures.isEmpty()) {
      return stored;
    }
    Axes axes = stored.mesh().axes();
    if (axes.count() == 1) {
      throw new BadInputException(
              fractures.get(0).origin()
                  + " needs a 2D or 3D mesh; in 1D, give it a cell and a material")
          .onAllRanks();
    }
    Tolerances tolerances = Tolerances.of(axes, stored.mesh().bounds(comm));
    List<FlatFracture> flat =
        comm.computeCollectively(
            () -> fractures.stream().flatMap(fracture -> flatten(fracture, tolerances)).toList());
    Embedder embedder = new Embedder(comm, flat, tolerances, stored);
    CellMigration.Received embedded = embedder.run();
    fractures.forEach(fracture -> report(fracture, flat, embedder.areas, tolerances));
    return embedded;
  }

  private Stream<FlatFracture> flatten(Fracture fracture, Tolerances tolerances) {
    if (fracture.group().isEmpty()) {
      return fracture.polygons().stream()
          .flatMap(
              polygon -> {
                polygon.points().forEach(point -> point.requireFit(tolerances.axes()));
                return FlatFracture.of(
                    fracture,
                    polygon,
                    polygon.points().stream().map(Point::coordinates).toList(),
                    tolerances)
                    .stream();
              });
    }
    List<double[]> faces = source.innerFaces(fracture.group().get());
    if (faces.isEmpty()) {
      throw new BadInputException(
          "%s: the mesh has no group of inner faces named '%s'; embed the fracture in the geometry, and put it in a physical group"
              .formatted(fracture.origin(), fracture.group().get()));
    }
    return faces.stream()
        .flatMap(face -> flatParts(face, tolerances))
        .flatMap(
            points ->
                FlatFracture.of(fracture, fracture.polygons().get(0), points, tolerances).stream());
  }

  /** A face of the mesh, or a fan of triangles if it is warped. */
  private static Stream<List<double[]>> flatParts(double[] face, Tolerances tolerances) {
    List<double[]> points =
        IntStream.range(0, face.length / 3).mapToObj(k -> Vectors.at(face, k)).toList();
    return points.size() < 4 || FlatFracture.warp(points) < Vectors.length(tolerances.shift())
        ? Stream.of(points)
        : IntStream.range(2, points.size())
            .mapToObj(k -> List.of(points.get(0), points.get(k - 1), points.get(k)));
  }

  /** Refuses fractures of which nothing is in the mesh, and notes those that are partly outside. */
  private void report(
      Fracture fracture, List<FlatFracture> flat, double[] areas, Tolerances tolerances) {
    int[] own =
        IntStream.range(0, areas.length)
            .filter(k -> flat.get(k).fracture.material() == fracture.material())
            .toArray();
    int[] outside = Arrays.stream(own).filter(k -> areas[k] == 0).toArray();
    if (outside.length == own.length) {
      throw new BadInputException(
              "%s lies outside the mesh, or in inactive cells only; the others lie between %s and %s"
                  .formatted(
                      fracture.origin(),
                      CellGeometry.describe(tolerances.bounds()),
                      CellGeometry.describe(Vectors.at(tolerances.bounds(), 1))))
          .onAllRanks();
    }
    double lost =
        1
            - Arrays.stream(own).mapToDouble(k -> areas[k]).sum()
                / Arrays.stream(own).mapToDouble(k -> flat.get(k).exactArea).sum();
    if (lost > NOTED_SHARE || outside.length > 0) {
      notes.add(
          "%s: %s%% of its area is outside the mesh or in inactive cells, and is left out"
                  .formatted(fracture.origin(), Numbers.rounded(100 * lost, 2))
              + (outside.length == 0
                  ? ""
                  : "; %d of its %d parts are wholly so, and the first is %s"
                      .formatted(
                          outside.length, own.length, flat.get(outside[0]).definition.origin())));
    }
  }
}
