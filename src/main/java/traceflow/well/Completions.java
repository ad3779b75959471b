package traceflow.well;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.Reduction;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Perforations;
import traceflow.failure.BadInputException;
import traceflow.flow.rock.Rock;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.model.Field;
import traceflow.model.Point;
import traceflow.model.PorousModel;
import traceflow.model.Trajectory;
import traceflow.model.Well;
import traceflow.partition.Subdomain;
import traceflow.well.WellSegments.Segment;

/**
 * The perforations of the wells that a rank holds: one for each cell that a well passes through.
 * Those along a path are ordered from its upper end down, and others as the case lists them.
 *
 * @param wellIndices by perforation: Peaceman's well index, in m3
 * @param gravityHeads by perforation: g . x at its cell's centre, less that at the well's datum, in
 *     m2/s2
 * @param multipliers by perforation: the factor on its well index, in time
 */
public record Completions(
    Perforations perforations,
    double[] wellIndices,
    double[] gravityHeads,
    List<Field> multipliers) {
  private static final Field ONE = Field.constant(1, "");

  /** Collective. */
  public static Completions of(Subdomain domain, Rock rock, PorousModel model) {
    Communicator comm = domain.comm();
    comm.runCollectively(
        () ->
            model.wells().stream()
                .flatMap(Well::points)
                .forEach(point -> point.requireFit(domain.mesh().axes())));
    List<Leg> legs = legs(domain, model.wells());
    WellSegments found =
        comm.computeCollectively(() -> new WellSegments(domain, rock, model, legs));
    int[] counts = countPerforations(domain, model, found.own);
    requireRoom(comm, model, found.own);
    List<Segment> held = new ArrayList<>();
    IntArrayList wells = new IntArrayList();
    DoubleArrayList heads = new DoubleArrayList();
    for (List<Segment> segments : exchange(comm, found)) {
      if (segments.stream().anyMatch(segment -> found.nearCells.containsKey(segment.cellId()))) {
        Well well = model.wells().get(segments.get(0).well());
        List<Segment> sorted = fromTheHeel(model, well, segments);
        double datum =
            well.datum()
                .map(point -> WellSegments.gravityPotential(model, point.coordinates()))
                .orElse(sorted.get(0).gravityPotential());
        sorted.forEach(segment -> heads.add(segment.gravityPotential() - datum));
        wells.add(sorted.get(0).well());
        held.addAll(sorted);
      }
    }
    return new Completions(
        new Perforations(
            comm,
            counts,
            wells.toArray(),
            held.stream()
                .mapToInt(segment -> found.nearCells.getOrDefault(segment.cellId(), -1))
                .toArray(),
            held.stream().mapToInt(Segment::owner).toArray()),
        held.stream().mapToDouble(Segment::wellIndex).toArray(),
        heads.toArray(),
        held.stream().map(segment -> multiplier(model, segment)).toList());
  }

  /** Collective. */
  private static List<Leg> legs(Subdomain domain, List<Well> wells) {
    Mesh mesh = domain.mesh();
    if (!mesh.sweep().isAxisymmetric()) {
      return Leg.of(wells);
    }
    double inner = Math.max(0, mesh.bounds(domain.comm())[0]);
    domain.comm().runCollectively(() -> wells.forEach(w -> AxialWells.require(w, mesh, inner)));
    return Leg.of(wells).stream().map(leg -> AxialWells.moved(leg, inner)).toList();
  }

  private static Field multiplier(PorousModel model, Segment segment) {
    List<Trajectory.Completion> completions =
        model.wells().get(segment.well()).trajectory().completions();
    return completions.isEmpty() ? ONE : completions.get((int) segment.position()).multiplier();
  }

  /** By global well. Refuses a well that has no perforation. Collective. */
  private static int[] countPerforations(Subdomain domain, PorousModel model, List<Segment> own) {
    double[] counts = new double[model.wells().size()];
    own.forEach(segment -> counts[segment.well()]++);
    domain.comm().allReduce(counts, counts.length, Reduction.SUM);
    for (int w = 0; w < counts.length; w++) {
      if (counts[w] == 0) {
        throw unperforated(model.wells().get(w), domain.mesh().bounds(domain.comm())).onAllRanks();
      }
    }
    return Arrays.stream(counts).mapToInt(count -> (int) count).toArray();
  }

  private static BadInputException unperforated(Well well, double[] bounds) {
    List<Point> path = well.trajectory().path();
    return new BadInputException(
        path.isEmpty()
            ? well.origin()
                + " is completed in inactive or impermeable cells only; move or remove it"
            : "%s runs from %s to %s, which is outside the mesh, or in inactive or impermeable cells only; the others lie between %s and %s"
                .formatted(
                    well.origin(),
                    CellGeometry.describe(path.get(0).coordinates()),
                    CellGeometry.describe(path.get(path.size() - 1).coordinates()),
                    CellGeometry.describe(bounds),
                    CellGeometry.describe(Arrays.copyOfRange(bounds, 3, 6))));
  }

  /** Refuses the first well that is one too many for a cell. Collective. */
  private static void requireRoom(Communicator comm, PorousModel model, List<Segment> own) {
    LongIntHashMap counts = new LongIntHashMap();
    int first = Integer.MAX_VALUE;
    for (Segment segment : own) {
      if (counts.addTo(segment.cellId(), 1) > LocalDofs.MAX_PERFORATIONS) {
        first = Math.min(first, segment.well());
      }
    }
    first = (int) comm.min(first);
    if (first < Integer.MAX_VALUE) {
      throw new BadInputException(
              "%s passes a cell that has %d wells already; refine the mesh there"
                  .formatted(model.wells().get(first).origin(), LocalDofs.MAX_PERFORATIONS))
          .onAllRanks();
    }
  }

  /**
   * All segments of each well that comes near a cell of this rank, in the wells' order. Collective.
   */
  private static Collection<List<Segment>> exchange(Communicator comm, WellSegments found) {
    int[] near = found.nearWells.stream().toArray();
    int[][] ranks = Perforations.ranksThatList(comm, near);
    MessageBuffers buffers = new MessageBuffers(comm);
    for (Segment segment : found.own) {
      for (int rank : ranks[Arrays.binarySearch(near, segment.well())]) {
        segment.addTo(buffers, rank);
      }
    }
    long[][] received = buffers.send();
    SortedMap<Integer, List<Segment>> byWell = new TreeMap<>();
    for (int rank = 0; rank < received.length; rank++) {
      for (int at = 0; at < received[rank].length; at += Segment.WORDS) {
        Segment segment = Segment.read(rank, received[rank], at);
        byWell.computeIfAbsent(segment.well(), first -> new ArrayList<>()).add(segment);
      }
    }
    return byWell.values();
  }

  private static List<Segment> fromTheHeel(PorousModel model, Well well, List<Segment> segments) {
    List<Point> path = well.trajectory().path();
    boolean rises =
        !path.isEmpty()
            && WellSegments.gravityPotential(model, path.get(path.size() - 1).coordinates())
                < WellSegments.gravityPotential(model, path.get(0).coordinates());
    return segments.stream()
        .sorted(
            Comparator.<Segment>comparingDouble(
                    segment -> rises ? -segment.position() : segment.position())
                .thenComparingLong(Segment::cellId))
        .toList();
  }
}
