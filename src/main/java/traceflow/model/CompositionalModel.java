package traceflow.model;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.fluid.Component;
import traceflow.fluid.FluidModel;
import traceflow.mesh.CellGeometry;

/**
 * Isothermal two-phase flow of a mixture. Phase 0, which is water or else the denser one, wets the
 * rock.
 *
 * @param diffusion by phase: the coefficient of molecular diffusion in the pores, in m2/s
 */
public record CompositionalModel(
    FluidModel fluid,
    double[] diffusion,
    Gravity gravity,
    List<Material> materials,
    List<Fracture> fractures,
    Multipliers multipliers,
    Initial initial,
    List<Boundary> boundaries,
    List<Source> sources,
    List<NamedRegion> regions,
    List<Well> wells)
    implements PorousModel {
  /**
   * The molar density at standard conditions, in mol/m3: that of an ideal gas at 1 atm and 293 K.
   * It converts volumetric rates to molar rates.
   */
  public static final double STANDARD_MOLAR_DENSITY = 101325 / (Component.R * 293);

  /**
   * Mole fractions whose sum is within this of 1, as rounded data are, are accepted and normalized.
   */
  private static final double SUM_TOLERANCE = 1e-4;

  /** Mole fractions, one for each component. */
  public record Fractions(List<Field> fields, String origin) {
    public void at(double[] point, double time, double[] fractions) {
      double sum = 0;
      for (int i = 0; i < fractions.length; i++) {
        fractions[i] = fields.get(i).at(point, time);
        sum += fractions[i];
      }
      if (Math.abs(sum - 1) > SUM_TOLERANCE) {
        throw new BadInputException(
            "%s: the fractions add up to %s%s; they must sum to 1"
                .formatted(
                    origin,
                    Numbers.brief(sum),
                    isConstant()
                        ? ""
                        : " at "
                            + CellGeometry.describe(point)
                            + " and t = "
                            + Numbers.brief(time)
                            + " s"));
      }
      for (int i = 0; i < fractions.length; i++) {
        fractions[i] /= sum;
      }
    }

    public boolean isConstant() {
      return fields.stream().allMatch(field -> field.formula() instanceof Formula.Constant);
    }
  }

  /**
   * The initial state. With a datum, the pressure is given at that point, and each cell's pressure
   * is hydrostatic for its own fluid. With a saturation, the two phases that the fractions give are
   * mixed in that proportion.
   */
  public record Initial(
      Field pressure, Optional<Point> datum, Fractions fractions, Optional<Field> saturation) {}

  /**
   * Boundary faces with either a prescribed pressure or a prescribed inflow of every component.
   * Fluid that enters at a prescribed pressure has the given mole fractions, or else those of the
   * adjacent cell.
   */
  public record Boundary(
      String name,
      String origin,
      Optional<String> group,
      Optional<Field> where,
      Optional<Field> pressure,
      Optional<Point> datum,
      Optional<Fractions> fractions,
      List<Optional<Rate>> inflows)
      implements Patch {
    @Override
    public Stream<Field> outsideFields() {
      return Stream.concat(
          pressure.stream(), fractions.stream().flatMap(each -> each.fields().stream()));
    }
  }

  public List<String> names() {
    return fluid.names();
  }

  public boolean hasCapillarity() {
    return materials.stream()
        .anyMatch(material -> material.retention().law().at(0).capillaryPressure != 0);
  }

  /** Whether there is diffusion or dispersion. */
  public boolean hasDiffusion() {
    return diffusion[0] + diffusion[1] > 0
        || materials.stream().anyMatch(material -> !material.dispersivity().isNone());
  }

  @Override
  public int componentCount() {
    return fluid.names().size();
  }
}
