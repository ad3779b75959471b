package traceflow.input.cases;

import java.io.File;
import java.util.Arrays;
import java.util.BitSet;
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

  /** The [mesh] table, and the mesh before inactive cells are removed. Empty after an error. */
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
    mesh.either("file", "active");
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

  /**
   * Returns the mesh without its inactive cells. Call it after the model has been read, because the
   * model's keyword files may have an ACTNUM.
   */
  Optional<MeshSource> source() {
    Optional<MeshSource> kept =
        fullMesh.flatMap(
            source ->
                root.attempt(
                    () -> source instanceof Box box ? active(table.orElseThrow(), box) : source));
    cellFields.warnOfUnapplied();
    return kept;
  }

  private Box active(Section mesh, Box box) {
    Optional<Field> active =
        mesh.has("active")
            ? Optional.of(cellFields.required(mesh, "active", Quantity.NUMBER, Range.ANY))
            : cellFields.actnum();
    if (active.isEmpty()) {
      return box;
    }
    if (box.brickCount() > Integer.MAX_VALUE) {
      throw new BadInputException(active.get().origin() + " needs a box of under 2e9 bricks");
    }
    BitSet inactive = new BitSet();
    int perBrick = box.cellsPerBrick();
    for (int brick = 0; brick < box.brickCount(); brick++) {
      double[] site = Arrays.copyOf(box.brickCenter(brick), 4);
      site[3] = (double) brick * perBrick;
      inactive.set(brick, active.get().at(site, 0) == 0);
    }
    if (inactive.cardinality() == box.brickCount()) {
      throw new BadInputException(active.get().origin() + " is 0 everywhere, which leaves no cell");
    }
    return new Box(box.size(), box.cells(), box.shape(), box.isMirrored(), inactive);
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
        box.orElse("mirrored", false).flag(),
        new BitSet());
  }
}
