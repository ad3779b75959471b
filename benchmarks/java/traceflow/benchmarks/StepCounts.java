package traceflow.benchmarks;

import com.google.gson.Gson;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import traceflow.comm.Communicator;
import traceflow.comm.transport.ThreadRanks;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.launch.Launch;
import traceflow.output.text.Summary;
import traceflow.scheme.TraceScheme;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;
import traceflow.simulation.TimeStepController;

/**
 * Prints, as JSON, the time, work and communication per step of the McWhorter example on the
 * busiest rank, once multigrid is set up and the JVM is warm. The arguments are the number of
 * refinements and the number of ranks.
 */
public final class StepCounts implements Observer {
  private final RankRun run;
  private final Communicator comm;
  private final int skipped;
  private final Map<String, Double> before = new HashMap<>();

  private StepCounts(Communicator comm, int level, int steps) {
    this.comm = comm;
    skipped = Math.max(2, steps / 2);
    run = new RankRun(comm, StripSystem.fromExactProfile(level, skipped + steps));
  }

  public static void main(String[] args) {
    int level = Integer.parseInt(args[0]);
    // Multigrid recomputes its coarse matrices every fifth solve, so measure a multiple of five
    // steps.
    int steps = 5 << Math.max(0, 2 * (6 - level));
    Function<Communicator, String> program =
        comm -> new StepCounts(comm, level, steps).measure(steps);
    // Warm up on a few ranks: among hundreds of threads the JIT compiler would get no CPU time.
    ThreadRanks.run(4, comm -> new StepCounts(comm, 4, 5).measure(5));
    Optional<Communicator> joined =
        Launch.detect(args, System.getenv()).map(rank -> rank.join(System.err::println));
    String json =
        joined
            .map(program)
            .orElseGet(() -> ThreadRanks.run(Integer.parseInt(args[1]), program).get(0));
    if (joined.map(Communicator::isRoot).orElse(true)) {
      System.out.println(json);
    }
    joined.ifPresent(Communicator::close);
  }

  @Override
  public void stepped(TimeStepController stepControl, int iterations) {
    if (stepControl.steps() == skipped) {
      before.putAll(totals(run.summary("")));
      before.putAll(traffic());
    }
  }

  private String measure(int steps) {
    run.advance(this);
    Map<String, Double> after = new HashMap<>(traffic());
    after.putAll(totals(run.summary("")));
    Map<String, Object> figures = new TreeMap<>();
    Map<String, Double> timers = new TreeMap<>();
    for (String key : new TreeSet<>(after.keySet())) {
      double perStep = comm.max(after.get(key) - before.get(key)) / steps;
      if (key.startsWith("timers.")) {
        timers.put(key.substring("timers.".length()), perStep);
      } else {
        figures.put(key, perStep);
      }
    }
    HybridSystem system = ((TraceScheme) run.scheme()).system();
    figures.put("timers", timers);
    figures.put("ranks", comm.size());
    figures.put("cells", comm.max(run.domain().cellCount()));
    figures.put("fine_blocks", comm.max(system.matrix().values().length / 4.0));
    figures.put("blocks", comm.max(system.solver().blocks()));
    return new Gson().toJson(figures);
  }

  private Map<String, Double> traffic() {
    Communicator.Traffic sent = comm.traffic();
    return Map.of(
        "messages",
        (double) sent.messages(),
        "bytes",
        (double) sent.bytes(),
        "reductions",
        (double) sent.reductions(),
        "bytes_reduced",
        (double) sent.bytesReduced());
  }

  private static Map<String, Double> totals(Summary summary) {
    Map<String, Double> totals = new HashMap<>();
    totals.put("solves", ((Number) summary.get("linear_solves")).doubleValue());
    totals.put("iterations", ((Number) summary.get("linear_iterations")).doubleValue());
    ((Map<?, ?>) summary.get("timers"))
        .forEach(
            (stage, statistics) ->
                totals.put("timers." + stage, (Double) ((Map<?, ?>) statistics).get("mean")));
    return totals;
  }
}
