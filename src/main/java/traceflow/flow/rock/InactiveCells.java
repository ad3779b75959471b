package traceflow.flow.rock;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellTopology;
import traceflow.mesh.Mesh;
import traceflow.model.ActiveFlags;
import traceflow.model.CellData;
import traceflow.model.Field;
import traceflow.model.Model;
import traceflow.model.Multipliers;
import traceflow.model.PorousModel;
import traceflow.partition.Exclusions;

/**
 * Decides what takes no part in the flow. A cell is inactive if the case's flags say so, or if it
 * has no pore volume. A face is impermeable if a cell beside it has no permeability across it or a
 * multiplier of 0, if the mesh or a fracture closes it, or if it lies on the axis of symmetry.
 */
public final class InactiveCells implements Exclusions {
  private final Communicator comm;
  private final Optional<Field> flags;
  private final CellData data;
  private final List<PorousModel.Material> materials;
  private final Optional<Multipliers> multipliers;
  private final List<String> notes = new ArrayList<>();

  /** Visits a cell, with a permeability that can be loaded for it, and its centroid and origin. */
  private interface CellVisitor {
    void visit(int cell, CellPermeability permeability, double[] site);
  }

  public InactiveCells(Communicator comm, ActiveFlags flags, CellData data, Model model) {
    this.data = data;
    this.comm = comm;
    this.flags = flags.field();
    materials = model instanceof PorousModel porous ? porous.materials() : List.of();
    multipliers =
        model instanceof PorousModel porous
            ? Optional.of(porous.multipliers()).filter(Multipliers::exist)
            : Optional.empty();
  }

  /** For the user: how many cells have been removed, and why. */
  public List<String> notes() {
    return notes;
  }

  /** False if the porosity is known to be above 0 everywhere. */
  public boolean mayLackPores() {
    return materials.stream().anyMatch(PorousModel.Material::mayLackPores);
  }

  /** Whether the rock makes any cell of a mesh inactive, or any face impermeable. Collective. */
  public boolean excludesAnyOf(Mesh slice) {
    return comm.any(!withoutPores(slice).isEmpty())
        || comm.any(!impermeableHalfFaces(slice).isEmpty());
  }

  @Override
  public BitSet inactiveCoarseCells(Mesh slice) {
    BitSet inactive = new BitSet();
    flags.ifPresent(
        field -> {
          forEachCell(
              slice, (cell, permeability, site) -> inactive.set(cell, field.at(site, 0) == 0));
          report(slice, inactive, field.origin());
        });
    return inactive;
  }

  @Override
  public BitSet inactiveCells(Mesh slice) {
    BitSet inactive = withoutPores(slice);
    report(slice, inactive, "the porosity");
    return inactive;
  }

  private BitSet withoutPores(Mesh slice) {
    BitSet found = new BitSet();
    if (mayLackPores()) {
      MaterialMap map = new MaterialMap(slice, materials);
      forEachCell(
          slice,
          (cell, permeability, site) ->
              found.set(cell, materials.get(map.of(cell, site)).poreFraction(site) == 0));
    }
    return found;
  }

  private void report(Mesh slice, BitSet inactive, String cause) {
    long count = (long) comm.sum(inactive.cardinality());
    long all = slice.outline().cellCount();
    if (count == all) {
      throw new BadInputException(cause + " is 0 everywhere, which leaves no cell").onAllRanks();
    }
    if (count > 0) {
      notes.add(
          "%s is 0 in %d of %d cells, which are inactive and left out of the results"
              .formatted(cause, count, all));
    }
  }

  @Override
  public BitSet impermeableHalfFaces(Mesh mesh) {
    BitSet found = new BitSet();
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      for (int face = 0; face < mesh.faceCount(cell); face++) {
        CellTopology shape = mesh.shape(cell);
        if ((face < shape.faceCount() && shape.isClosed(face))
            || mesh.embedding(cell).closes(face)) {
          found.set(mesh.firstHalfFace(cell) + face);
        }
      }
    }
    if (mesh.sweep().isAxisymmetric()) {
      CellGeometry geometry = new CellGeometry(mesh);
      for (int cell = 0; cell < mesh.cellCount(); cell++) {
        int first = mesh.firstHalfFace(cell);
        IntStream.range(0, mesh.faceCount(cell))
            .filter(geometry.load(cell)::isOnAxis)
            .forEach(face -> found.set(first + face));
      }
    }
    if (materials.stream().anyMatch(material -> material.permeability().mayBeSingular())) {
      MaterialMap map = new MaterialMap(mesh, materials);
      forEachCell(
          mesh,
          (cell, permeability, site) -> {
            permeability.load(materials.get(map.of(cell, site)), site);
            IntStream.range(0, mesh.faceCount(cell))
                .filter(permeability::isImpermeable)
                .forEach(face -> found.set(mesh.firstHalfFace(cell) + face));
          });
    }
    if (multipliers.isPresent()) {
      data.fetch(mesh);
      double[] values =
          comm.computeCollectively(() -> FaceMultipliers.ofHalfFaces(mesh, multipliers.get()));
      IntStream.range(0, values.length)
          .filter(halfFace -> values[halfFace] == 0)
          .forEach(found::set);
    }
    return found;
  }

  private void forEachCell(Mesh mesh, CellVisitor visitor) {
    data.fetch(mesh);
    comm.runCollectively(
        () -> {
          CellGeometry geometry = new CellGeometry(mesh);
          CellPermeability permeability = new CellPermeability(geometry);
          double[] site = new double[4];
          for (int cell = 0; cell < mesh.cellCount(); cell++) {
            visitor.visit(cell, permeability, geometry.load(cell).centroidAndOrigin(site));
          }
        });
  }
}
