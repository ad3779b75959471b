package traceflow.model;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.fluid.Component;
import traceflow.fluid.Mixture;
import traceflow.mesh.CellGeometry;

/**
 * A mixture whose components move between two phases, at one temperature and with no capillarity. A
 * rock law's wetting phase is the denser.
 */
public record CompositionalModel(
    Mixture mixture,
    Gravity gravity,
    List<Material> materials,
    Initial initial,
    List<Boundary> boundaries,
    List<Source> sources,
    List<Well> wells)
    implements PorousModel {
  /** The moles in a cubic metre of a well's rate: those of an ideal gas at 1 atm and 293 K. */
  public static final double STANDARD_MOLAR_DENSITY = 101325 / (Component.R * 293);

  /** Fractions may miss a sum of 1 by this much, as rounded ones do, and are then scaled. */
  private static final double ROUNDED = 1e-4;

  /** Mole fractions, one for each component. */
  public record Fractions(List<Field> fields, String origin) {
    public void at(double[] point, double time, double[] fractions) {
      double sum = 0;
      for (int i = 0; i < fractions.length; i++) {
        fractions[i] = fields.get(i).at(point, time);
        sum += fractions[i];
      }
      if (Math.abs(sum - 1) > ROUNDED) {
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
   * With a datum, the pressure is the one there, and elsewhere that of the cell's fluid at rest.
   */
  public record Initial(Field pressure, Optional<Point> datum, Fractions fractions) {}

  /**
   * Faces that have either a pressure or an inflow of every component. The fluid that a pressure
   * drives in has the given fractions, or else the composition of the cell inside.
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
    return mixture.components().stream().map(Component::name).toList();
  }

  @Override
  public int componentCount() {
    return mixture.components().size();
  }
}
