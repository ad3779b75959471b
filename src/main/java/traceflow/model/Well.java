package traceflow.model;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * A straight well. With both a rate and a pressure, the one that lets less through is in control.
 *
 * @param origin the file, line and key, for messages
 * @param radius in m
 * @param injected the phase that goes in; none for a producer
 * @param rate of both phases together, in m3/s at their reference densities
 * @param pressure in the bore at the datum
 * @param datum if none, the centre of the highest open cell
 * @param open shuts the well while it is 0
 */
public record Well(
    String name,
    String origin,
    Point from,
    Point to,
    double radius,
    double skin,
    OptionalInt injected,
    Optional<Field> rate,
    Optional<Field> pressure,
    Optional<Point> datum,
    Field open) {
  Stream<Field> fields() {
    return Stream.of(rate, pressure, Optional.of(open)).flatMap(Optional::stream);
  }

  public Stream<Point> points() {
    return Stream.concat(Stream.of(from, to), datum.stream());
  }
}
