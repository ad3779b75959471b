package traceflow.flow.rock;

import java.util.List;
import java.util.stream.IntStream;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.model.Multipliers;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;
import traceflow.physics.Retention;

/** The material of each of a rank's cells. */
public class Rock {
  protected final Subdomain domain;
  protected final List<PorousModel.Material> materials;
  final Multipliers multipliers;
  private final Retention[] retentions;
  private final int[] materialOf;

  public Rock(Subdomain domain, PorousModel model) {
    this.domain = domain;
    materials = model.materials();
    multipliers = model.multipliers();
    retentions = materials.stream().map(PorousModel.Material::retention).toArray(Retention[]::new);
    Mesh mesh = domain.mesh();
    MaterialMap map = new MaterialMap(mesh, materials);
    CellGeometry geometry = new CellGeometry(mesh);
    double[] site = new double[4];
    materialOf =
        IntStream.range(0, mesh.cellCount())
            .map(cell -> map.of(cell, geometry.load(cell).centroidAndOrigin(site)))
            .toArray();
  }

  /** Each cell's pore volume, in m3 at the rock's reference pressure. */
  public final double[] poreVolumes() {
    CellGeometry geometry = new CellGeometry(domain.mesh());
    double[] site = new double[4];
    return IntStream.range(0, materialOf.length)
        .mapToDouble(
            cell ->
                materials
                        .get(materialOf[cell])
                        .poreFraction(geometry.load(cell).centroidAndOrigin(site))
                    * geometry.volume())
        .toArray();
  }

  /** Loads a cell into a geometry, and into the permeability that was made for that. */
  public void load(int cell, CellGeometry geometry, CellPermeability permeability) {
    permeability.load(
        materials.get(materialOf[cell]), geometry.load(cell).centroidAndOrigin(new double[4]));
  }

  /** Whether an owned face lies between two materials. */
  public final boolean isInterface(int face) {
    return material(domain.firstCell(face)) != material(domain.lastCell(face));
  }

  public final int material(int cell) {
    return materialOf[cell];
  }

  public final Retention retention(int cell) {
    return retentions[materialOf[cell]];
  }
}
