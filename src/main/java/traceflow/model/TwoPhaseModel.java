package traceflow.model;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import traceflow.physics.Fluid;
import traceflow.physics.Pvt;

/**
 * Two immiscible fluids in a porous medium. Lists by phase hold the wetting phase first. Volumes
 * that flow are those at the fluid's reference density. Each {@code origin} gives the file, line
 * and key for messages.
 *
 * @param materials where two overlap, the later one applies
 * @param equilibria if there are any, they give the initial state
 */
public record TwoPhaseModel(
    List<Fluid> fluids,
    Gravity gravity,
    List<Material> materials,
    List<Fracture> fractures,
    Multipliers multipliers,
    State initial,
    List<Equilibrium> equilibria,
    List<Boundary> boundaries,
    List<Source> sources,
    List<Well> wells,
    Optional<SummarySettings> summary)
    implements PorousModel {
  public static final int WETTING = 0;
  public static final int NONWETTING = 1;
  public static final List<String> PHASES = List.of("wetting", "nonwetting");

  /**
   * A state given by two of the saturation and the two phase pressures; the capillary pressure
   * gives the third. One pressure alone means that the pores are saturated with that phase.
   */
  public record State(Optional<Field> saturation, List<Optional<Field>> pressures) {
    public boolean hasPressure() {
      return pressures.get(WETTING).isPresent() || pressures.get(NONWETTING).isPresent();
    }

    /** Whether it has two of the three. */
    public boolean isComplete() {
      return saturation.isPresent()
          || (pressures.get(WETTING).isPresent() && pressures.get(NONWETTING).isPresent());
    }

    Stream<Field> fields() {
      return Stream.concat(saturation.stream(), pressures.stream().flatMap(Optional::stream));
    }
  }

  /**
   * The least and the greatest pressure of the wetting phase on a boundary. Its prescribed flux
   * gives way at either.
   */
  public record Limits(Optional<Field> min, Optional<Field> max) {
    public boolean exist() {
      return min.isPresent() || max.isPresent();
    }
  }

  /**
   * The conditions on a set of boundary faces.
   *
   * @param group the mesh's group of faces, if it differs from the boundary's name
   * @param inflows the prescribed inflow of each phase, where there is one
   * @param isFree whether a phase with no condition of its own may flow out freely
   */
  public record Boundary(
      String name,
      String origin,
      Optional<String> group,
      Optional<Field> where,
      State outside,
      List<Optional<Rate>> inflows,
      boolean isFree,
      Limits limits)
      implements Patch {
    /** The type of boundary condition for one phase. */
    public enum Kind {
      /** A prescribed inflow, which is zero if none is given. */
      FLUX,
      PRESSURE,
      /**
       * Free outflow under the other phase's prescribed pressure, with a zero gradient of the
       * capillary pressure.
       */
      FREE_OUTFLOW,
      /** Free drainage: outflow under gravity alone. */
      DRAINAGE;

      /** Whether the flow depends on the pressure inside. */
      public boolean isOpen() {
        return this == PRESSURE || this == FREE_OUTFLOW;
      }
    }

    public Kind kind(int phase) {
      if (inflows.get(phase).isPresent()) {
        return Kind.FLUX;
      }
      if (outside.pressures().get(phase).isPresent() || outside.isComplete()) {
        return Kind.PRESSURE;
      }
      return !isFree ? Kind.FLUX : outside.hasPressure() ? Kind.FREE_OUTFLOW : Kind.DRAINAGE;
    }

    /** A seepage face has a greatest pressure, and no prescribed flux. */
    public boolean isSeepageFace() {
      return limits.max().isPresent() && inflows.get(WETTING).isEmpty();
    }

    @Override
    public Stream<Field> outsideFields() {
      return Stream.concat(
          outside.fields(), Stream.of(limits.min(), limits.max()).flatMap(Optional::stream));
    }
  }

  @Override
  public int componentCount() {
    return PHASES.size();
  }

  public boolean hasCapillarity() {
    return materials.stream()
        .map(material -> material.retention().law())
        .anyMatch(law -> law.at(0).capillaryPressure != 0 || law.at(1).capillaryPressure != 0);
  }

  public boolean hasPressureLimits() {
    return boundaries.stream().anyMatch(boundary -> boundary.limits().exist());
  }

  @Override
  public double constantFvf(int phase) {
    Pvt pvt = fluids.get(phase).pvt();
    return pvt.isCompressible() ? 1 : 1 / pvt.inverseFvf(0);
  }

  /**
   * Whether anything depends on the pressure, or a phase has another density than its reference
   * one.
   */
  public boolean isCompressible() {
    return !fluids.stream().allMatch(Fluid::isConstant)
        || materials.stream().anyMatch(material -> !material.compressibility().isNone());
  }
}
