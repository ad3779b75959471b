package traceflow.flow.compositional;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.flow.BoundaryConditions;
import traceflow.flow.Connections;
import traceflow.model.CompositionalModel;
import traceflow.model.Field;
import traceflow.model.PorousModel;

/**
 * The boundary conditions of a mixture: on each face either a pressure, or an inflow of every
 * component.
 */
public final class MixtureBoundaries extends BoundaryConditions {
  private final List<CompositionalModel.Boundary> conditions;
  private final PorousModel.Gravity gravity;
  private final MixtureState state;
  private final double[] fractions;

  /** By k, in Pa: what the weight of the fluid at t = 0 adds to the pressure at the datum. */
  private final double[] heads;

  /** The owned faces with a prescribed inflow. */
  private final BitSet inflowFaces = new BitSet();

  /** The fluid outside the faces goes into the trial state. Collective. */
  public MixtureBoundaries(Connections connections, CompositionalModel model, MixtureState state) {
    super(connections, model);
    this.state = state;
    conditions = model.boundaries();
    gravity = model.gravity();
    fractions = new double[model.componentCount()];
    IntStream.range(0, faces.length)
        .filter(k -> !hasPressure(k))
        .forEach(k -> inflowFaces.set(faces[k]));
    heads =
        domain
            .comm()
            .computeCollectively(
                () ->
                    IntStream.range(0, faces.length)
                        .mapToDouble(k -> hasPressure(k) ? head(k) : 0)
                        .toArray());
  }

  private double head(int k) {
    CompositionalModel.Boundary boundary = conditions.get(patch(k));
    Field pressure = boundary.pressure().orElseThrow();
    double[] center = center(k);
    loadFractions(k, center, 0);
    return new StatedFluid(pressure, center, 0, fractions, Double.NaN)
            .hydrostaticPressure(state.trial, outside(k), gravity, boundary.datum())
        - pressure.at(center, 0);
  }

  /** Takes the boundary's composition, or that of the cell if it has none. */
  private void loadFractions(int k, double[] center, double time) {
    for (int i = 0; i < fractions.length; i++) {
      fractions[i] = state.accepted.concentration(cell(k), i);
    }
    Optional<CompositionalModel.Fractions> given = conditions.get(patch(k)).fractions();
    if (given.isPresent()) {
      given.get().at(center, time, fractions);
    }
  }

  /** The entry of the trial fluids outside a face that has a pressure. */
  public int outside(int k) {
    return state.outside(k);
  }

  @Override
  public boolean hasPressure(int k) {
    return conditions.get(patch(k)).pressure().isPresent();
  }

  /** Whether a face prescribes the fluid outside, so that components can diffuse through it. */
  public boolean hasFractions(int k) {
    return hasPressure(k) && conditions.get(patch(k)).fractions().isPresent();
  }

  /** Whether an owned face has a prescribed inflow. */
  public boolean hasInflow(int face) {
    return inflowFaces.get(face);
  }

  /** Writes each component's flux out of such a face in mol/s, from {@code at} on. */
  public void copyOutflows(int face, double[] outflows, int at) {
    int k = Arrays.binarySearch(faces, face);
    for (int i = 0; i < fractions.length; i++) {
      outflows[at + i] = outflow(k, i);
    }
  }

  @Override
  protected void setOutside(int k, double[] center, double time) {
    if (hasPressure(k)) {
      Field pressure = conditions.get(patch(k)).pressure().orElseThrow();
      loadFractions(k, center, time);
      new StatedFluid(pressure, center, time, fractions, Double.NaN)
          .set(state.trial, outside(k), pressure.at(center, time) + heads[k]);
    }
  }

  @Override
  protected boolean dependsOnState() {
    return true;
  }
}
