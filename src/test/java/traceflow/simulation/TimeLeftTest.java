package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The estimate, on sequences of steps whose costs were recorded or are made up. */
class TimeLeftTest {
  private static final Path RECORDED = Path.of("src/test/resources/traceflow/simulation/steps");
  private static final double[] NONE = {};

  /** The simulated time that a step reached, and its cost in s. */
  private record Step(double time, double cost) {}

  /**
   * @param worst the largest factor between an estimate and the truth
   * @param shown the fraction of the wall time for which there was an estimate
   */
  private record Score(double worst, double shown) {}

  /** The last twentieth of a run is left out of the factor, since one step can double it there. */
  private static Score replay(TimeLeft estimate, List<Step> steps) {
    double total = steps.stream().mapToDouble(Step::cost).sum();
    double clock = 0;
    double worst = 1;
    double shown = 0;
    for (Step step : steps) {
      OptionalDouble left = estimate.seconds();
      if (left.isPresent()) {
        shown += step.cost();
        double ratio = total - clock > total / 20 ? left.getAsDouble() / (total - clock) : 1;
        worst = Math.max(worst, Math.max(ratio, 1 / ratio));
      }
      clock += step.cost();
      estimate.record(step.time(), clock);
    }
    return new Score(worst, shown / total);
  }

  private static List<Step> recorded(String name) throws IOException {
    return Files.readAllLines(RECORDED.resolve(name + ".txt")).stream()
        .filter(line -> !line.startsWith("#"))
        .flatMap(line -> Stream.of(line.split(" ")))
        .map(pair -> pair.split(":"))
        .map(pair -> new Step(Double.parseDouble(pair[0]), Double.parseDouble(pair[1]) / 1000))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "five-spot, 0.05, , 0, 1.5",
    "five-spot, 0.05, , 46, 2.2",
    "mcwhorter, 0.05, , 0, 1.5",
    "short-steps, 0.004, , 0, 2",
    "many-snapshots, 0.007, , 0, 2",
    "compositional, 0.05, , 0, 2.5",
    // Its late steps cost five times as much as those before, which nothing foretells.
    "caprock, 0.05, 0.2, 0, 3"
  })
  void aRecordedRunGetsAFairEstimateForMuchOfItsTime(
      String name, double longestStep, Double change, int resumedAfter, double factor)
      throws IOException {
    List<Step> steps = recorded(name);
    double[] changes = change == null ? NONE : new double[] {change};
    Score score =
        replay(
            new TimeLeft(1, longestStep, false, changes),
            steps.subList(resumedAfter, steps.size()));
    assertThat(score.worst()).isLessThan(factor);
    assertThat(score.shown()).isGreaterThan(0.4);
  }

  @Test
  void equalStepsAreEstimatedExactlyOnceTheCodeIsCompiled() {
    int count = 20_000;
    List<Step> steps =
        IntStream.rangeClosed(1, count).mapToObj(k -> new Step(k, k < 10 ? 0.2 : 0.01)).toList();
    Score score = replay(new TimeLeft(count, 1, true, NONE), steps);
    assertThat(score.worst()).isCloseTo(1, withinPercentage(0.1));
    assertThat(score.shown()).isGreaterThan(0.98);
  }

  @Test
  void stepsThatStabilityKeepsEqualAreEstimatedEarly() {
    List<Step> steps = IntStream.rangeClosed(1, 5000).mapToObj(k -> new Step(k, 1)).toList();
    Score score = replay(new TimeLeft(5000, 250, false, NONE), steps);
    assertThat(score.worst()).isLessThan(2);
    assertThat(score.shown()).isGreaterThan(0.98);
  }

  @Test
  void stepsThatStartShortAfterEachChangeOfAScheduleAreCounted() {
    List<Step> steps = new ArrayList<>();
    for (int period = 0; period < 30; period++) {
      for (int k = 15; k >= 0; k--) {
        steps.add(new Step(period + Math.pow(1.15, -k), 1));
      }
    }
    double[] changes = IntStream.range(1, 30).asDoubleStream().toArray();
    Score score = replay(new TimeLeft(30, 1.5, false, changes), steps);
    assertThat(score.worst()).isLessThan(2);
    assertThat(score.shown()).isGreaterThan(0.4);
  }

  @Test
  void nothingIsSaidJustAfterTheStepsHaveChangedMuch() {
    for (double step : new double[] {0.01, 100}) {
      TimeLeft estimate = new TimeLeft(1e5, 5000, false, NONE);
      IntStream.rangeClosed(1, 1000).forEach(k -> estimate.record(k, k));
      assertThat(estimate.seconds()).isPresent();
      estimate.record(1000 + step, 1001);
      assertThat(estimate.seconds()).isEmpty();
    }
  }
}
