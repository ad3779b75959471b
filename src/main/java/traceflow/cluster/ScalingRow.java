package traceflow.cluster;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import traceflow.comm.Timers;
import traceflow.failure.EnumNames;
import traceflow.simulation.Result;

/**
 * The measurements of one series at one rank count, over all repeats.
 *
 * @param run the repeat with the median time; for an even count, the faster of the middle two
 */
record ScalingRow(String series, Result run, int repeats, double fastest, double slowest) {
  static final List<String> STAGES = Stream.of(Timers.Stage.values()).map(EnumNames::of).toList();

  static ScalingRow of(String series, List<Result> repeats) {
    List<Result> sorted =
        repeats.stream().sorted(Comparator.comparingDouble(ScalingRow::seconds)).toList();
    int last = sorted.size() - 1;
    return new ScalingRow(
        series,
        sorted.get(last / 2),
        sorted.size(),
        seconds(sorted.get(0)),
        seconds(sorted.get(last)));
  }

  private static double seconds(Result run) {
    return run.figure("wall_seconds");
  }

  double seconds() {
    return seconds(run);
  }

  long count(String key) {
    return (long) run.figure(key);
  }

  int ranks() {
    return (int) count("ranks");
  }

  String exchange() {
    return String.valueOf(run.summary().get("exchange"));
  }

  boolean isOversubscribed() {
    return ranks() > count("cores");
  }

  /** The cost in rank-seconds. In weak scaling it is per cell and time step, since both grow. */
  double cost(boolean weak) {
    return ranks() * seconds() / (weak ? run.figure("cells") * run.figure("steps") : 1);
  }

  /** The fraction of the time that a stage takes, from the timers' means over the ranks. */
  double timeFraction(String stage) {
    return nested("timers", stage, "mean")
        / STAGES.stream().mapToDouble(each -> nested("timers", each, "mean")).sum();
  }

  /** The maximum number of faces on a rank, divided by the mean. */
  double faceImbalance() {
    return nested("faces_per_rank", "max") / nested("faces_per_rank", "mean");
  }

  /**
   * The maximum assembly time of a rank, divided by the mean. Assembly is used because it includes
   * the least waiting for other ranks.
   */
  double timeImbalance() {
    return nested("timers", "assembly", "max") / nested("timers", "assembly", "mean");
  }

  private double nested(String... keys) {
    Object value = run.summary();
    for (String key : keys) {
      value = Objects.requireNonNull(((Map<?, ?>) value).get(key), key);
    }
    return ((Number) value).doubleValue();
  }
}
