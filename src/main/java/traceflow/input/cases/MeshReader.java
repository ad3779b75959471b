package traceflow.input.cases;

import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.failure.EnumNames;
import traceflow.input.mesh.MeshFile;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.mesh.Box;
import traceflow.mesh.CellShape;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.MeshSource;
import traceflow.model.ActiveFlags;
import traceflow.model.CellValues;
import traceflow.model.Field;
import traceflow.model.Range;

/** Reads the [mesh] table of a case. */
final class MeshReader {
  /**
   * {@link #quickOutline} does not read a larger file, since it only serves to find more errors.
   */
  private static final long QUICK_BYTES = 20_000_000;

  private final Section root;
  private final CellFields cellFields;

  /** The [mesh] table, and the mesh. Empty after an error. */
  private final Optional<Section> table;

  private final Optional<MeshSource> fullMesh;

  MeshReader(Section root) {
    this.root = root;
    table =
        root.attempt(
            () -> root.section("mesh").allow("file", "scale", "groups", "box", "active", "refine"));
    fullMesh = table.flatMap(mesh -> root.attemptWithoutErrors(() -> fullMesh(mesh)));
    cellFields =
        new CellFields(
            () ->
                fullMesh.orElseThrow(
                    () ->
                        new BadInputException(
                            "values for each cell cannot be checked until the mesh is corrected")),
            root.attempt(() -> root.optional("gravity").map(g -> g.vector(Quantity.ACCELERATION)))
                .flatMap(vector -> vector)
                .orElse(new double[3]));
  }

  private static MeshSource fullMesh(Section mesh) {
    mesh.either("box", "scale");
    mesh.either("box", "groups");
    return mesh.oneOf("file", "box").equals("box")
        ? box(mesh.section("box"))
        : MeshFile.at(mesh.path("file"), mesh.originOf("file"))
            .readAs(scale(mesh.orElse("scale", 1)), mesh.optional("groups"));
  }

  /** Reads the length of one mesh unit in m, given as a length or as a unit such as "ft". */
  private static double scale(Value scale) {
    boolean isUnit = scale.content() instanceof String text && text.matches("\\p{L}+");
    return (isUnit ? new Value("1 " + scale.text(), scale.origin()) : scale)
        .number(Quantity.LENGTH, Range.POSITIVE);
  }

  CellFields cellFields() {
    return cellFields;
  }

  int refinements() {
    return table.map(mesh -> mesh.orElse("refine", 0).integer(0, 30)).orElse(0);
  }

  /** Returns the mesh's sizes and group names, unless that needs a large file to be read. */
  Optional<MeshOutline> quickOutline() {
    return fullMesh
        .filter(
            source ->
                source instanceof Box
                    || new File(table.orElseThrow().path("file").toString()).length() < QUICK_BYTES)
        .flatMap(source -> root.attempt(() -> source.outline(ThreadRanks.alone())));
  }

  Optional<MeshSource> source() {
    return fullMesh;
  }

  /**
   * Reads which cells are active. Call it after the model has been read, because the model's
   * keyword files may have an ACTNUM.
   */
  ActiveFlags activeFlags() {
    Optional<ActiveFlags> flags =
        fullMesh.flatMap(source -> root.attempt(() -> activeFlags(table.orElseThrow(), source)));
    cellFields.warnOfUnapplied();
    return flags.orElse(ActiveFlags.ALL);
  }

  private ActiveFlags activeFlags(Section mesh, MeshSource source) {
    Optional<Field> active =
        mesh.has("active")
            ? Optional.of(cellFields.required(mesh, "active", Quantity.NUMBER, Range.ANY))
            : cellFields.actnum();
    return active.isPresent() && source instanceof Box box
        ? byBrick(active.get(), box)
        : new ActiveFlags(active, 1);
  }

  /** A brick is kept or left out as a whole, by the value at its centre. */
  private static ActiveFlags byBrick(Field active, Box box) {
    if (box.brickCount() > Integer.MAX_VALUE) {
      throw new BadInputException(active.origin() + " needs a box of under 2e9 bricks");
    }
    double[] flags = new double[(int) box.brickCount()];
    int perBrick = box.cellsPerBrick();
    for (int brick = 0; brick < flags.length; brick++) {
      double[] site = Arrays.copyOf(box.brickCenter(brick), 4);
      site[3] = (double) brick * perBrick;
      flags[brick] = active.at(site, 0) == 0 ? 0 : 1;
    }
    return new ActiveFlags(
        Optional.of(new Field(new CellValues(flags, perBrick), Range.ANY, active.origin())),
        Arrays.stream(flags).sum() / flags.length);
  }

  private static Box box(Section box) {
    box.allow("size", "cells", "shape", "mirrored");
    List<Value> size = box.required("size").items(1, 3);
    int[] cells =
        box.required("cells").items(size.size(), size.size()).stream()
            .mapToInt(n -> n.integer(1, 100_000_000))
            .toArray();
    Value shape = box.orElse("shape", CellShape.simplex(size.size()));
    if (shape.choice(CellShape.class).dimension() != size.size()) {
      throw shape.error(
          "does not fit a box with "
              + size.size()
              + " sizes; use "
              + Stream.of(CellShape.values())
                  .filter(other -> other.dimension() == size.size())
                  .map(EnumNames::of)
                  .collect(Collectors.joining(" or ")));
    }
    return new Box(
        size.stream()
            .mapToDouble(length -> length.number(Quantity.LENGTH, Range.POSITIVE))
            .toArray(),
        cells,
        shape.choice(CellShape.class),
        box.orElse("mirrored", false).flag());
  }
}
