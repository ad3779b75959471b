package traceflow.model;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * A well. Of its rates and its pressure, the most restrictive one controls it.
 *
 * @param origin the file, line and key, for messages
 * @param reportedAs the name under which its results stand: its own, or that of the well of which
 *     it is another role, as when a producer becomes an injector
 * @param injected the composition of the injected fluid, by phase for immiscible fluids and as mole
 *     fractions for a mixture; empty for a producer
 * @param rates those that {@link #RATE_KEYS} names, in m3/s; infinite while one does not apply
 * @param voidage none, or a rate for each phase. Their volume in the reservoir is a limit like the
 *     reservoir rate
 * @param pressure the bottom-hole pressure (BHP), at the datum
 * @param datum the point to which the BHP refers; by default the centre of the first perforated
 *     cell
 * @param open shuts the well while it is 0
 * @param crossflow whether a perforation may flow backward
 * @param drawdownPhase the phase whose pressure in a cell drives all phases, if one does
 */
public record Well(
    String name,
    String origin,
    String reportedAs,
    Trajectory trajectory,
    double[] injected,
    List<Optional<Field>> rates,
    List<Field> voidage,
    Optional<Field> pressure,
    Optional<Point> datum,
    Field open,
    boolean crossflow,
    OptionalInt drawdownPhase) {
  /**
   * The total rate of all phases and the rate of each, at reference conditions; and the total rate
   * at the reservoir's mean pressure.
   */
  public static final List<String> RATE_KEYS =
      List.of("rate", "wetting_rate", "nonwetting_rate", "reservoir_rate");

  public boolean isInjector() {
    return injected.length > 0;
  }

  /** Whether its controls need the reservoir's mean pressure. */
  public boolean hasReservoirRate() {
    return rates.get(RATE_KEYS.size() - 1).isPresent() || !voidage.isEmpty();
  }

  Stream<Field> fields() {
    return Stream.of(
            rates.stream().flatMap(Optional::stream),
            voidage.stream(),
            pressure.stream(),
            Stream.of(open),
            trajectory.completions().stream().map(Trajectory.Completion::multiplier))
        .flatMap(fields -> fields);
  }

  public Stream<Point> points() {
    return Stream.concat(trajectory.path().stream(), datum.stream());
  }
}
