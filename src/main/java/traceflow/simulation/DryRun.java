package traceflow.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import traceflow.comm.Communicator;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.EmptySelectionException;
import traceflow.flow.rock.MeshQuality;
import traceflow.input.cases.Case;
import traceflow.linalg.solver.SolverSettings;
import traceflow.mesh.Box;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.MeshSource;
import traceflow.model.PorousModel;
import traceflow.partition.Metis;
import traceflow.partition.PartitionSettings;
import traceflow.partition.Subdomain;

/**
 * The result of checking a case against its mesh in one process, for a job of any size.
 *
 * @param size the mesh's size as text, such as "246 cells and 394 faces"
 * @param cells the run's number of active cells, if the check could tell
 * @param quality that of the run's cells, if the check could hold them or a sample of them
 * @param notes warnings about the case, and notes on what the check or the memory estimate omits
 */
public record DryRun(
    MemoryEstimate memory,
    String size,
    OptionalLong cells,
    Optional<MeshQuality> quality,
    List<String> notes) {
  /**
   * A login node may not hold a larger mesh, so the check then uses a coarser one of the same
   * domain.
   */
  private static final long MAX_CELLS = 300_000;

  /** The quality of a box that is too large is measured on this many of its bricks. */
  private static final int SAMPLED_BRICKS = 5000;

  public static DryRun of(Case definition, int ranks) {
    Communicator comm = ThreadRanks.alone();
    MemoryEstimate memory = MemoryEstimate.of(comm, definition, ranks);
    definition.requireFit(comm);
    MeshSource source = coarsened(comm, definition);
    MeshOutline mesh = source.outline(comm);
    definition.partition().requireFit(ranks, mesh.dimension());
    int refinements = definition.refinements();
    while (refinements > 0
        && definition.active().fraction() * mesh.cellCount(refinements) > MAX_CELLS) {
      refinements--;
    }
    Case small =
        definition.on(
            source, refinements, PartitionSettings.of(PartitionSettings.Method.BISECTION));
    List<String> remarks = new ArrayList<>();
    Observer listener =
        new Observer() {
          @Override
          public void warn(String message) {
            remarks.add("warning: " + message);
          }

          @Override
          public void note(String message) {
            remarks.add(message);
          }
        };
    if (definition.numerics().solver().method() == SolverSettings.Method.DIRECT) {
      remarks.add("the direct solver's factors come on top of that, on rank 0");
    }
    if (definition.model() instanceof PorousModel porous && !porous.fractures().isEmpty()) {
      remarks.add("each fracture segment adds about as much memory as two cells");
    }
    if (definition.partition().method() == PartitionSettings.Method.METIS && !Metis.isInstalled()) {
      remarks.add("METIS is not installed here; the run will need it (Debian: libmetis5)");
    }
    boolean isWhole = source.equals(definition.mesh()) && refinements == definition.refinements();
    Optional<RankRun> run = setUp(comm, small, isWhole, listener);
    // A coarser box has bricks of other proportions, whereas refinement keeps them.
    Optional<MeshQuality> quality =
        definition.mesh() instanceof Box box && !source.equals(box)
            ? Optional.of(
                MeshQuality.of(
                    comm, box.sample(comm, SAMPLED_BRICKS), cell -> true, definition.model()))
            : run.map(checked -> checked.quality(Long.MAX_VALUE));
    quality
        .flatMap(known -> known.advice(definition.mesh(), definition.model()))
        .ifPresent(remarks::add);
    if (isWhole && run.isPresent()) {
      Subdomain domain = run.get().domain();
      return new DryRun(
          memory,
          sizeOf(domain),
          OptionalLong.of(domain.mesh().outline().cellCount()),
          quality,
          remarks);
    }
    long cells = (long) memory.cells();
    return isCountKnown(comm, definition)
        ? new DryRun(memory, cells + " cells", OptionalLong.of(cells), quality, remarks)
        : new DryRun(
            memory,
            cells + " cells with any inactive ones",
            OptionalLong.empty(),
            quality,
            remarks);
  }

  /** Whether the number of active cells is known without the cells. */
  private static boolean isCountKnown(Communicator comm, Case definition) {
    return (definition.mesh() instanceof Box || definition.active().field().isEmpty())
        && !definition.inactiveCells(comm).mayLackPores();
  }

  /**
   * A mesh with inactive cells or impermeable faces is not coarsened, since that could cut it apart
   * or take away a well's cells.
   */
  private static MeshSource coarsened(Communicator comm, Case definition) {
    MeshSource coarse = definition.mesh().coarsened(MAX_CELLS);
    return coarse.equals(definition.mesh())
            || definition.active().field().isPresent()
            || definition.inactiveCells(comm).excludesAnyOf(coarse.slice(comm))
        ? definition.mesh()
        : coarse;
  }

  /** Sets up a run, which checks the case. If that cannot be done here, a note says why. */
  private static Optional<RankRun> setUp(
      Communicator comm, Case small, boolean isWhole, Observer listener) {
    String reason =
        "this machine cannot hold the mesh, so only the run will check the case against it";
    try {
      if (MemoryEstimate.of(comm, small, 1).shortfall(1).isEmpty()) {
        RankRun run = new RankRun(comm, small);
        run.reportInputMessages(listener);
        if (!isWhole) {
          listener.note(
              "formulas and groups were checked on a coarser mesh, of " + sizeOf(run.domain()));
        }
        return Optional.of(run);
      }
    } catch (EmptySelectionException e) {
      if (isWhole) {
        throw e;
      }
      reason = "the check stopped, on a coarser mesh than the run's: " + e.getMessage();
    }
    small.warnings().forEach(listener::warn);
    small.notes().forEach(listener::note);
    small.mesh().notes().forEach(listener::note);
    listener.note(reason);
    return Optional.empty();
  }

  public static String sizeOf(Subdomain domain) {
    return domain.mesh().outline().cellCount()
        + " cells"
        + (domain.mesh().hasFractures()
            ? ", " + domain.mesh().segmentTotals().segments() + " fracture segments"
            : "")
        + " and "
        + domain.faces().globalCount()
        + " faces";
  }
}
