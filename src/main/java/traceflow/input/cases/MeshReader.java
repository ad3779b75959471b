package traceflow.input.cases;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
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

  private static final double MAX_BRICKS = 2e9;

  private final JointReading ranks;
  private final Section root;
  private final CellFields cellFields;

  /** The [mesh] table, and the mesh. Empty after an error. */
  private final Optional<Section> table;

  private final Optional<MeshSource> fullMesh;

  MeshReader(JointReading ranks, Section root) {
    this.ranks = ranks;
    this.root = root;
    table =
        root.attempt(
            () -> root.section("mesh").allow("file", "scale", "groups", "box", "active", "refine"));
    fullMesh = table.flatMap(mesh -> root.attemptWithoutErrors(() -> fullMesh(mesh)));
    cellFields =
        new CellFields(
            ranks,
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
        .filter(source -> source instanceof Box || isQuick(table.orElseThrow().path("file")))
        .flatMap(source -> root.attempt(() -> source.outline(ThreadRanks.alone())));
  }

  /** A .pvtu file is small, but the pieces that it lists need not be. */
  private static boolean isQuick(Path file) {
    return new File(file.toString()).length() < QUICK_BYTES && !file.toString().endsWith(".pvtu");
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
  private ActiveFlags byBrick(Field active, Box box) {
    Communicator comm = ranks.at("the active bricks");
    if (box.brickCount() / comm.size() > MAX_BRICKS) {
      throw new BadInputException(active.origin() + " needs a box of under 2e9 bricks a rank");
    }
    Block own = Block.of(comm, (long) box.brickCount());
    int perBrick = box.cellsPerBrick();
    if (active.formula() instanceof CellValues values) {
      values.fetch(LongStream.range(own.first(), own.end()).map(brick -> brick * perBrick));
    }
    double[] flags = new double[(int) own.length()];
    comm.runCollectively(
        () -> {
          for (int k = 0; k < flags.length; k++) {
            double[] site = Arrays.copyOf(box.brickCenter(own.first() + k), 4);
            site[3] = (double) (own.first() + k) * perBrick;
            flags[k] = active.at(site, 0) == 0 ? 0 : 1;
          }
        });
    CellValues kept = cellFields.register(new CellValues(comm, flags, cell -> cell / perBrick));
    return new ActiveFlags(
        Optional.of(new Field(kept, Range.ANY, active.origin())),
        comm.sum(Arrays.stream(flags).sum()) / box.brickCount());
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
