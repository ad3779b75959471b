package traceflow.flow.rock;

import java.util.List;
import java.util.Set;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.model.PorousModel;

/** Finds the material that fills a cell: the last one whose group and condition both hold. */
final class MaterialMap {
  private final List<PorousModel.Material> materials;
  private final Mesh mesh;
  private final Labels regions;
  private final Set<String> groups;

  MaterialMap(Mesh mesh, List<PorousModel.Material> materials) {
    this.mesh = mesh;
    this.materials = materials;
    regions = mesh.outline().regions();
    groups = Set.copyOf(regions.names());
  }

  /** The index of a cell's material. {@code site} is its {@link CellGeometry#centroidAndOrigin}. */
  int of(int cell, double[] site) {
    if (mesh.isSegment(cell)) {
      return mesh.embedding(cell).segment().orElseThrow().material();
    }
    int label = mesh.region(cell);
    for (int m = materials.size() - 1; m >= 0; m--) {
      PorousModel.Material material = materials.get(m);
      if ((!groups.contains(material.name()) || regions.has(label, material.name()))
          && (material.where().isEmpty() || material.where().get().at(site, 0) != 0)) {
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
            .formatted(materials.get(0).origin(), CellGeometry.describe(site), remedy));
  }
}
