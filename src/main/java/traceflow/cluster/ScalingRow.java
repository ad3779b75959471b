package traceflow.cluster;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import traceflow.comm.Timers;
import traceflow.simulation.Result;

/**
 * What the repeats of one point of a study measured.
 *
 * @param run the one with the median time; of an even number, the faster of the middle two
 */
record ScalingRow(String series, Result run, int repeats, double fastest, double slowest) {
  static final List<String> STAGES =
      Stream.of(Timers.Stage.values()).map(stage -> stage.name().toLowerCase(Locale.ROOT)).toList();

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

  /** The ranks' time in all; in a weak study, for each cell and step, since those grow. */
  double cost(boolean weak) {
    return ranks() * seconds() / (weak ? run.figure("cells") * run.figure("steps") : 1);
  }

  /** A stage's share of the ranks' mean time. */
  double share(String stage) {
    return nested("timers", stage, "mean")
        / STAGES.stream().mapToDouble(each -> nested("timers", each, "mean")).sum();
  }

  /** The busiest rank's faces over the mean. */
  double faceImbalance() {
    return nested("faces_per_rank", "max") / nested("faces_per_rank", "mean");
  }

  /** The same for the time of assembly, the stage that waits least for others. */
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
