package traceflow.flow.rock;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import traceflow.comm.Communicator;
import traceflow.discretization.hybrid.RaviartThomas;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.model.ActiveFlags;
import traceflow.model.CellData;
import traceflow.model.Field;
import traceflow.model.Model;
import traceflow.model.PorousModel;
import traceflow.partition.Exclusions;

/**
 * Decides what takes no part in the flow. A cell is inactive if the case's flags say so, or if its
 * porosity is 0. A face is impermeable if a cell beside it has no permeability across it.
 */
public final class InactiveCells implements Exclusions {
  private final Communicator comm;
  private final Optional<Field> flags;
  private final CellData data;
  private final List<PorousModel.Material> materials;
  private final List<String> notes = new ArrayList<>();

  /** Visits a cell, whose geometry is loaded and whose centroid and origin are in a site. */
  private interface CellVisitor {
    void visit(int cell, CellGeometry geometry, double[] site);
  }

  public InactiveCells(Communicator comm, ActiveFlags flags, CellData data, Model model) {
    this.data = data;
    this.comm = comm;
    this.flags = flags.field();
    materials = model instanceof PorousModel porous ? porous.materials() : List.of();
  }

  /** For the user: how many cells have been removed, and why. */
  public List<String> notes() {
    return notes;
  }

  /** False if the porosity is known to be above 0 everywhere. */
  public boolean mayLackPores() {
    return materials.stream().anyMatch(material -> material.porosity().mayBeZero());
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
          forEachCell(slice, (cell, geometry, site) -> inactive.set(cell, field.at(site, 0) == 0));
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
          (cell, geometry, site) ->
              found.set(cell, materials.get(map.of(cell, site)).porosity().at(site, 0) == 0));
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
    if (materials.stream().anyMatch(material -> material.permeability().mayBeSingular())) {
      MaterialMap map = new MaterialMap(mesh, materials);
      double[] k = new double[9];
      forEachCell(
          mesh,
          (cell, geometry, site) -> {
            materials.get(map.of(cell, site)).permeability().at(site, mesh.axes(), k);
            for (int face = 0; face < geometry.faceCount(); face++) {
              found.set(
                  mesh.firstHalfFace(cell) + face, RaviartThomas.isImpermeable(geometry, k, face));
            }
          });
    }
    return found;
  }

  private void forEachCell(Mesh mesh, CellVisitor visitor) {
    data.fetch(mesh);
    comm.runCollectively(
        () -> {
          CellGeometry geometry = new CellGeometry(mesh);
          double[] site = new double[4];
          for (int cell = 0; cell < mesh.cellCount(); cell++) {
            visitor.visit(cell, geometry, geometry.load(cell).centroidAndOrigin(site));
          }
        });
  }
}
