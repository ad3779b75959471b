package traceflow.scheme.compositional;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.comm.halo.Ghosts;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;

/**
 * Numbers the unknowns of Newton's system. A rank has its own cells' concentrations first, so that
 * ILU(0) makes the trace system of them with little loss; then its faces' traces; and the last rank
 * the wells' pressures.
 */
final class Unknowns {
  final CellGraph graph;
  final Ghosts layout;

  /** By face, and by node: the column of its first unknown, or -1 if it has none here. */
  final int[] ofFaces;

  final int[] ofNodes;

  /** By link: the global number of its cell's first unknown. */
  final long[] ofLinkCells;

  private final int n;
  private final long firstWell;

  /** Collective. */
  Unknowns(Reservoir reservoir) {
    Subdomain domain = reservoir.domain;
    Communicator comm = domain.comm();
    n = reservoir.n;
    graph = new CellGraph(domain, reservoir.openings);
    int faces = domain.ownedFaceCount();
    int wells = reservoir.model.wells().size();
    boolean holdsWells = comm.rank() == comm.size() - 1;
    long[] offsets =
        comm.offsets(faces + (long) n * graph.ownCellCount() + (holdsWells ? wells : 0));
    firstWell = offsets[comm.size()] - wells;
    long first = offsets[comm.rank()];
    double[] byFace = new double[domain.faceCount()];
    double[] byNode = new double[graph.nodeCount()];
    Arrays.setAll(byFace, face -> (double) (first + (long) n * graph.ownCellCount() + face));
    Arrays.setAll(
        byNode, node -> node < graph.ownCellCount() ? (double) (first + (long) n * node) : -1);
    domain.faces().halo(1).update(byFace);
    graph.layout().halo(1).update(byNode);
    double[] byLink =
        Arrays.stream(reservoir.dofs.perforations().cells())
            .mapToDouble(cell -> cell >= 0 && domain.owns(cell) ? byNode[graph.node(cell)] : 0)
            .toArray();
    if (byLink.length > 0) {
      comm.allReduce(byLink, byLink.length, Reduction.SUM);
    }
    ofLinkCells = Arrays.stream(byLink).mapToLong(number -> (long) number).toArray();
    LongStream cells =
        DoubleStream.concat(
                Arrays.stream(byNode).filter(number -> number >= 0),
                Arrays.stream(byLink, 0, holdsWells ? byLink.length : 0))
            .mapToLong(number -> (long) number)
            .flatMap(start -> LongStream.range(start, start + n));
    layout =
        Ghosts.among(
            domain.faces(),
            offsets,
            Stream.of(
                    cells,
                    Arrays.stream(byFace).mapToLong(number -> (long) number),
                    LongStream.range(firstWell, firstWell + wells))
                .flatMapToLong(numbers -> numbers)
                .toArray());
    ofFaces = Arrays.stream(byFace).mapToInt(number -> layout.localIndex((long) number)).toArray();
    ofNodes =
        Arrays.stream(byNode)
            .mapToInt(number -> number < 0 ? -1 : layout.localIndex((long) number))
            .toArray();
  }

  /** By owned row: the trace, cell or well that it belongs to, counted through. */
  int[] groups() {
    int cells = graph.ownCellCount();
    return IntStream.range(0, layout.ownedCount())
        .map(row -> row < n * cells ? row / n : row - (n - 1) * cells)
        .toArray();
  }

  int ofWell(int well) {
    return layout.localIndex(firstWell + well);
  }

  boolean isOwned(int column) {
    return column < layout.ownedCount();
  }
}
