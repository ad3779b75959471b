package traceflow.input;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import traceflow.comm.ExchangeMode;
import traceflow.hybrid.Mobility;
import traceflow.hybrid.Quadrature;
import traceflow.linalg.SolverSettings;
import traceflow.mesh.MeshSource;
import traceflow.model.CheckpointSettings;
import traceflow.model.CoefficientModel;
import traceflow.model.Model;
import traceflow.model.Numerics;
import traceflow.model.Point;
import traceflow.model.Range;
import traceflow.model.TimeSettings;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.PartitionSettings;

/**
 * A case whose every key has been read and checked. What needs the mesh is checked with it.
 *
 * @param problem the keys that a resumed run may not change, and their values
 * @param asRun the case as TOML, with every default filled in
 */
public record Case(
    MeshSource mesh,
    int refinements,
    PartitionSettings partition,
    Model model,
    Numerics numerics,
    Map<String, Point> probes,
    CheckpointSettings checkpoints,
    Map<String, String> problem,
    String asRun) {

  /** The version of the case format, which a case may state as {@code format_version}. */
  public static final int FORMAT_VERSION = 1;

  private static final String AUTO = "auto";

  private static final List<String> COMMON_KEYS =
      List.of(
          "format_version",
          "mesh",
          "time",
          "scheme",
          "solver",
          "parallel",
          "output",
          "probes",
          "checkpoint");

  /** A case of two-phase flow, or of the unknowns that it names. */
  public static Case of(CaseFile file) {
    return new Section(file).has(FormulaModelReader.UNKNOWNS)
        ? read(file, FormulaModelReader.KEYS, (root, cells) -> FormulaModelReader.read(root))
        : read(file, TwoPhaseReader.KEYS, TwoPhaseReader::read);
  }

  /** A case that gives the mesh and the numerics for a caller's own model. */
  public static Case of(CaseFile file, CoefficientModel model) {
    return read(file, List.of(), (root, cells) -> model);
  }

  /** The same case on another mesh. */
  public Case on(MeshSource other, int otherRefinements, PartitionSettings otherPartition) {
    return new Case(
        other,
        otherRefinements,
        otherPartition,
        model,
        numerics,
        probes,
        checkpoints,
        problem,
        asRun);
  }

  private static Case read(
      CaseFile file, List<String> modelKeys, BiFunction<Section, CellFields, Model> reader) {
    Section root = new Section(file);
    Value version = root.orElse("format_version", FORMAT_VERSION);
    if (version.integer(1, Integer.MAX_VALUE) > FORMAT_VERSION) {
      throw version.mistake("is newer than this Traceflow reads; upgrade Traceflow");
    }
    root.allow(Stream.concat(COMMON_KEYS.stream(), modelKeys.stream()).toArray(String[]::new));
    MeshReader mesh = new MeshReader(root);
    Model model = reader.apply(root, mesh.cellFields());
    MeshSource source = mesh.source();
    int refinements = mesh.refinements();
    Numerics numerics = numerics(root, model);
    Map<String, Point> probes = probes(root.optionalSection("probes"));
    PartitionSettings partition = partition(root.optionalSection("parallel"));
    CheckpointSettings checkpoints = checkpoints(root.optionalSection("checkpoint"));
    Map<String, String> problem =
        root.choicesUnder(
            Stream.concat(modelKeys.stream(), Stream.of("scheme.name", "probes")).toList());
    if (model instanceof CoefficientModel own) {
      problem.put("the model's unknowns", own.unknowns().toString());
    }
    return new Case(
        source,
        refinements,
        partition,
        model,
        numerics,
        probes,
        checkpoints,
        problem,
        root.toToml());
  }

  private static CheckpointSettings checkpoints(Section checkpoint) {
    checkpoint.allow("every_steps", "every_wall_time", "keep");
    return new CheckpointSettings(
        checkpoint.optional("every_steps").stream()
            .mapToInt(steps -> steps.integer(1, Integer.MAX_VALUE))
            .findFirst(),
        seconds(checkpoint.orElse("every_wall_time", "30 min")),
        checkpoint.orElse("keep", 2).integer(1, Integer.MAX_VALUE));
  }

  private static Map<String, Point> probes(Section probes) {
    Map<String, Point> points = new LinkedHashMap<>();
    probes
        .each((name, probe) -> Map.entry(name, probe.allow("at").required("at").point()))
        .forEach(probe -> points.put(probe.getKey(), probe.getValue()));
    return points;
  }

  private static Numerics numerics(Section root, Model model) {
    Section scheme = root.optionalSection("scheme").allow("name", "mobility", "quadrature");
    Suited suited = Suited.to(model);
    Value name = scheme.orElse("name", suited.scheme());
    Numerics.SchemeName chosen = name.choice(Numerics.SchemeName.class);
    boolean dg = chosen == Numerics.SchemeName.DG;
    if (chosen != Numerics.SchemeName.COUPLED && !(model instanceof TwoPhaseModel)) {
      throw name.mistake("is for two-phase flow; use coupled");
    }
    if (dg
        && model instanceof TwoPhaseModel flow
        && (flow.isCompressible() || !flow.wells().isEmpty())) {
      throw name.mistake(
          "is dg, which is for two incompressible phases in rigid rock, with no wells; leave it out");
    }
    return new Numerics(
        chosen,
        scheme.has("name") ? "" : suited.reason(),
        scheme.choice("mobility", Mobility.BLENDED),
        scheme.choice("quadrature", Quadrature.LUMPED),
        solver(root.optionalSection("solver"), dg),
        time(root.section("time"), root.optionalSection("output"), chosen));
  }

  /** The scheme that suits a model, and why. */
  private record Suited(Numerics.SchemeName scheme, String reason) {
    static Suited to(Model model) {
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
    OptionalDouble step = time.optional("step").stream().mapToDouble(Case::seconds).findFirst();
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
        time.orElse("tolerance", scheme == Numerics.SchemeName.SEQUENTIAL ? 0.125 : 0.25)
            .number(Quantity.NUMBER, Range.POSITIVE),
        seconds(interval));
  }

  private static double seconds(Value value) {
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

  private static PartitionSettings partition(Section parallel) {
    parallel.allow("partition", "rectangles", "exchange");
    Optional<Value> counts = parallel.optional("rectangles");
    PartitionSettings.Method method =
        parallel.choice(
            "partition",
            counts.isPresent()
                ? PartitionSettings.Method.RECTANGLES
                : PartitionSettings.Method.BISECTION);
    List<Integer> rectangles =
        counts.stream()
            .flatMap(list -> list.items(1, 3).stream())
            .map(n -> n.integer(1, 1 << 20))
            .toList();
    return new PartitionSettings(
        method, rectangles, parallel.choice("exchange", ExchangeMode.NONZERO));
  }
}
