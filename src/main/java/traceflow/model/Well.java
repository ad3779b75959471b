package traceflow.model;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A straight well. Of its rates and its pressure, the most restrictive one controls it.
 *
 * @param origin the file, line and key, for messages
 * @param radius in m
 * @param injected the composition of the injected fluid, by phase for immiscible fluids and as mole
 *     fractions for a mixture; empty for a producer
 * @param rates those that {@link #RATE_KEYS} names, in m3/s at reference conditions
 * @param pressure the bottom-hole pressure (BHP), at the datum
 * @param datum the point to which the BHP refers; by default the centre of the highest perforated
 *     cell
 * @param open shuts the well while it is 0
 * @param crossflow whether a perforation may flow backward
 */
public record Well(
    String name,
    String origin,
    Point from,
    Point to,
    double radius,
    double skin,
    double[] injected,
    List<Optional<Field>> rates,
    Optional<Field> pressure,
    Optional<Point> datum,
    Field open,
    boolean crossflow) {
  /** The total rate of all phases, and then the rate of each. */
  public static final List<String> RATE_KEYS = List.of("rate", "wetting_rate", "nonwetting_rate");

  public boolean isInjector() {
    return injected.length > 0;
  }

  Stream<Field> fields() {
    return Stream.concat(rates.stream(), Stream.of(pressure, Optional.of(open)))
        .flatMap(Optional::stream);
  }

  public Stream<Point> points() {
    return Stream.concat(Stream.of(from, to), datum.stream());
  }
}
