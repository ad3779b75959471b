package traceflow.simulation;

import java.util.Optional;
import traceflow.comm.Communicator;
import traceflow.discretization.hybrid.Discretization;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.input.cases.Case;
import traceflow.mesh.Box;
import traceflow.mesh.MeshOutline;
import traceflow.model.CoefficientModel;
import traceflow.model.Permeability;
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
 * @param readingBytes what each rank holds for a moment, while it reads a mesh file
 */
public record MemoryEstimate(
    double cells, int ranks, double solverBytes, int outputRow, double readingBytes) {
  /**
   * Keeps the number of a rank's matrix values, about 50 for each cell, within the range of an int.
   */
  private static final double MAX_CELLS_PER_RANK = 30_000_000;

  /** The heap of a run on the smallest mesh. */
  private static final double EMPTY_HEAP = 10e6;

  /** The whole memory of that run's process. */
  private static final double EMPTY_PROCESS = 80e6;

  /**
   * The ratio of a process's heap to its live data. It covers the temporary arrays of the set-up
   * and the garbage collector's headroom.
   */
  private static final double HEAP_OVERHEAD = 1.25;

  /** The safety factor between the prediction and a recommended memory limit. */
  private static final double SAFETY_FACTOR = 1.25;

  /** What a recommended limit adds for each process, for garbage and MPI's buffers. */
  private static final double PROCESS_RESERVE = 200e6;

  /**
   * Estimates a run on {@code ranks} ranks, which need not be the communicator's size. Collective.
   */
  public static MemoryEstimate of(Communicator comm, Case definition, int ranks) {
    MeshOutline mesh = definition.mesh().outline(comm);
    double cells =
        Math.rint(definition.active().fraction() * mesh.cellCount(definition.refinements()));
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
    // A rank also stores a layer of ghost cells around its own.
    double stored = ranks == 1 ? own : Math.min(cells, own + 2 * d * Math.pow(own, (d - 1.0) / d));
    int k = facesPerCell(mesh);
    SchemeType scheme = definition.numerics().scheme();
    // A checkpoint pads every cell's row to the largest face count.
    int outputRow = Double.BYTES * (7 * n + 2 + scheme.wordsPerFace(n) * mesh.mostFaces());
    Discretization discretization = definition.numerics().discretization();
    boolean isOrthogonal = discretization == Discretization.TWO_POINT || isOrthogonal(definition);
    double meshAndRock = 99 + 14 * k + 8 * d * (k + 1) + (isOrthogonal ? 0 : 8 * k * (k + 1));
    double bytesPerCell =
        meshAndRock
            + scheme.bytesPerCell(
                definition.model(),
                new ProblemSize(
                    d,
                    k,
                    n,
                    isOrthogonal,
                    isOrthogonal && discretization != Discretization.HYBRID,
                    definition.numerics().solver()));
    return new MemoryEstimate(
        cells,
        ranks,
        stored * bytesPerCell,
        outputRow,
        definition.mesh().readingBytes() * (double) mesh.cellCount() / ranks);
  }

  /**
   * Whether a case has a box of bricks, with diagonal permeabilities and the lumped mass matrix.
   */
  private static boolean isOrthogonal(Case definition) {
    return definition.mesh() instanceof Box box
        && box.shape().faceCount() == 2 * box.shape().dimension()
        && definition.numerics().quadrature() == Quadrature.LUMPED
        && definition.model() instanceof PorousModel flow
        && flow.materials().stream()
            .noneMatch(material -> material.permeability().form() == Permeability.Form.FULL);
  }

  /**
   * The face count by which every cell is sized. With general polygons or polyhedra it is the mean
   * over all cells, rounded up, because a few cells of a Voronoi mesh have far more faces than the
   * rest.
   */
  private static int facesPerCell(MeshOutline mesh) {
    if (!mesh.hasPolytopes()) {
      return mesh.mostFaces();
    }
    long faces =
        mesh.polytopes().faces()
            + mesh.shapes().entrySet().stream()
                .mapToLong(shape -> shape.getKey().faceCount() * shape.getValue())
                .sum();
    return (int) ((faces + mesh.cellCount() - 1) / mesh.cellCount());
  }

  /** The live data of this many ranks together, including their output buffers. */
  public double liveBytes(int someRanks) {
    double oneWriter = (double) Writers.rowsHeld((long) cells, ranks);
    return someRanks * solverBytes + outputRow * Math.max(oneWriter, cells * someRanks / ranks);
  }

  /** The peak of all the job's processes together, if each runs this many ranks. */
  public double total(int ranksInProcess) {
    return peakBytes(ranks, ranks / ranksInProcess);
  }

  /**
   * The memory to request from a scheduler for one node, whose ranks run in this many processes.
   */
  public double node(int ranksOnNode, int processes) {
    return SAFETY_FACTOR * peakBytes(ranksOnNode, processes) + processes * PROCESS_RESERVE;
  }

  private double peakBytes(int someRanks, int processes) {
    double reading = Math.max(0, someRanks * readingBytes - liveBytes(someRanks));
    return HEAP_OVERHEAD * (liveBytes(someRanks) + reading) + processes * EMPTY_PROCESS;
  }

  /** The heap to give a JVM that runs this many ranks. */
  public double heap(int ranksInProcess) {
    return SAFETY_FACTOR * HEAP_OVERHEAD * minHeap(ranksInProcess) + PROCESS_RESERVE / 2;
  }

  private double minHeap(int ranksInProcess) {
    return EMPTY_HEAP + Math.max(ranksInProcess * readingBytes, liveBytes(ranksInProcess));
  }

  /**
   * An error message if this JVM's heap is too small for this many ranks, and otherwise nothing.
   */
  public Optional<String> shortfall(int ranksInProcess) {
    double needed = minHeap(ranksInProcess);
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
