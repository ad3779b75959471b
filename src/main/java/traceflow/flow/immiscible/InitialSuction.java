package traceflow.flow.immiscible;

import java.util.List;
import traceflow.discretization.Places;
import traceflow.discretization.WorstEntry;
import traceflow.failure.Numbers;
import traceflow.mesh.CellGeometry;
import traceflow.model.Field;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.physics.RockLaw;

/**
 * Compares the capillary pressure between a case's two initial pressures with the greatest that
 * each cell's law reaches. A cell's state is its saturation, so it cannot hold a higher one.
 */
public final class InitialSuction {
  private final Subdomain domain;
  private final TwoPhaseModel model;
  private final PoreStorage storage;
  private final CellGeometry geometry;
  private final double[] site = new double[4];

  /**
   * By material, in Pa. Without capillarity it is infinite, as two pressures then only place a
   * contact.
   */
  private final double[] greatest;

  private InitialSuction(Subdomain domain, TwoPhaseModel model, PoreStorage storage) {
    this.domain = domain;
    this.model = model;
    this.storage = storage;
    geometry = new CellGeometry(domain.mesh());
    greatest =
        model.materials().stream()
            .mapToDouble(material -> greatest(material.retention().law()))
            .toArray();
  }

  private static double greatest(RockLaw law) {
    double dry = law.at(0).capillaryPressure;
    return dry > law.at(1).capillaryPressure ? dry : Double.POSITIVE_INFINITY;
  }

  /**
   * A warning that names the cell whose wetting pressure is furthest from the given one, if any is
   * off. Collective.
   */
  public static List<String> warnings(Subdomain domain, TwoPhaseModel model, PoreStorage storage) {
    if (model.initial().saturation().isPresent() || !model.equilibria().isEmpty()) {
      return List.of();
    }
    InitialSuction suction = new InitialSuction(domain, model, storage);
    WorstEntry excess = new WorstEntry(domain.comm(), suction::describe);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      excess.observe(cell, suction.given(cell) - suction.greatest[storage.material(cell)]);
    }
    String warning = excess.describe();
    return warning.isEmpty() ? List.of() : List.of(warning);
  }

  private Field pressure(int phase) {
    return model.initial().pressures().get(phase).orElseThrow();
  }

  private double given(int cell) {
    geometry.load(cell).centroidAndOrigin(site);
    return pressure(TwoPhaseModel.NONWETTING).at(site, 0)
        - pressure(TwoPhaseModel.WETTING).at(site, 0);
  }

  private String describe(int cell) {
    int material = storage.material(cell);
    return ("%s gives a capillary pressure of %s Pa in %s, but that of materials.%s ends at %s Pa;"
            + " such cells start at the residual saturation, with a higher wetting pressure than the given one")
        .formatted(
            pressure(TwoPhaseModel.WETTING).origin(),
            Numbers.rounded(given(cell), 3),
            Places.cell(domain, cell),
            model.materials().get(material).name(),
            Numbers.rounded(greatest[material], 3));
  }
}
