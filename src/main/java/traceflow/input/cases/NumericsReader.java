package traceflow.input.cases;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import traceflow.discretization.MobilityWeighting;
import traceflow.discretization.dg.Reconstruction;
import traceflow.discretization.hybrid.Discretization;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.input.text.Diagnostics;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.linalg.solver.SolverSettings;
import traceflow.model.CompositionalModel;
import traceflow.model.Model;
import traceflow.model.OutputTimes;
import traceflow.model.Range;
import traceflow.model.TimeSettings;
import traceflow.model.TwoPhaseModel;
import traceflow.scheme.Numerics;
import traceflow.scheme.PhaseUpwinding;
import traceflow.scheme.SchemeType;
import traceflow.scheme.catalog.Schemes;

/** Reads the scheme, the time stepping and the solver settings of a case. */
final class NumericsReader {
  private static final String AUTO = "auto";

  /**
   * The default first step, as a fraction of the end time. It is short, since a rejection costs
   * more than a few doublings.
   */
  private static final double FIRST_STEP = 1e-5;

  /**
   * Variable-step BDF2 is zero-stable while the ratio of consecutive steps is below 1 + sqrt(2).
   */
  private static final double MAX_GROWTH = 2;

  private NumericsReader() {}

  /** Returns nothing if an input error prevents reading. The error is in the root's diagnostics. */
  static Optional<Numerics> read(Section root, Model model) {
    SchemeType defaultScheme = Schemes.defaultFor(model);
    Optional<Section> scheme =
        root.attempt(
            () ->
                root.optionalSection("scheme")
                    .allow(
                        "name",
                        "discretization",
                        "mobility",
                        "quadrature",
                        "transport",
                        "upwinding",
                        "switch_to_implicit"));
    SchemeType chosen =
        scheme
            .flatMap(
                table ->
                    root.attempt(() -> type(table.orElse("name", defaultScheme.name()), model)))
            .orElse(defaultScheme);
    Optional<MobilityWeighting> mobility =
        scheme.map(table -> table.choice("mobility", MobilityWeighting.BLENDED));
    Optional<Discretization> discretization = scheme.map(NumericsReader::discretization);
    Optional<Quadrature> quadrature =
        scheme.map(table -> table.choice("quadrature", Quadrature.LUMPED));
    Reconstruction transport =
        scheme
            .filter(table -> chosen.options().contains(SchemeType.Option.RECONSTRUCTION))
            .map(table -> table.choice("transport", Reconstruction.DG))
            .orElse(Reconstruction.UPWIND);
    PhaseUpwinding upwinding =
        scheme
            .filter(table -> chosen.options().contains(SchemeType.Option.UPWINDING))
            .flatMap(table -> root.attempt(() -> upwinding(table, (CompositionalModel) model)))
            .orElse(PhaseUpwinding.FACE);
    boolean switches =
        scheme
            .filter(table -> model instanceof TwoPhaseModel)
            .flatMap(
                table ->
                    root.attempt(
                        () -> table.orElse("switch_to_implicit", !table.has("name")).flag()))
            .orElse(false);
    SchemeType.Defaults defaults = chosen.defaults();
    Optional<Section> solverTable = root.attempt(() -> root.optionalSection("solver"));
    Optional<SolverSettings> solver =
        solverTable.flatMap(table -> root.attempt(() -> solver(table, defaults.isSymmetric())));
    Optional<Integer> iterations =
        solverTable.flatMap(table -> root.attempt(() -> maxIterations(table, defaults)));
    Optional<TimeSettings> time =
        root.attempt(
            () -> time(root.section("time"), root.optionalSection("output"), chosen, model));
    if (scheme.isEmpty() || solver.isEmpty() || iterations.isEmpty() || time.isEmpty()) {
      return Optional.empty();
    }
    String reason = scheme.get().has("name") ? "" : defaultScheme.preference(model).orElse("");
    return Optional.of(
        new Numerics(
            chosen,
            reason,
            switches,
            mobility.orElseThrow(),
            chosen.options().contains(SchemeType.Option.METHOD_OF_LINES)
                ? Discretization.TWO_POINT
                : discretization.orElseThrow(),
            quadrature.orElseThrow(),
            transport,
            upwinding,
            solver.get(),
            iterations.get(),
            time.get()));
  }

  private static SchemeType type(Value value, Model model) {
    String name = Schemes.names().get(value.indexAmong(Schemes.names()));
    if (!name.equalsIgnoreCase(value.content().toString())) {
      throw Diagnostics.alreadyReported();
    }
    SchemeType type =
        Schemes.named(name, model)
            .orElseThrow(
                () ->
                    value.error(
                        "is "
                            + name
                            + ", which is not for "
                            + kindOf(model)
                            + "; use "
                            + Schemes.namesOf(Schemes.solving(model)::contains)));
    Optional<String> limitation = type.limitation(model);
    if (limitation.isPresent()) {
      throw value.error("is " + name + ", which " + limitation.get() + "; leave it out");
    }
    return type;
  }

  private static Discretization discretization(Section scheme) {
    List<String> keys = Stream.of(Discretization.values()).map(Discretization::key).toList();
    return Discretization.values()[scheme.orElse("discretization", AUTO).indexAmong(keys)];
  }

  private static PhaseUpwinding upwinding(Section scheme, CompositionalModel model) {
    PhaseUpwinding chosen = scheme.choice("upwinding", PhaseUpwinding.defaultFor(model));
    if (chosen == PhaseUpwinding.LABEL_FREE && PhaseUpwinding.needsLabels(model)) {
      throw scheme
          .required("upwinding")
          .mustBe("face, since the case has water, capillarity, diffusion or dispersion");
    }
    return chosen;
  }

  private static int maxIterations(Section solver, SchemeType.Defaults defaults) {
    return solver
        .optional("max_nonlinear_iterations")
        .map(count -> count.integer(1, Integer.MAX_VALUE))
        .orElse(defaults.maxIterations());
  }

  private static String kindOf(Model model) {
    return model instanceof CompositionalModel
        ? "a case with components"
        : model instanceof TwoPhaseModel ? "two-phase flow" : "a case with its own unknowns";
  }

  private static TimeSettings time(Section time, Section output, SchemeType scheme, Model model) {
    SchemeType.Defaults defaults = scheme.defaults();
    int highestOrder = scheme.options().contains(SchemeType.Option.BDF2) ? 2 : defaults.order();
    time.allow(
        "end", "step", "first_step", "max_step", "max_growth", "order", "tolerance", "max_error");
    output.allow("every", "times");

    double end = seconds(time.required("end"));
    OptionalDouble step =
        time.optional("step").stream().mapToDouble(NumericsReader::seconds).findFirst();
    // By default the snapshots do not cut a fixed step short.
    double every =
        step.isEmpty()
            ? end / 10
            : step.getAsDouble() * Math.ceil(end / 10 / step.getAsDouble() - 1e-9);
    return new TimeSettings(
        end,
        step,
        time.optional("first_step").map(NumericsReader::seconds).orElse(FIRST_STEP * end),
        seconds(time.orElse("max_step", end / 20)),
        time.optional("max_growth")
            .map(growth -> growth.number(Quantity.NUMBER, Range.ABOVE_ONE))
            .orElse(MAX_GROWTH),
        Math.min(
            highestOrder,
            time.orElse("order", scheme.defaultOrder(model)).integer(1, Math.max(2, highestOrder))),
        time.orElse("tolerance", defaults.timeTolerance()).number(Quantity.NUMBER, Range.POSITIVE),
        time.optional("max_error")
            .map(error -> error.number(Quantity.NUMBER, Range.POSITIVE))
            .orElse(Double.POSITIVE_INFINITY),
        outputs(output, end, every));
  }

  private static OutputTimes outputs(Section output, double end, double defaultInterval) {
    double[] reports =
        output.optional("times").stream()
            .flatMap(list -> list.items(1, OutputTimes.MAX_SNAPSHOTS - 1).stream())
            .mapToDouble(time -> time.number(Quantity.TIME, Range.NON_NEGATIVE))
            .filter(time -> time > 0 && time < end)
            .sorted()
            .distinct()
            .toArray();
    double[] withEnd =
        output.has("times")
            ? DoubleStream.concat(Arrays.stream(reports), DoubleStream.of(end)).toArray()
            : reports;
    if (output.has("times") && !output.has("every")) {
      return new OutputTimes(end, Double.NaN, withEnd);
    }
    Value interval = output.orElse("every", defaultInterval);
    if (end / seconds(interval) > OutputTimes.MAX_SNAPSHOTS) {
      throw interval.error(
          "asks for more than " + OutputTimes.MAX_SNAPSHOTS + " snapshots; lengthen it");
    }
    return new OutputTimes(end, seconds(interval), withEnd);
  }

  static double seconds(Value value) {
    return value.number(Quantity.TIME, Range.POSITIVE);
  }

  private static SolverSettings solver(Section solver, boolean symmetric) {
    solver.allow(
        "method",
        "preconditioner",
        "factorization",
        "tolerance",
        "max_iterations",
        "max_nonlinear_iterations",
        "restart");
    Value tolerance = solver.orElse("tolerance", AUTO);
    Value method =
        solver.orElse(
            "method", symmetric ? SolverSettings.Method.CG : SolverSettings.Method.BICGSTAB);
    if (!symmetric && method.choice(SolverSettings.Method.class) == SolverSettings.Method.CG) {
      throw method.error("is cg, but this scheme's system is not symmetric; use bicgstab");
    }
    return new SolverSettings(
        method.choice(SolverSettings.Method.class),
        solver.choice("preconditioner", SolverSettings.Preconditioning.AUTO),
        solver.choice("factorization", SolverSettings.Factorization.AUTO),
        tolerance.content().equals(AUTO)
            ? OptionalDouble.empty()
            : OptionalDouble.of(tolerance.number(Quantity.NUMBER, Range.PROPER_FRACTION)),
        solver.orElse("max_iterations", 10_000).integer(1, Integer.MAX_VALUE),
        solver.orElse("restart", 30).integer(1, 1000));
  }
}
