package traceflow.flow.rock;

import java.util.List;
import java.util.stream.IntStream;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;
import traceflow.physics.Retention;

/** The material of each of a rank's cells. */
public class Rock {
  protected final Subdomain domain;
  protected final List<PorousModel.Material> materials;
  private final Retention[] retentions;
  private final int[] materialOf;

  public Rock(Subdomain domain, PorousModel model) {
    this.domain = domain;
    materials = model.materials();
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
                        .porosity()
                        .at(geometry.load(cell).centroidAndOrigin(site), 0)
                    * geometry.volume())
        .toArray();
  }

  /**
   * Writes a cell's 3 x 3 permeability tensor, in m2. {@code geometry} must be loaded with that
   * cell.
   */
  public void permeability(int cell, CellGeometry geometry, double[] tensor) {
    materials
        .get(materialOf[cell])
        .permeability()
        .at(geometry.centroidAndOrigin(new double[4]), domain.mesh().axes(), tensor);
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
