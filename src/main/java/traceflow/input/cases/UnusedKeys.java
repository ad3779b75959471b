package traceflow.input.cases;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import traceflow.discretization.hybrid.Discretization;
import traceflow.failure.EnumNames;
import traceflow.input.toml.CaseFile;
import traceflow.input.toml.Section;
import traceflow.linalg.solver.SolverSettings.Method;
import traceflow.model.Model;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.PartitionSettings;
import traceflow.scheme.Numerics;
import traceflow.scheme.SchemeType;
import traceflow.scheme.catalog.Schemes;

/** Warns of the numerics keys that a case sets, and that its scheme or solver does not use. */
final class UnusedKeys {
  private static final String TRANSPORT = "scheme.transport";
  private static final String UPWINDING = "scheme.upwinding";
  private static final String SWITCH = "scheme.switch_to_implicit";
  private static final String MAX_STEP = "time.max_step";

  /** A case that has all of these is taken for one that the program wrote into a result folder. */
  private static final List<String> ALWAYS_WRITTEN =
      List.of(
          "format_version",
          "scheme.quadrature",
          "solver.restart",
          "solver.factorization",
          "parallel.exchange",
          "checkpoint.keep");

  private final CaseFile file;
  private final Section root;
  private final Numerics numerics;

  /** {@code root} is the file, and has been read. */
  UnusedKeys(CaseFile file, Section root, Numerics numerics) {
    this.file = file;
    this.root = root;
    this.numerics = numerics;
  }

  void warn(Model model, PartitionSettings partition) {
    warnUnless(TRANSPORT, type -> type.options().contains(SchemeType.Option.RECONSTRUCTION));
    warnUnless(
        "scheme.mobility", type -> type.options().contains(SchemeType.Option.MOBILITY_WEIGHTING));
    if (!numerics.scheme().options().contains(SchemeType.Option.UPWINDING)) {
      warn(UPWINDING, "", "implicit, with components");
    }
    if (!(model instanceof TwoPhaseModel)) {
      warn(SWITCH, "", "two-phase flow");
    }
    if (numerics.scheme().options().contains(SchemeType.Option.METHOD_OF_LINES)) {
      warn("scheme.discretization", "", "the other schemes");
      warn("time.max_error", "", "the other schemes");
    } else if (!numerics.scheme().options().contains(SchemeType.Option.BDF2)) {
      warn("time.order", "", "coupled, sequential or implicit");
    }
    if (numerics.discretization() == Discretization.TWO_POINT) {
      warn("scheme.quadrature", " with two-point fluxes", "the hybrid ones");
    }
    warnOfSolver();
    if (numerics.time().step().isPresent()) {
      warn("time.first_step", " with a fixed time.step", "adaptive steps");
      warn("time.max_error", " with a fixed time.step", "adaptive steps");
      warn(MAX_STEP, " with a fixed time.step", "adaptive steps");
      // In two-phase flow the tolerance also sets how exactly a fixed step is solved.
      if (!(model instanceof TwoPhaseModel)) {
        warn("time.tolerance", " with a fixed time.step", "adaptive steps");
      }
    }
    if (partition.method() != PartitionSettings.Method.RECTANGLES) {
      String with = " with parallel.partition = " + EnumNames.of(partition.method());
      warn("parallel.rectangles", with, "rectangles");
    }
  }

  private void warnUnless(String key, Predicate<SchemeType> usesKey) {
    if (!usesKey.test(numerics.scheme())) {
      warn(key, "", Schemes.namesOf(usesKey));
    }
  }

  private void warnOfSolver() {
    Method method = numerics.solver().method();
    String with = " with solver.method = " + EnumNames.of(method);
    if (method != Method.GMRES) {
      warn("solver.restart", with, "gmres");
    }
    if (method != Method.DIRECT) {
      warn("solver.factorization", with, "direct");
      return;
    }
    warn("solver.preconditioner", with, "the iterative methods");
    warn("solver.max_iterations", with, "the iterative methods");
    if (!numerics.scheme().options().contains(SchemeType.Option.NONLINEAR_TOLERANCE)) {
      warn("solver.tolerance", with, "the iterative methods");
    }
  }

  private void warn(String key, String condition, String users) {
    String chosen = numerics.reason().isEmpty() ? "" : " (chosen since " + numerics.reason() + ")";
    file.placeOf(key)
        .filter(place -> !isFilledIn(key))
        .ifPresent(
            place ->
                root.warn(
                    "%s: %s has no effect under the scheme %s%s%s; it is for %s"
                        .formatted(
                            place, key, numerics.scheme().name(), chosen, condition, users)));
  }

  /**
   * Whether the program wrote a key as a default. That of the longest step cannot be told by its
   * value, since the end may have changed; and some keys are written only where they are used.
   */
  private boolean isFilledIn(String key) {
    return ALWAYS_WRITTEN.stream().allMatch(written -> sourceOf(written).isPresent())
        && sourceOf(key).equals(sourceOf("format_version"))
        && !List.of(TRANSPORT, UPWINDING, SWITCH).contains(key)
        && (key.equals(MAX_STEP) || root.nonDefaultsUnder(List.of(key)).isEmpty());
  }

  /** The file or the option that gives a key. */
  private Optional<String> sourceOf(String key) {
    return file.placeOf(key).map(place -> place.replaceFirst(":\\d+$", ""));
  }
}
