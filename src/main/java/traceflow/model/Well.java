package traceflow.model;

import java.util.Optional;
import java.util.stream.Stream;

/**
 * A straight well. If it has both a rate and a pressure, the more restrictive one controls it.
 *
 * @param origin the file, line and key, for messages
 * @param radius in m
 * @param injected the composition of the injected fluid, by phase for immiscible fluids and as mole
 *     fractions for a mixture; empty for a producer
 * @param rate the total rate of all phases, in m3/s at reference conditions
 * @param pressure the bottom-hole pressure (BHP), at the datum
 * @param datum the point to which the BHP refers; by default the centre of the highest perforated
 *     cell
 * @param open shuts the well while it is 0
 */
public record Well(
    String name,
    String origin,
    Point from,
    Point to,
    double radius,
    double skin,
    double[] injected,
    Optional<Field> rate,
    Optional<Field> pressure,
    Optional<Point> datum,
    Field open) {
  public boolean isInjector() {
    return injected.length > 0;
  }

  Stream<Field> fields() {
    return Stream.of(rate, pressure, Optional.of(open)).flatMap(Optional::stream);
  }

  public Stream<Point> points() {
    return Stream.concat(Stream.of(from, to), datum.stream());
  }
}
