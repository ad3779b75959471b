package traceflow.partition;

import java.util.List;
import traceflow.comm.halo.ExchangeMode;
import traceflow.failure.BadInputException;

/**
 * How the faces are split among the ranks.
 *
 * @param rectangles the number of rectangles along each axis; empty to choose them
 */
public record PartitionSettings(Method method, List<Integer> rectangles, ExchangeMode exchange) {
  /** The partitioning methods. */
  public enum Method {
    RECTANGLES,
    BISECTION,
    METIS
  }

  /**
   * Refuses counts of rectangles that do not match the ranks and the dimension. All ranks fail
   * alike.
   */
  public void requireFit(int ranks, int dimension) {
    long product = rectangles.stream().mapToLong(n -> n).reduce(1, (a, b) -> a * b);
    if (method == Method.RECTANGLES
        && !rectangles.isEmpty()
        && (rectangles.size() != dimension || product != ranks)) {
      throw new BadInputException(
              "parallel.rectangles is %s; give %d counts, one for each axis, whose product is the %d ranks"
                  .formatted(rectangles, dimension, ranks))
          .onAllRanks();
    }
  }

  public static PartitionSettings of(Method method) {
    return new PartitionSettings(method, List.of(), ExchangeMode.NONZERO);
  }
}
