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
import traceflow.input.grid.CornerPointMesh;
import traceflow.input.mesh.MeshFile;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.mesh.Box;
import traceflow.mesh.CellShape;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.MeshSource;
import traceflow.mesh.Sweep;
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
  private final KeywordFiles keywordFiles;
  private final CellFields cellFields;

  /** The [mesh] table, and the mesh. Empty after an error. */
  private final Optional<Section> table;

  private final Optional<MeshSource> fullMesh;

  MeshReader(JointReading ranks, Section root) {
    this.ranks = ranks;
    this.root = root;
    keywordFiles = new KeywordFiles(ranks);
    table =
        root.attempt(
            () ->
                root.section("mesh")
                    .allow(
                        "file",
                        "scale",
                        "groups",
                        "box",
                        "active",
                        "refine",
                        "pinch_outs",
                        "decimal",
                        "axisymmetric",
                        "thickness"));
    fullMesh = table.flatMap(mesh -> root.attemptWithoutErrors(() -> fullMesh(mesh)));
    cellFields =
        new CellFields(
            ranks,
            keywordFiles,
            () ->
                fullMesh.orElseThrow(
                    () ->
                        new BadInputException(
                            "values for each cell cannot be checked until the mesh is corrected")),
            this::refinements,
            root.attempt(() -> root.optional("gravity").map(g -> g.vector(Quantity.ACCELERATION)))
                .flatMap(vector -> vector)
                .orElse(new double[3]));
  }

  private MeshSource fullMesh(Section mesh) {
    Stream.of("scale", "groups", "pinch_outs", "decimal").forEach(key -> mesh.either("box", key));
    if (mesh.oneOf("file", "box").equals("box")) {
      return box(mesh.section("box"));
    }
    double scale = scale(mesh.orElse("scale", 1));
    MeshFile file = MeshFile.at(mesh.path("file"), mesh.originOf("file"));
    Communicator comm = ranks.at("the mesh");
    boolean isGrid = file.isKeywordFile(comm);
    for (String key : isGrid ? List.of("groups") : List.of("pinch_outs", "decimal")) {
      if (mesh.has(key)) {
        throw mesh.required(key)
            .error(
                isGrid
                    ? "is for VTU files; leave it out"
                    : "is for corner-point grids; leave it out");
      }
    }
    return isGrid
        ? new CornerPointMesh(
            comm, keywordFiles.gridIn(mesh), scale, mesh.orElse("pinch_outs", true).flag())
        : file.readAs(scale, mesh.optional("groups"), FractureReader.groups(root));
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

  /** It is {@link Sweep#UNIT} after an error. */
  Sweep sweep() {
    return table.flatMap(mesh -> root.attempt(() -> sweep(mesh))).orElse(Sweep.UNIT);
  }

  private static Sweep sweep(Section mesh) {
    Value axisymmetric = mesh.orElse("axisymmetric", false);
    Optional<Value> thickness = mesh.optional("thickness");
    return new Sweep(
        axisymmetric.flag(),
        thickness.map(length -> length.number(Quantity.LENGTH, Range.POSITIVE)).orElse(1.0),
        (axisymmetric.flag() ? axisymmetric : thickness.orElse(axisymmetric)).origin());
  }

  /** Returns the mesh's sizes and group names, unless that needs a large file to be read. */
  Optional<MeshOutline> quickOutline() {
    return fullMesh
        .filter(
            source ->
                source instanceof Box
                    || (source instanceof MeshFile && isQuick(table.orElseThrow().path("file"))))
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
    keywordFiles.warnOfUnapplied();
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
    box.allow("size", "cells", "widths", "growth", "origin", "shape", "mirrored");
    box.either("widths", "cells");
    box.either("widths", "growth");
    Box result = unmoved(box);
    int dimension = result.cells().length;
    for (String key : List.of("growth", "origin")) {
      if (box.has(key)) {
        Value list = box.required(key);
        Stream<Value> items = list.items(dimension, dimension).stream();
        result =
            key.equals("growth")
                ? result.graded(
                    items.mapToDouble(v -> v.number(Quantity.NUMBER, Range.POSITIVE)).toArray())
                : result.movedBy(
                    items.mapToDouble(v -> v.number(Quantity.LENGTH, Range.ANY)).toArray());
        if (result.hasVanishingWidth()) {
          throw list.error(
              "leaves cells so narrow beside their coordinates that rounding hides them; use fewer cells, a growth nearer to 1 or an origin nearer to 0");
        }
      }
    }
    return result;
  }

  /** The box before its growth and its origin are applied. */
  private static Box unmoved(Section box) {
    List<Value> axes = box.required(box.either("size", "widths").orElse("size")).items(1, 3);
    Value shape = box.orElse("shape", CellShape.simplex(axes.size()));
    if (shape.choice(CellShape.class).dimension() != axes.size()) {
      throw shape.error(
          "does not fit a box with "
              + axes.size()
              + " sizes; use "
              + Stream.of(CellShape.values())
                  .filter(other -> other.dimension() == axes.size())
                  .map(EnumNames::of)
                  .collect(Collectors.joining(" or ")));
    }
    boolean isMirrored = box.orElse("mirrored", false).flag();
    if (box.has("widths")) {
      return Box.ofWidths(
          axes.stream()
              .map(axis -> lengths(axis.items(1, Integer.MAX_VALUE)))
              .toArray(double[][]::new),
          shape.choice(CellShape.class),
          isMirrored);
    }
    int[] cells =
        box.required("cells").items(axes.size(), axes.size()).stream()
            .mapToInt(n -> n.integer(1, 100_000_000))
            .toArray();
    return new Box(lengths(axes), cells, shape.choice(CellShape.class), isMirrored);
  }

  private static double[] lengths(List<Value> values) {
    return values.stream()
        .mapToDouble(length -> length.number(Quantity.LENGTH, Range.POSITIVE))
        .toArray();
  }
}
