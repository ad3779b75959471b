package traceflow.scheme.coupled;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.failure.Spelling;
import traceflow.hybrid.Quadrature;
import traceflow.hybrid.RaviartThomas;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.model.Field;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.physics.Retention;

/** The rock in each of a rank's cells, and what it makes of the cell's geometry. */
final class Medium {
  private final Subdomain domain;
  private final List<TwoPhaseModel.Material> materials;
  private final Retention[] retentions;
  private final Set<String> groups;
  private final int[] materialOf;

  /** The pore volume in which the phases can move, in m3. */
  final double[] mobileVolume;

  /** The RT0 matrix b of the permeability: one row for each slot, {@link #rowLength} apart. */
  final double[] conductance;

  final int rowLength;

  /** By slot: the outward flux of K g. Empty without gravity. */
  final double[] gravityFlux;

  Medium(Subdomain domain, TwoPhaseModel model, Quadrature quadrature) {
    this.domain = domain;
    materials = model.materials();
    retentions =
        materials.stream().map(TwoPhaseModel.Material::retention).toArray(Retention[]::new);
    Mesh mesh = domain.mesh();
    groups = new TreeSet<>(mesh.outline().regions().names());
    checkNames();
    double[] gravity = checkedGravity(model.gravity(), mesh.dimension());
    materialOf = new int[mesh.cellCount()];
    mobileVolume = new double[mesh.cellCount()];
    rowLength = mesh.mostFaces();
    conductance = new double[rowLength * mesh.slotCount()];
    gravityFlux = new double[Arrays.stream(gravity).allMatch(g -> g == 0) ? 0 : mesh.slotCount()];

    CellGeometry geometry = new CellGeometry(mesh);
    RaviartThomas element = new RaviartThomas(quadrature);
    double[] k = new double[9];
    double[] pull = new double[3];
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      double[] center = geometry.load(cell).center();
      materialOf[cell] = findMaterial(mesh.outline().regions(), mesh.region(cell), center);
      TwoPhaseModel.Material material = materials.get(materialOf[cell]);
      mobileVolume[cell] =
          material.porosity().at(center, 0)
              * geometry.volume()
              * material.retention().mobileRange();
      material.permeability().at(center, mesh.dimension(), k);
      int first = mesh.firstSlot(cell);
      element.inverseMass(geometry, k, conductance, first * rowLength, rowLength, 1);
      if (hasGravity()) {
        for (int i = 0; i < 3; i++) {
          pull[i] = k[3 * i] * gravity[0] + k[3 * i + 1] * gravity[1] + k[3 * i + 2] * gravity[2];
        }
        for (int face = 0; face < mesh.faceCount(cell); face++) {
          gravityFlux[first + face] = geometry.flux(face, pull, 0);
        }
      }
    }
  }

  private static double[] checkedGravity(TwoPhaseModel.Gravity gravity, int dimension) {
    if (Arrays.stream(gravity.vector(), dimension, 3).anyMatch(g -> g != 0)) {
      throw new BadInputException(
          "%s points out of the %dD mesh; for an upright mesh write %s, and for a level one leave it out"
              .formatted(gravity.origin(), dimension, dimension == 1 ? "[-9.81]" : "[0, -9.81]"));
    }
    return gravity.vector();
  }

  private void checkNames() {
    for (TwoPhaseModel.Material material : materials) {
      if (material.where().isEmpty() && !groups.isEmpty() && !groups.contains(material.name())) {
        throw new BadInputException(
            "%s: the mesh has no group of cells named '%s'; %s"
                .formatted(
                    material.origin(), material.name(), Spelling.suggest(material.name(), groups)));
      }
    }
  }

  private int findMaterial(Labels regions, int label, double[] center) {
    for (int m = materials.size() - 1; m >= 0; m--) {
      TwoPhaseModel.Material material = materials.get(m);
      if ((!groups.contains(material.name()) || regions.has(label, material.name()))
          && (material.where().isEmpty() || material.where().get().at(center, 0) != 0)) {
        return m;
      }
    }
    String mend =
        regions.sets().get(label).stream()
            .sorted()
            .findFirst()
            .map(group -> "add [materials." + group + "] for its group")
            .orElse("widen a material's where, or put the cell in a physical group");
    throw new BadInputException(
        "%s: no material covers the cell at %s; %s"
            .formatted(materials.get(0).origin(), CellGeometry.describe(center), mend));
  }

  boolean hasGravity() {
    return gravityFlux.length > 0;
  }

  /** The mobile volume of an owned face's smaller cell. */
  double smallerVolume(int face) {
    return Math.min(mobileVolume[domain.firstCell(face)], mobileVolume[domain.lastCell(face)]);
  }

  int material(int cell) {
    return materialOf[cell];
  }

  Retention retention(int cell) {
    return retentions[materialOf[cell]];
  }

  /** The effective saturation that a field of the case gives in a cell, or on its boundary. */
  double effectiveSaturation(Field saturation, int cell, double[] point, double time) {
    Retention retention = retention(cell);
    double value = saturation.at(point, time);
    if (!retention.allows(value)) {
      String mustBe =
          "between %s and %s, the residual limits of materials.%s"
              .formatted(
                  Numbers.brief(retention.saturation(0)),
                  Numbers.brief(retention.saturation(1)),
                  materials.get(materialOf[cell]).name());
      throw saturation.mistake(value, point, time, mustBe);
    }
    return retention.effective(value);
  }

  /** The volume of a phase that can never leave this rank's own cells, in m3. */
  double residualVolume(int phase) {
    return IntStream.range(0, domain.cellCount())
        .filter(domain::owns)
        .mapToDouble(
            cell -> {
              Retention retention = retention(cell);
              double residual =
                  phase == TwoPhaseModel.WETTING
                      ? retention.residualWetting()
                      : retention.residualNonwetting();
              return mobileVolume[cell] / retention.mobileRange() * residual;
            })
        .sum();
  }
}
