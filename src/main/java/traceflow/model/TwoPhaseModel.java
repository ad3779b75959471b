package traceflow.model;

import java.util.List;
import java.util.Optional;
import traceflow.physics.Fluid;
import traceflow.physics.Retention;

/**
 * Two immiscible, incompressible fluids in a rigid porous medium. Lists by phase hold the wetting
 * phase first. Each {@code origin} gives the file, line and key for messages.
 *
 * @param materials a later one wins where two overlap
 */
public record TwoPhaseModel(
    List<Fluid> fluids,
    Gravity gravity,
    List<Material> materials,
    Initial initial,
    List<Boundary> boundaries,
    List<Source> sources)
    implements Model {
  public static final int WETTING = 0;
  public static final int NONWETTING = 1;
  public static final List<String> PHASES = List.of("wetting", "nonwetting");

  /** The acceleration in m/s2, with three components. */
  public record Gravity(double[] vector, String origin) {}

  /** A rock that fills the mesh's group of its name, or the cells where a condition holds. */
  public record Material(
      String name,
      String origin,
      Optional<Field> where,
      Field porosity,
      Permeability permeability,
      Retention retention) {}

  /** The pressure of one phase; the capillary pressure gives the other's. */
  public record Pressure(int phase, Field value) {}

  /** The state at time 0. */
  public record Initial(Field saturation, Pressure pressure) {}

  /**
   * The conditions on a group of boundary faces. A phase with an inflow has that flux. Otherwise it
   * has a fixed pressure if its own is given, or the other's and a saturation; or else it is
   * closed.
   *
   * @param inflows by phase, in m/s, positive into the domain
   */
  public record Boundary(
      String name,
      String origin,
      Optional<Field> saturation,
      Optional<Pressure> pressure,
      List<Optional<Field>> inflows) {

    public boolean fixesPressureOf(int phase) {
      return inflows.get(phase).isEmpty()
          && pressure.isPresent()
          && (pressure.get().phase() == phase || saturation.isPresent());
    }
  }

  /**
   * Fluid that appears in the cells where a condition holds.
   *
   * @param rates by phase, in m3 per m3 of medium and s
   */
  public record Source(String origin, Optional<Field> where, List<Field> rates) {}
}
