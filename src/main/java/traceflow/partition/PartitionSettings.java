package traceflow.partition;

import java.util.List;
import traceflow.comm.ExchangeMode;

/**
 * How the faces are split among the ranks.
 *
 * @param rectangles the number of rectangles along each axis; empty to choose them
 */
public record PartitionSettings(Method method, List<Integer> rectangles, ExchangeMode exchange) {
  /** The ways to form the groups. */
  public enum Method {
    RECTANGLES,
    BISECTION,
    METIS
  }

  public static PartitionSettings of(Method method) {
    return new PartitionSettings(method, List.of(), ExchangeMode.NONZERO);
  }
}
