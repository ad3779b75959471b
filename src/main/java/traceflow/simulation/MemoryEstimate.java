package traceflow.simulation;

import java.util.Optional;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.input.cases.Case;
import traceflow.mesh.MeshOutline;
import traceflow.model.CoefficientModel;
import traceflow.model.PorousModel;
import traceflow.output.parallel.Writers;
import traceflow.scheme.ProblemSize;
import traceflow.scheme.SchemeType;

/**
 * The memory that a run will need, from the size of its mesh. It counts the arrays of a run on
 * multigrid while a snapshot and a checkpoint are being written, but not a direct solver's factors.
 * All sizes are in bytes.
 *
 * @param solverBytes what each rank keeps on its heap
 * @param outputRow what the writers hold for each cell
 * @param readingBytes what the root holds for a moment, while it reads a mesh file
 */
public record MemoryEstimate(
    double cells, int ranks, double solverBytes, int outputRow, double readingBytes) {
  /** Keeps a rank's matrix values, some 50 a cell, within reach of an int index. */
  private static final double MAX_CELLS_PER_RANK = 30_000_000;

  /** The heap of a run on the smallest mesh, and all the memory of its process. */
  private static final double EMPTY_HEAP = 10e6;

  private static final double EMPTY_PROCESS = 80e6;

  /**
   * The heap that a process takes over its live data: set-up's scratch, and the collector's room.
   */
  private static final double SLACK = 1.25;

  /**
   * What a limit allows over the prediction: a factor, and for each process room for garbage and
   * MPI.
   */
  private static final double MARGIN = 1.25;

  private static final double SPARE = 200e6;

  ;

  /** Collective, but {@code ranks} need not be the communicator's size. */
  public static MemoryEstimate of(Communicator comm, Case definition, int ranks) {
    MeshOutline mesh = definition.mesh().outline(comm);
    double cells = mesh.cellCount(definition.refinements());
    if (cells > MAX_CELLS_PER_RANK * ranks) {
      throw new BadInputException(
              "the mesh has %s cells with mesh.refine = %d, over the limit of %s a rank; refine less, or use more ranks"
                  .formatted(
                      Numbers.rounded(cells, 3),
                      definition.refinements(),
                      Numbers.brief(MAX_CELLS_PER_RANK)))
          .onAllRanks();
    }
    int d = mesh.dimension();
    int n =
        definition.model() instanceof CoefficientModel own
            ? own.unknowns().size()
            : ((PorousModel) definition.model()).componentCount();
    double own = cells / ranks;
    // A rank also stores a layer of cells around its own.
    double stored = ranks == 1 ? own : Math.min(cells, own + 2 * d * Math.pow(own, (d - 1.0) / d));
    int k = mesh.mostFaces();
    SchemeType scheme = definition.numerics().scheme();
    int outputRow = Double.BYTES * (7 * n + 2 + scheme.wordsPerFace(n) * k);
    double meshAndRock = 123 + 46 * k + 8 * k * k;
    double bytesPerCell =
        meshAndRock
            + scheme.bytesPerCell(
                definition.model(), new ProblemSize(d, k, n, definition.numerics().solver()));
    return new MemoryEstimate(
        cells,
        ranks,
        stored * bytesPerCell,
        outputRow,
        definition.mesh().readingBytes() * (double) mesh.cellCount());
  }

  /** What some ranks hold together, with their part of the writing. */
  public double liveBytes(int someRanks) {
    double oneWriter = (double) Writers.rowsHeld((long) cells, ranks);
    return someRanks * solverBytes + outputRow * Math.max(oneWriter, cells * someRanks / ranks);
  }

  /** The peak of all the job's processes together, if each runs this many ranks. */
  public double total(int ranksInProcess) {
    return taken(ranks, ranks / ranksInProcess);
  }

  /** The memory to ask of a scheduler for a node's ranks, if they are this many processes. */
  public double node(int ranksOnNode, int processes) {
    return MARGIN * taken(ranksOnNode, processes) + processes * SPARE;
  }

  private double taken(int someRanks, int processes) {
    double reading = Math.max(0, readingBytes - liveBytes(someRanks / processes));
    return SLACK * (liveBytes(someRanks) + reading) + processes * EMPTY_PROCESS;
  }

  /** The heap to give a JVM that runs this many ranks. */
  public double heap(int ranksInProcess) {
    return MARGIN * SLACK * leastHeap(ranksInProcess) + SPARE / 2;
  }

  private double leastHeap(int ranksInProcess) {
    return EMPTY_HEAP + Math.max(readingBytes, liveBytes(ranksInProcess));
  }

  /** Why the ranks cannot run in JVMs like this one; nothing if they can. */
  public Optional<String> shortfall(int ranksInProcess) {
    double needed = leastHeap(ranksInProcess);
    long heap = Runtime.getRuntime().maxMemory();
    return needed <= heap
        ? Optional.empty()
        : Optional.of(
            ("%s cells on %d %s need a heap of over %s in each process, but there is only %s; use"
                    + " more nodes or a coarser mesh, or raise it with TRACEFLOW_OPTS=-Xmx...")
                .formatted(
                    (long) cells,
                    ranks,
                    ranks == 1 ? "rank" : "ranks",
                    Numbers.bytes(needed),
                    Numbers.bytes((double) heap)));
  }

  /** Refuses a run that cannot fit. Collective. */
  void requireFit(Communicator comm) {
    comm.runCollectively(
        () ->
            shortfall(comm.ranksInProcess())
                .ifPresent(
                    reason -> {
                      throw new BadInputException("not enough memory: " + reason);
                    }));
  }
}
