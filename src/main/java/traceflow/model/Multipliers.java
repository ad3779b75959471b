package traceflow.model;

import java.util.List;
import java.util.Optional;
import traceflow.mesh.CellAxes;
import traceflow.mesh.CellGeometry;

/**
 * Factors on the transmissibilities of the cells' sides. A face takes the product of those of its
 * two cells.
 *
 * @param bySide in the order of {@link CellAxes#side}
 * @param origin where the case gives the first of them, for messages
 */
public record Multipliers(List<Optional<Field>> bySide, Faults faults, String origin) {
  /** The keys of the sides in a case. */
  public static final List<String> SIDES = List.of("x_minus", "x", "y_minus", "y", "z_minus", "z");

  public boolean exist() {
    return !faults.isEmpty() || bySide.stream().anyMatch(Optional::isPresent);
  }

  /** {@code site} is the cell's {@link CellGeometry#centroidAndOrigin}. */
  public double at(double[] site, int side) {
    Optional<Field> field = bySide.get(side);
    return (field.isPresent() ? field.get().at(site, 0) : 1)
        * faults.multiplier((long) site[3], side);
  }
}
