package traceflow.simulation;

import java.util.ArrayList;
import java.util.List;
import traceflow.comm.Communicator;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.EmptySelectionException;
import traceflow.flow.rock.InactiveCells;
import traceflow.input.cases.Case;
import traceflow.linalg.solver.SolverSettings;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.MeshSource;
import traceflow.partition.Metis;
import traceflow.partition.PartitionSettings;
import traceflow.partition.Subdomain;

/**
 * The result of checking a case against its mesh in one process, for a job of any size.
 *
 * @param size the mesh's size as text, such as "246 cells and 394 faces"
 * @param notes warnings about the case, and notes on what the check or the memory estimate omits
 */
public record DryRun(MemoryEstimate memory, String size, List<String> notes) {
  /**
   * A login node may not hold a larger mesh, so the check then uses a coarser one of the same
   * domain.
   */
  private static final long MAX_CELLS = 300_000;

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
    if (definition.partition().method() == PartitionSettings.Method.METIS && !Metis.isInstalled()) {
      remarks.add("METIS is not installed here; the run will need it (Debian: libmetis5)");
    }
    if (MemoryEstimate.of(comm, small, 1).shortfall(1).isPresent()) {
      reportInputMessages(small, listener);
      remarks.add(
          "this machine cannot hold the mesh, so only the run will check the case against it");
    } else if (source.equals(definition.mesh()) && refinements == definition.refinements()) {
      return new DryRun(memory, check(comm, small, listener), remarks);
    } else {
      remarks.add(checkCoarser(comm, small, listener));
    }
    return new DryRun(memory, (long) memory.cells() + " cells", remarks);
  }

  /**
   * A mesh with inactive cells or impermeable faces is not coarsened, since that could cut it apart
   * or take away a well's cells.
   */
  private static MeshSource coarsened(Communicator comm, Case definition) {
    MeshSource coarse = definition.mesh().coarsened(MAX_CELLS);
    return coarse.equals(definition.mesh())
            || definition.active().field().isPresent()
            || new InactiveCells(comm, definition.active(), definition.model())
                .excludesAnyOf(coarse.slice(comm))
        ? definition.mesh()
        : coarse;
  }

  private static String checkCoarser(Communicator comm, Case small, Observer listener) {
    try {
      return "formulas and groups were checked on a coarser mesh, of "
          + check(comm, small, listener);
    } catch (EmptySelectionException e) {
      reportInputMessages(small, listener);
      return "the check stopped, on a coarser mesh than the run's: " + e.getMessage();
    }
  }

  /** Reports the readers' warnings and notes when no run can be set up to report them. */
  private static void reportInputMessages(Case definition, Observer listener) {
    definition.warnings().forEach(listener::warn);
    definition.mesh().notes().forEach(listener::note);
  }

  /** Sets up a run, which checks the case, and returns the mesh's size as text. */
  private static String check(Communicator comm, Case small, Observer listener) {
    RankRun run = new RankRun(comm, small);
    run.reportInputMessages(listener);
    return sizeOf(run.domain());
  }

  public static String sizeOf(Subdomain domain) {
    return domain.mesh().outline().cellCount()
        + " cells and "
        + domain.faces().globalCount()
        + " faces";
  }
}
