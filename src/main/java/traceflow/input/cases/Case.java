package traceflow.input.cases;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.halo.ExchangeMode;
import traceflow.comm.transport.ThreadRanks;
import traceflow.flow.rock.InactiveCells;
import traceflow.input.text.Diagnostics;
import traceflow.input.toml.CaseFile;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.MeshSource;
import traceflow.mesh.Sweep;
import traceflow.model.ActiveFlags;
import traceflow.model.CellData;
import traceflow.model.CheckpointSettings;
import traceflow.model.CoefficientModel;
import traceflow.model.Model;
import traceflow.model.Point;
import traceflow.model.PorousModel;
import traceflow.partition.PartitionSettings;
import traceflow.scheme.Numerics;
import traceflow.scheme.catalog.Schemes;

/**
 * A case whose keys have all been read and validated. Checks that need the mesh come later, in
 * {@link #requireFit} and when the run is set up.
 *
 * @param problem the keys that a resumed run may not change, and their values
 * @param asRun the case as TOML, with every default filled in
 */
public record Case(
    MeshSource mesh,
    Sweep sweep,
    ActiveFlags active,
    CellData cellData,
    int refinements,
    PartitionSettings partition,
    Model model,
    Numerics numerics,
    Map<String, Point> probes,
    CheckpointSettings checkpoints,
    Map<String, String> problem,
    String asRun,
    List<String> warnings,
    List<String> notes) {
  /** The version of the case format, which a case may state as {@code format_version}. */
  public static final int FORMAT_VERSION = 1;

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

  /** Reads a case with all of its cell data, which any ranks of this process may then run. */
  public static Case of(CaseFile file) {
    return of(ThreadRanks.alone(), file);
  }

  /**
   * Reads a case for one rank, which keeps only its part of the cell data. The case's keys
   * determine the model: compositional flow, equations in coefficient form, or two-phase flow.
   * Collective.
   */
  public static Case of(Communicator comm, CaseFile file) {
    Section root = new Section(file, Diagnostics.STRICT);
    if (root.hasAny(MixtureReader.COMPONENTS, "temperature")) {
      return read(comm, file, CompositionalReader.KEYS, CompositionalReader::read);
    }
    return root.has(FormulaModelReader.UNKNOWNS)
        ? read(
            comm,
            file,
            FormulaModelReader.KEYS,
            (section, cells) -> FormulaModelReader.read(section))
        : read(comm, file, TwoPhaseReader.KEYS, TwoPhaseReader::read);
  }

  /** Reads the mesh and the numerical settings for a model that the caller supplies. */
  public static Case of(CaseFile file, CoefficientModel model) {
    return read(ThreadRanks.alone(), file, List.of(), (root, cells) -> model);
  }

  /** The same case with other numerics. */
  public Case with(Numerics other) {
    return new Case(
        mesh,
        sweep,
        active,
        cellData,
        refinements,
        partition,
        model,
        other,
        probes,
        checkpoints,
        problem,
        asRun,
        warnings,
        notes);
  }

  /** The same case on another mesh. */
  public Case on(MeshSource other, int otherRefinements, PartitionSettings otherPartition) {
    return new Case(
        other,
        sweep,
        active,
        cellData,
        otherRefinements,
        otherPartition,
        model,
        numerics,
        probes,
        checkpoints,
        problem,
        asRun,
        warnings,
        notes);
  }

  private static Case read(
      Communicator comm,
      CaseFile file,
      List<String> modelKeys,
      BiFunction<Section, CellFields, Model> reader) {
    return new JointReading(comm).run(ranks -> read(ranks, file, modelKeys, reader));
  }

  private static Case read(
      JointReading ranks,
      CaseFile file,
      List<String> modelKeys,
      BiFunction<Section, CellFields, Model> reader) {
    Diagnostics diagnostics = ranks.diagnostics;
    file.warnings().forEach(diagnostics::warn);
    Section root = new Section(file, diagnostics);
    Value version = root.orElse("format_version", FORMAT_VERSION);
    if (version.integer(1, Integer.MAX_VALUE) > FORMAT_VERSION) {
      throw version.error("is newer than this Traceflow reads; upgrade Traceflow");
    }
    RegionReader.requireSupport(root, modelKeys);
    root.allow(Stream.concat(COMMON_KEYS.stream(), modelKeys.stream()).toArray(String[]::new));
    MeshReader mesh = new MeshReader(ranks, root);
    Optional<Model> model = root.attempt(() -> reader.apply(root, mesh.cellFields()));
    ActiveFlags active = mesh.activeFlags();
    int refinements = mesh.refinements();
    Sweep sweep = mesh.sweep();
    Optional<Numerics> numerics = model.flatMap(known -> NumericsReader.read(root, known));
    Map<String, Point> probes = probes(root);
    Optional<PartitionSettings> partition =
        root.attempt(() -> partition(root.optionalSection("parallel")));
    Optional<CheckpointSettings> checkpoints =
        root.attempt(() -> checkpoints(root.optionalSection("checkpoint")));
    if (!diagnostics.messages().isEmpty()) {
      List<String> mismatches =
          mesh.quickOutline()
              .flatMap(outline -> model.map(known -> known.meshMismatches(outline)))
              .orElse(List.of());
      Diagnostics.throwIfAny(
          Stream.concat(diagnostics.messages().stream(), mismatches.stream()).toList());
    }
    new UnusedKeys(file, root, numerics.orElseThrow())
        .warn(model.orElseThrow(), partition.orElseThrow());
    Map<String, String> problem =
        root.nonDefaultsUnder(
            Stream.concat(modelKeys.stream(), Stream.of("scheme.name", "probes")).toList());
    if (model.orElseThrow() instanceof CoefficientModel own) {
      problem.put("the model's unknowns", own.unknowns().toString());
    }
    return new Case(
        mesh.source().orElseThrow(),
        sweep,
        active,
        mesh.cellFields().data(),
        refinements,
        partition.orElseThrow(),
        model.orElseThrow(),
        numerics.orElseThrow(),
        probes,
        checkpoints.orElseThrow(),
        problem,
        root.toToml(),
        diagnostics.warnings(),
        file.notes());
  }

  /** Decides which of a rank's cells and faces take no part in the flow. */
  public InactiveCells inactiveCells(Communicator comm) {
    return new InactiveCells(comm, active, cellData, model);
  }

  /** Refuses a case whose names, gravity or scheme do not fit its mesh. Collective. */
  public void requireFit(Communicator comm) {
    MeshOutline outline = mesh.outline(comm);
    Optional<String> ofSweep =
        sweep
            .misfit(outline.axes())
            .or(
                () ->
                    model instanceof PorousModel porous ? porous.misfit(sweep) : Optional.empty());
    List<String> errors = new ArrayList<>(model.meshMismatches(outline));
    ofSweep.ifPresent(errors::add);
    Schemes.meshError(numerics.scheme(), model, outline).ifPresent(errors::add);
    comm.runCollectively(() -> Diagnostics.throwIfAny(errors));
  }

  private static CheckpointSettings checkpoints(Section checkpoint) {
    checkpoint.allow("every_steps", "every_wall_time", "keep");
    return new CheckpointSettings(
        checkpoint.optional("every_steps").stream()
            .mapToInt(steps -> steps.integer(1, Integer.MAX_VALUE))
            .findFirst(),
        NumericsReader.seconds(checkpoint.orElse("every_wall_time", "30 min")),
        checkpoint.orElse("keep", 2).integer(1, Integer.MAX_VALUE));
  }

  private static Map<String, Point> probes(Section root) {
    Map<String, Point> points = new LinkedHashMap<>();
    root.eachIn(
            "probes", (name, probe) -> Map.entry(name, probe.allow("at").required("at").point()))
        .forEach(probe -> points.put(probe.getKey(), probe.getValue()));
    return points;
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
