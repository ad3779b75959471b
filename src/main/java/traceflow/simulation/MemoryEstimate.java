package traceflow.simulation;

import java.util.Optional;
import traceflow.comm.Communicator;
import traceflow.comm.Transport;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.input.Case;
import traceflow.linalg.SolverSettings;
import traceflow.mesh.CellShape;
import traceflow.mesh.MeshOutline;
import traceflow.model.CoefficientModel;
import traceflow.output.Writers;

/**
 * The memory that a run will need, from the size of its mesh. It counts the arrays of a run on
 * multigrid while a snapshot and a checkpoint are being written, but not a direct solver's factors.
 * All sizes are in bytes.
 *
 * @param liveBytes what each rank keeps on its heap
 * @param readingBytes what the root holds for a moment, while it reads a mesh file
 */
public record MemoryEstimate(double cells, int ranks, double liveBytes, double readingBytes) {
  /** Keeps a rank's matrix values, some 50 a cell, within reach of an int index. */
  private static final double MAX_CELLS_PER_RANK = 30_000_000;

  /** The heap that a JVM needs before it holds a mesh, and its memory outside the heap. */
  private static final double BASE_HEAP = 10e6;

  private static final double OUTSIDE_HEAP = 110e6;

  /**
   * The heap that a process takes over its live data: set-up's scratch, and the collector's room.
   */
  private static final double TAKEN = 1.25;

  /** The heap to allow, which also covers the estimate's own error. */
  private static final double ALLOWED = 1.5;

  /** By dimension: multigrid's coarse levels and transfers, over the matrix and its ILU(0). */
  private static final double[] MULTIGRID = {0, 0.7, 0.7};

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
    int n = definition.model() instanceof CoefficientModel own ? own.unknowns().size() : 2;
    double own = cells / ranks;
    // A rank also stores a layer of cells around its own.
    double stored = ranks == 1 ? own : Math.min(cells, own + 2 * d * Math.pow(own, (d - 1.0) / d));
    int k = CellShape.simplex(d).faceCount();
    int outputRow = Double.BYTES * (5 * n + (2 * n + 2 + 4 * n * k));
    double live =
        stored * bytesPerCell(d, k, n, definition.numerics().solver())
            + Writers.bytesHeld((long) cells, ranks, outputRow);
    return new MemoryEstimate(
        cells, ranks, live, definition.mesh().readingBytes() * (double) mesh.cellCount());
  }

  /** For cells of k faces, each with n traces. */
  private static double bytesPerCell(int dimension, int k, int n, SolverSettings solver) {
    double faces = k / 2.0;
    double meshAndRock = 80 + 17 * k + 12 * k * k;
    double states = 84 * n + faces * (24 + 108 * n);
    double matrixAndFactors = faces * (2 * k - 1) * (16 * n * n + 12) * (dimension == 2 ? 1.1 : 1);
    int vectors = solver.method() == SolverSettings.Method.GMRES ? solver.restart() + 3 : 7;
    double levels =
        solver.preconditioner() == SolverSettings.Preconditioning.ILU0
            ? 0
            : MULTIGRID[dimension - 1];
    return meshAndRock
        + states
        + matrixAndFactors * (1 + levels)
        + faces * n * Double.BYTES * vectors;
  }

  /** The peak of all the job's processes together. */
  public double total(Transport transport) {
    int processes = transport == Transport.MPI ? ranks : 1;
    double heaps =
        transport == Transport.MPI ? live(1) + (ranks - 1) * (BASE_HEAP + liveBytes) : live(ranks);
    return TAKEN * heaps + processes * OUTSIDE_HEAP;
  }

  /** The heap to give a JVM that runs this many ranks. */
  public double heap(int ranksInProcess) {
    return ALLOWED * (BASE_HEAP + live(ranksInProcess));
  }

  /** The memory to ask of a scheduler for a node's ranks, if they are this many processes. */
  public double node(int ranksOnNode, int processes) {
    return heap(ranksOnNode / processes)
        + (processes - 1) * ALLOWED * (2 * BASE_HEAP + liveBytes)
        + ALLOWED * processes * OUTSIDE_HEAP;
  }

  /** The most that the root's JVM holds. */
  private double live(int ranksInProcess) {
    return BASE_HEAP + Math.max(readingBytes, ranksInProcess * liveBytes);
  }

  /** Why the ranks cannot run in JVMs like this one; nothing if they can. */
  public Optional<String> shortfall(Transport transport) {
    double needed = live(transport == Transport.MPI ? 1 : ranks);
    long heap = Runtime.getRuntime().maxMemory();
    return needed <= heap
        ? Optional.empty()
        : Optional.of(
            ("%s cells on %d %s need a heap of over %s in each process, but there is only %s; use"
                    + " more nodes or a coarser mesh, or raise it with TRACEFLOW_OPTS=-Xmx...")
                .formatted(
                    Numbers.brief(cells),
                    ranks,
                    ranks == 1 ? "rank" : "ranks",
                    Numbers.bytes(needed),
                    Numbers.bytes((double) heap)));
  }

  /** Refuses a run that cannot fit. Collective. */
  void requireFit(Communicator comm) {
    comm.together(
        () ->
            shortfall(comm.transport())
                .ifPresent(
                    reason -> {
                      throw new BadInputException("not enough memory: " + reason);
                    }));
  }
}
