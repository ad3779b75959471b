package traceflow.scheme.coupled;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.hybrid.FaceState;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Labels;
import traceflow.model.Field;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;

/** The case's conditions on a rank's boundary faces. Faces without one stay closed. */
final class Boundaries {
  private final Subdomain domain;
  private final List<TwoPhaseModel.Boundary> conditions;

  /** The faces that have a condition, in rising order, and for each its index in the case. */
  final int[] faces;

  final int[] conditionOf;

  private final CellGeometry geometry;

  /** By face and phase: the share of the prescribed inflow and outflow that the phase has. */
  private final double[] shares;

  Boundaries(Subdomain domain, List<TwoPhaseModel.Boundary> conditions) {
    this.domain = domain;
    this.conditions = conditions;
    Labels labels = domain.mesh().outline().boundaries();
    conditions.forEach(
        condition -> domain.mesh().outline().requireBoundary(condition.name(), condition.origin()));
    int[] byLabel = new int[labels.count()];
    Arrays.setAll(
        byLabel,
        label ->
            IntStream.range(0, conditions.size())
                .filter(c -> labels.has(label, conditions.get(c).name()))
                .max()
                .orElse(-1));
    faces =
        Arrays.stream(domain.labelledFaces())
            .filter(f -> byLabel[domain.boundaryLabel(f)] >= 0)
            .toArray();
    conditionOf = Arrays.stream(faces).map(f -> byLabel[domain.boundaryLabel(f)]).toArray();
    geometry = new CellGeometry(domain.mesh());
    shares = new double[2 * faces.length];
  }

  /** Whether a face on this rank holds a pressure. */
  boolean fixPressure() {
    return Arrays.stream(conditionOf).anyMatch(c -> conditions.get(c).pressure().isPresent());
  }

  /** The entry in the properties for the outside of the k-th face. */
  int outside(int k) {
    return domain.cellCount() + k;
  }

  /** Whether the outside of the k-th face has a saturation of its own, to blend with. */
  boolean hasSaturation(int k) {
    return conditions.get(conditionOf[k]).saturation().isPresent();
  }

  /** A phase's share of the prescribed flow through the k-th face. */
  double share(int k, int phase) {
    return shares[2 * k + phase];
  }

  /** Sets the conditions for a time, and the state outside each face. */
  void apply(double time, Medium medium, Properties properties, FaceState state) {
    for (int k = 0; k < faces.length; k++) {
      TwoPhaseModel.Boundary condition = conditions.get(conditionOf[k]);
      int cell = domain.firstCell(faces[k]);
      int side = domain.faceInCell(cell, faces[k]);
      double[] point = geometry.load(cell).faceCenter(side);
      double total = 0;
      for (int phase = 0; phase < 2; phase++) {
        Optional<Field> inflow = condition.inflows().get(phase);
        double flux = inflow.isPresent() ? inflow.get().at(point, time) * geometry.area(side) : 0;
        state.fixFlux(faces[k], phase, -flux);
        shares[2 * k + phase] = Math.abs(flux);
        total += Math.abs(flux);
      }
      for (int phase = 0; phase < 2 && total > 0; phase++) {
        shares[2 * k + phase] /= total;
      }
      if (condition.pressure().isPresent()) {
        TwoPhaseModel.Pressure given = condition.pressure().get();
        // With no saturation given, the outside is full of the phase whose pressure is.
        double effective =
            condition.saturation().isPresent()
                ? medium.effectiveSaturation(condition.saturation().get(), cell, point, time)
                : given.phase() == TwoPhaseModel.WETTING ? 1 : 0;
        int outside = outside(k);
        properties.place(outside, point);
        properties.setSaturation(outside, medium.retention(cell).law(), effective);
        double pressure = properties.nonwettingPressure(outside, given, point, time);
        properties.setNonwettingPressure(outside, pressure);
        if (condition.fixesPressureOf(TwoPhaseModel.WETTING)) {
          state.fixTrace(
              faces[k], TwoPhaseModel.WETTING, pressure - properties.capillaryPressure[outside]);
        }
        if (condition.fixesPressureOf(TwoPhaseModel.NONWETTING)) {
          state.fixTrace(faces[k], TwoPhaseModel.NONWETTING, pressure);
        }
      }
    }
  }
}
