package traceflow.flow.rock;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;
import traceflow.physics.Retention;

/** The material of each of a rank's cells. */
public class Rock {
  protected final Subdomain domain;
  protected final List<PorousModel.Material> materials;
  private final Retention[] retentions;
  private final Set<String> groups;
  private final int[] materialOf;

  public Rock(Subdomain domain, PorousModel model) {
    this.domain = domain;
    materials = model.materials();
    retentions = materials.stream().map(PorousModel.Material::retention).toArray(Retention[]::new);
    Mesh mesh = domain.mesh();
    groups = new TreeSet<>(mesh.outline().regions().names());
    CellGeometry geometry = new CellGeometry(mesh);
    double[] site = new double[4];
    materialOf =
        IntStream.range(0, mesh.cellCount())
            .map(
                cell ->
                    findMaterial(
                        mesh.outline().regions(),
                        mesh.region(cell),
                        geometry.load(cell).centroidAndOrigin(site)))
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

  private int findMaterial(Labels regions, int label, double[] center) {
    for (int m = materials.size() - 1; m >= 0; m--) {
      PorousModel.Material material = materials.get(m);
      if ((!groups.contains(material.name()) || regions.has(label, material.name()))
          && (material.where().isEmpty() || material.where().get().at(center, 0) != 0)) {
        return m;
      }
    }
    String remedy =
        regions.sets().get(label).stream()
            .sorted()
            .findFirst()
            .map(group -> "add [materials." + group + "] for its group")
            .orElse("widen a material's where, or put the cell in a physical group");
    throw new BadInputException(
        "%s: no material covers the cell at %s; %s"
            .formatted(materials.get(0).origin(), CellGeometry.describe(center), remedy));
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
