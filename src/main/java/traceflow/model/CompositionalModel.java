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
 *
 * @param injected by well: the mole fractions that it injects; empty for a producer
 */
public record CompositionalModel(
    Mixture mixture,
    Gravity gravity,
    List<Material> materials,
    Initial initial,
    List<Boundary> boundaries,
    List<Well> wells,
    List<double[]> injected)
    implements PorousModel {
  /** The moles in a cubic metre of a well's rate: those of an ideal gas at 1 atm and 293 K. */
  public static final double STANDARD = 101325 / (Component.R * 293);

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
   * Faces that are open to a pressure. What comes in has the fractions, or else is like the fluid
   * inside.
   */
  public record Boundary(
      String name,
      String origin,
      Optional<String> group,
      Optional<Field> where,
      Field pressure,
      Optional<Point> datum,
      Optional<Fractions> fractions)
      implements Patch {}

  public List<String> names() {
    return mixture.components().stream().map(Component::name).toList();
  }

  @Override
  public Stream<Field> timeDependentFields() {
    return Stream.concat(
        wells.stream().flatMap(Well::fields),
        boundaries.stream()
            .flatMap(
                boundary ->
                    Stream.concat(
                        Stream.of(boundary.pressure()),
                        boundary.fractions().stream().flatMap(each -> each.fields().stream()))));
  }
}
