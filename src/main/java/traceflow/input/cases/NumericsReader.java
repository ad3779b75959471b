package traceflow.input.cases;

import java.util.Optional;
import java.util.OptionalDouble;
import traceflow.discretization.MobilityWeighting;
import traceflow.discretization.dg.Reconstruction;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.linalg.solver.SolverSettings;
import traceflow.model.CoefficientModel;
import traceflow.model.CompositionalModel;
import traceflow.model.Model;
import traceflow.model.Numerics;
import traceflow.model.Range;
import traceflow.model.TimeSettings;
import traceflow.model.TwoPhaseModel;

/** Reads how a case is stepped and solved. */
final class NumericsReader {
  private static final String AUTO = "auto";

  private NumericsReader() {}

  /** Nothing, if a mistake ends the reading. */
  static Optional<Numerics> read(Section root, Model model) {
    Suited suited = Suited.to(model);
    Optional<Section> scheme =
        root.attempt(
            () ->
                root.optionalSection("scheme")
                    .allow("name", "mobility", "quadrature", "transport"));
    Numerics.SchemeName chosen =
        scheme
            .flatMap(
                table -> root.attempt(() -> name(table.orElse("name", suited.scheme()), model)))
            .orElse(suited.scheme());
    Optional<MobilityWeighting> mobility =
        scheme.map(table -> table.choice("mobility", MobilityWeighting.BLENDED));
    Optional<Quadrature> quadrature =
        scheme.map(table -> table.choice("quadrature", Quadrature.LUMPED));
    Reconstruction transport =
        scheme
            .filter(table -> chosen == Numerics.SchemeName.IMPEC)
            .map(table -> table.choice("transport", Reconstruction.DG))
            .orElse(Reconstruction.UPWIND);
    Optional<SolverSettings> solver =
        root.attempt(
            () -> solver(root.optionalSection("solver"), chosen == Numerics.SchemeName.DG));
    Optional<TimeSettings> time =
        root.attempt(() -> time(root.section("time"), root.optionalSection("output"), chosen));
    return scheme.isEmpty() || solver.isEmpty() || time.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Numerics(
                chosen,
                scheme.get().has("name") ? "" : suited.reason(),
                mobility.orElseThrow(),
                quadrature.orElseThrow(),
                transport,
                solver.get(),
                time.get()));
  }

  private static Numerics.SchemeName name(Value name, Model model) {
    Numerics.SchemeName chosen = name.choice(Numerics.SchemeName.class);
    if (chosen.isCompositional() != (model instanceof CompositionalModel)) {
      throw name.mistake(
          chosen.isCompositional()
              ? "is for a case with components; leave it out"
              : "is not for a case with components; use impec or implicit");
    }
    if (chosen != Numerics.SchemeName.COUPLED && model instanceof CoefficientModel) {
      throw name.mistake("is for two-phase flow; use coupled");
    }
    if (chosen == Numerics.SchemeName.DG
        && model instanceof TwoPhaseModel flow
        && (flow.isCompressible() || !flow.wells().isEmpty())) {
      throw name.mistake(
          "is dg, which is for two incompressible phases in rigid rock, with no wells; leave it out");
    }
    return chosen;
  }

  /** The scheme that suits a model, and why. */
  private record Suited(Numerics.SchemeName scheme, String reason) {
    static Suited to(Model model) {
      if (model instanceof CompositionalModel mixture) {
        return mixture.names().size() == 1
            ? new Suited(Numerics.SchemeName.IMPLICIT, "the case has a pure substance")
            : new Suited(Numerics.SchemeName.IMPEC, "the case has a mixture");
      }
      if (!(model instanceof TwoPhaseModel flow)) {
        return new Suited(Numerics.SchemeName.COUPLED, "");
      }
      if (!flow.wells().isEmpty()) {
        return new Suited(Numerics.SchemeName.SEQUENTIAL, "the case has wells");
      }
      return flow.hasCapillarity()
          ? new Suited(Numerics.SchemeName.COUPLED, "the case has capillarity and no wells")
          : new Suited(Numerics.SchemeName.SEQUENTIAL, "the case has no capillarity");
    }
  }

  private static TimeSettings time(Section time, Section output, Numerics.SchemeName scheme) {
    time.allow("end", "step", "max_step", "order", "tolerance");
    output.allow("every");
    int highestOrder = scheme == Numerics.SchemeName.COUPLED ? 2 : 1;
    double end = seconds(time.required("end"));
    OptionalDouble step =
        time.optional("step").stream().mapToDouble(NumericsReader::seconds).findFirst();
    // By default the snapshots do not cut a fixed step short.
    double every =
        step.isEmpty()
            ? end / 10
            : step.getAsDouble() * Math.ceil(end / 10 / step.getAsDouble() - 1e-9);
    Value interval = output.orElse("every", every);
    if (end / seconds(interval) > TimeSettings.MAX_SNAPSHOTS) {
      throw interval.mistake(
          "asks for more than " + TimeSettings.MAX_SNAPSHOTS + " snapshots; lengthen it");
    }
    return new TimeSettings(
        end,
        step,
        seconds(time.orElse("max_step", end / 20)),
        time.orElse("order", highestOrder).integer(1, highestOrder),
        time.orElse(
                "tolerance",
                scheme == Numerics.SchemeName.SEQUENTIAL || scheme == Numerics.SchemeName.IMPLICIT
                    ? 0.125
                    : 0.25)
            .number(Quantity.NUMBER, Range.POSITIVE),
        seconds(interval));
  }

  static double seconds(Value value) {
    return value.number(Quantity.TIME, Range.POSITIVE);
  }

  private static SolverSettings solver(Section solver, boolean symmetric) {
    solver.allow(
        "method", "preconditioner", "factorization", "tolerance", "max_iterations", "restart");
    Value tolerance = solver.orElse("tolerance", AUTO);
    Value method =
        solver.orElse(
            "method", symmetric ? SolverSettings.Method.CG : SolverSettings.Method.BICGSTAB);
    if (!symmetric && method.choice(SolverSettings.Method.class) == SolverSettings.Method.CG) {
      throw method.mistake("is cg, but this scheme's system is not symmetric; use bicgstab");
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
