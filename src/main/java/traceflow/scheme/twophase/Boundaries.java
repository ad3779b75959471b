package traceflow.scheme.twophase;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.discretization.LocalDofs;
import traceflow.failure.EmptySelectionException;
import traceflow.flow.Connections;
import traceflow.flow.StepRates;
import traceflow.flow.Transmissibilities;
import traceflow.mesh.CellGeometry;
import traceflow.model.Field;
import traceflow.model.TwoPhaseModel;
import traceflow.model.TwoPhaseModel.Boundary;
import traceflow.partition.Subdomain;

/**
 * The case's conditions on a rank's boundary faces. Faces without one stay closed. Methods take k,
 * a face's place among those with a condition.
 */
public final class Boundaries {
  /** The faces that have a condition, in rising order, and for each its index in the case. */
  public final int[] faces;

  final int[] conditionOf;

  private final Subdomain domain;
  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final List<Boundary> conditions;
  private final CellGeometry geometry;
  private final Boundary.Kind[] kinds;
  private final boolean dependOnTime;
  private boolean isSet;

  /** By condition, in m2. */
  private final double[] areas;

  /** By k and phase: the inflow in m3/s, and the pressure outside. */
  private final double[] inflows;

  private final double[] pressures;

  /** Collective. */
  Boundaries(Connections channels, List<Boundary> conditions) {
    dofs = channels.ports();
    transmissibilities = channels.conductances();
    domain = dofs.domain();
    this.conditions = conditions;
    geometry = new CellGeometry(domain.mesh());

    faces = channels.openings();
    conditionOf = Arrays.stream(faces).map(face -> channels.conditions()[face]).toArray();
    kinds = new Boundary.Kind[2 * conditions.size()];
    Arrays.setAll(kinds, at -> conditions.get(at / 2).kind(at % 2));
    dependOnTime =
        conditions.stream().flatMap(Boundary::fields).anyMatch(f -> f.formula().dependsOnTime());
    inflows = new double[2 * faces.length];
    pressures = new double[2 * faces.length];
    areas = new double[conditions.size()];
    measureAreas();
  }

  /** Loads a face's cell into the geometry, and returns which of its sides the face is. */
  private static int load(Subdomain domain, CellGeometry geometry, int face) {
    geometry.load(domain.firstCell(face));
    return domain.faceInCell(domain.firstCell(face), face);
  }

  private void measureAreas() {
    for (int k = 0; k < faces.length; k++) {
      areas[conditionOf[k]] += geometry.area(load(domain, geometry, faces[k]));
    }
    for (int c = 0; c < areas.length; c++) {
      areas[c] = domain.comm().sum(areas[c]);
      Boundary condition = conditions.get(c);
      boolean hasTotal =
          condition.inflows().stream()
              .flatMap(Optional::stream)
              .anyMatch(TwoPhaseModel.Rate::isTotal);
      if (areas[c] == 0 && (hasTotal || condition.where().isPresent())) {
        throw new EmptySelectionException(
                condition.origin()
                    + " covers no face: its where must hold at a boundary face's centre, and a later boundary wins")
            .onAllRanks();
      }
    }
  }

  /** Whether a face on this rank holds a pressure. */
  boolean fixPressure() {
    return IntStream.range(0, 2 * faces.length).anyMatch(at -> kind(at / 2, at % 2).isOpen());
  }

  /** The entry in the properties for the outside of a face. */
  public int outside(int k) {
    return domain.cellCount() + k;
  }

  /** Whether the outside has a saturation of its own, to blend with. */
  public boolean hasSaturation(int k) {
    return conditions.get(conditionOf[k]).outside().isComplete();
  }

  public Boundary.Kind kind(int k, int phase) {
    return kinds[2 * conditionOf[k] + phase];
  }

  /** How many phases the pressures drive through a face. */
  public int openPhases(int k) {
    return (kind(k, 0).isOpen() ? 1 : 0) + (kind(k, 1).isOpen() ? 1 : 0);
  }

  /** For a phase of the kind PRESSURE. */
  public double pressure(int k, int phase) {
    return pressures[2 * k + phase];
  }

  /** The outward flux of a phase that is not open, in m3/s. */
  public double outflow(int k, int phase, PhaseProperties properties) {
    if (kind(k, phase) != Boundary.Kind.DRAINAGE) {
      return -inflows[2 * k + phase];
    }
    return properties.mobility(domain.firstCell(faces[k]), phase)
        * Math.max(0, weight(k, phase, properties));
  }

  /** The part of a phase's outward v that its weight drives. */
  public double weight(int k, int phase, PhaseProperties properties) {
    int cell = domain.firstCell(faces[k]);

    return properties.totalMobility[cell]
        * properties.density(cell, phase)
        * transmissibilities.gravityFlux(dofs.dofOf(cell, faces[k]));
  }

  /** Sets the conditions for a step, and the state outside each face. */
  void moveTo(StepRates step, PhaseProperties properties) {
    for (int k = 0; k < faces.length && (dependOnTime || !isSet); k++) {
      Boundary condition = conditions.get(conditionOf[k]);
      int side = load(domain, geometry, faces[k]);
      double[] point = geometry.faceCenter(side);
      if (condition.outside().hasPressure()) {
        properties.setState(
            outside(k), domain.firstCell(faces[k]), condition.outside(), point, step.instant());
      }
      for (int phase = 0; phase < 2; phase++) {
        Optional<TwoPhaseModel.Rate> rate = condition.inflows().get(phase);
        if (rate.isPresent()) {
          double area = geometry.area(side) / (rate.get().isTotal() ? areas[conditionOf[k]] : 1);
          inflows[2 * k + phase] = step.of(rate.get().field(), point) * area;
        }
        Optional<Field> given = condition.outside().pressures().get(phase);
        pressures[2 * k + phase] =
            given.isPresent()
                ? given.get().at(point, step.instant())
                : properties.pressure(outside(k), phase);
      }
    }
    isSet = true;
  }
}
