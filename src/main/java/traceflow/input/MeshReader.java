package traceflow.input;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.mesh.Box;
import traceflow.mesh.CellShape;
import traceflow.mesh.MeshSource;
import traceflow.model.Field;
import traceflow.model.Range;

/** Reads the mesh's table of a case. */
final class MeshReader {
  private final Section mesh;
  private final MeshSource whole;
  private final CellFields cellFields;

  MeshReader(Section root) {
    mesh = root.section("mesh").allow("file", "box", "refine", "active");
    whole =
        mesh.oneOf("file", "box").equals("file")
            ? GmshFile.at(mesh.path("file"), mesh.originOf("file"))
            : box(mesh.section("box"));
    mesh.either("file", "active");
    cellFields =
        new CellFields(
            whole,
            root.optional("gravity")
                .map(g -> g.vector(Quantity.ACCELERATION))
                .orElse(new double[3]));
  }

  CellFields cellFields() {
    return cellFields;
  }

  int refinements() {
    return mesh.orElse("refine", 0).integer(0, 30);
  }

  /** Follows the reading of the model, whose keyword files may leave cells out. */
  MeshSource source() {
    if (!(whole instanceof Box box)) {
      return whole;
    }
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
    return new Box(box.size(), box.cells(), box.shape(), inactive);
  }

  private static Box box(Section box) {
    box.allow("size", "cells", "shape");
    List<Value> size = box.required("size").items(1, 3);
    int[] cells =
        box.required("cells").items(size.size(), size.size()).stream()
            .mapToInt(n -> n.integer(1, 100_000_000))
            .toArray();
    Value shape = box.orElse("shape", CellShape.simplex(size.size()));
    if (shape.choice(CellShape.class).dimension() != size.size()) {
      throw shape.mistake(
          "does not fit a box with "
              + size.size()
              + " sizes; use "
              + Stream.of(CellShape.values())
                  .filter(other -> other.dimension() == size.size())
                  .map(Value::nameOf)
                  .collect(Collectors.joining(" or ")));
    }
    return new Box(
        size.stream()
            .mapToDouble(length -> length.number(Quantity.LENGTH, Range.POSITIVE))
            .toArray(),
        cells,
        shape.choice(CellShape.class));
  }
}
