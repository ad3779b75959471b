package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import traceflow.comm.Communicator;
import traceflow.comm.transport.ThreadRanks;
import traceflow.discretization.CellField;
import traceflow.discretization.time.Attempt;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.scheme.Scheme;

/** An attempt that is not accepted has no effect on later steps, to the bit. */
class RejectedStepTest {
  private static final int STEPS = 6;

  /** The injector's limit falls below the pressure that its rate needs only in a long attempt. */
  private static final String TWO_PHASE_LIMIT = "wells.I.pressure=if(t < 1e6, 350e5, 191e5)";

  private static final String MIXTURE_LIMIT = "wells.I.pressure=if(t < 1e6, 200e5, 71.5e5)";

  /** A case of the released folders, and what is changed in it. */
  static Stream<Arguments> cases() {
    return Stream.of(
            List.of("coupled"),
            List.of("dg"),
            List.of("equations"),
            List.of("coupled", "scheme.name=sequential"),
            List.of("sequential", TWO_PHASE_LIMIT),
            List.of("sequential", TWO_PHASE_LIMIT, "scheme.name=coupled"),
            List.of("coupled", "scheme.name=implicit"),
            List.of("sequential", TWO_PHASE_LIMIT, "scheme.name=implicit"),
            List.of("implicit", MIXTURE_LIMIT, "scheme.upwinding=label_free"),
            List.of("impec", MIXTURE_LIMIT),
            List.of("impec", MIXTURE_LIMIT, "scheme.transport=muscl"),
            List.of("impec", MIXTURE_LIMIT, "scheme.transport=upwind"),
            List.of("implicit", MIXTURE_LIMIT))
        .flatMap(
            words ->
                Stream.of("solver.method=direct", "solver.preconditioner=ilu0")
                    .map(
                        solver ->
                            Arguments.of(
                                words.get(0),
                                Stream.concat(words.stream().skip(1), Stream.of(solver))
                                    .toList())));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void itLeavesNoTrace(String name, List<String> overrides) {
    Case definition = read(name, overrides);
    ThreadRanks.run(
        2,
        comm -> {
          Map<String, double[]> expected = advance(comm, definition, List.of());
          Map<String, double[]> actual = advance(comm, definition, List.of(1e4, 20.0));
          expected.forEach((key, values) -> assertThat(actual.get(key)).as(key).isEqualTo(values));
          return assertThat(expected).hasSizeGreaterThan(2 * STEPS);
        });
  }

  /** Shows that the test above discards attempts in which a well has switched its control. */
  @ParameterizedTest
  @CsvSource({
    "sequential, sequential",
    "sequential, coupled",
    "impec, impec",
    "implicit, implicit"
  })
  void onlyTheLongAttemptSwitchesTheInjector(String name, String schemeName) {
    String limit = name.equals("sequential") ? TWO_PHASE_LIMIT : MIXTURE_LIMIT;
    Case definition = read(name, List.of(limit, "scheme.name=" + schemeName));
    ThreadRanks.run(
        1,
        comm -> {
          Scheme scheme = new RankRun(comm, definition).scheme();
          assertThat(controlAfter(scheme, 0, 86400)).isEqualTo("rate");
          return assertThat(controlAfter(scheme, 86400, 21 * 86400)).isEqualTo("pressure");
        });
  }

  private static String controlAfter(Scheme scheme, double start, double end) {
    Attempt attempt = new Attempt();
    attempt.begin(start, end, false, false);
    scheme.attempt(attempt);
    scheme.accept();
    return String.valueOf(scheme.summary().get("wells")).replaceFirst(".*?control=(\\w+).*", "$1");
  }

  private static Case read(String name, List<String> overrides) {
    return new CaseReference(Path.of("src/test/resources/released", name + ".toml"), overrides)
        .read();
  }

  /** Takes the case's fixed steps, each after discarded attempts that are these factors longer. */
  private static Map<String, double[]> advance(
      Communicator comm, Case definition, List<Double> factors) {
    RankRun run = new RankRun(comm, definition);
    Scheme scheme = run.scheme();
    double step = definition.numerics().time().step().orElseThrow();
    Attempt attempt = new Attempt();
    Map<String, double[]> states = new LinkedHashMap<>();
    for (int k = 0; k < STEPS; k++) {
      for (double factor : factors) {
        attempt.begin(k * step, (k + factor) * step, false, false);
        scheme.attempt(attempt);
      }
      record(run, "before step " + k, states);
      attempt.begin(k * step, (k + 1) * step, false, false);
      scheme.attempt(attempt);
      assertThat(attempt.failure()).isEmpty();
      scheme.accept();
      record(run, "after step " + k, states);
      states.put("error of step " + k, new double[] {attempt.error(), attempt.maxStep()});
    }
    return states;
  }

  private static void record(RankRun run, String when, Map<String, double[]> states) {
    for (CellField field : run.scheme().fields()) {
      int n = field.components();
      double[] ofCell = new double[n];
      double[] values = new double[n * run.domain().cellCount()];
      for (int cell = 0; cell < run.domain().cellCount(); cell++) {
        field.values().get(cell, ofCell);
        System.arraycopy(ofCell, 0, values, n * cell, n);
      }
      states.put(field.name() + " " + when, values);
    }
    double[] history = new double[run.scheme().historyColumns().size()];
    run.scheme().history(history, 0);
    states.put("history " + when, history);
  }
}
