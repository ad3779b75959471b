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
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.Reduction;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Perforations;
import traceflow.failure.BadInputException;
import traceflow.flow.rock.Rock;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.model.PorousModel;
import traceflow.model.Well;
import traceflow.partition.Subdomain;

/**
 * The perforations of the wells that a rank holds: one for each cell that a well passes through.
 * Each well's perforations are ordered from its upper end down.
 *
 * @param wellIndices by perforation: Peaceman's well index, in m3
 * @param gravityHeads by perforation: g . x at its cell's centre, less that at the well's datum, in
 *     m2/s2
 */
public record Completions(Perforations perforations, double[] wellIndices, double[] gravityHeads) {
  /** A segment shorter than this fraction of its cell's width gets no perforation. */
  private static final double MIN_RELATIVE_LENGTH = 1e-5;

  /**
   * The part of a well inside one cell. Its start and end are fractions of the well's length, and
   * its gravity potential is g . x at the cell's centre.
   *
   * @param well its global number
   * @param owner the rank that owns the cell
   */
  private record Segment(
      int well,
      int owner,
      long cellId,
      double start,
      double end,
      double wellIndex,
      double gravityPotential) {
    private static final int WORDS = 6;

    double middle() {
      return (start + end) / 2;
    }

    void addTo(MessageBuffers buffers, int rank) {
      buffers.add(rank, well);
      buffers.add(rank, cellId);
      buffers.addDouble(rank, start);
      buffers.addDouble(rank, end);
      buffers.addDouble(rank, wellIndex);
      buffers.addDouble(rank, gravityPotential);
    }

    static Segment read(int owner, long[] words, int at) {
      return new Segment(
          (int) words[at],
          owner,
          words[at + 1],
          Double.longBitsToDouble(words[at + 2]),
          Double.longBitsToDouble(words[at + 3]),
          Double.longBitsToDouble(words[at + 4]),
          Double.longBitsToDouble(words[at + 5]));
    }
  }

  /** Collective. */
  public static Completions of(Subdomain domain, Rock rock, PorousModel model) {
    Communicator comm = domain.comm();
    Mesh mesh = domain.mesh();
    comm.runCollectively(
        () ->
            model.wells().stream()
                .flatMap(Well::points)
                .forEach(point -> point.requireFit(mesh.axes())));
    List<WellSearch.Candidate> candidates = WellSearch.candidates(mesh, model.wells());
    List<Segment> own =
        comm.computeCollectively(() -> ownedSegments(domain, rock, model, candidates));
    int[] counts = countPerforations(domain, model, own);
    requireRoom(comm, model, own);
    LongIntHashMap stored = new LongIntHashMap();
    candidates.forEach(near -> stored.put(mesh.cellId(near.cell()), near.cell()));
    List<Segment> held = new ArrayList<>();
    IntArrayList wells = new IntArrayList();
    DoubleArrayList heads = new DoubleArrayList();
    for (List<Segment> segments : exchange(comm, candidates, own)) {
      if (segments.stream().anyMatch(segment -> stored.containsKey(segment.cellId()))) {
        Well well = model.wells().get(segments.get(0).well());
        List<Segment> sorted = downward(model, well, segments);
        double datum =
            well.datum()
                .map(point -> gravityPotential(model, point.coordinates()))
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
            held.stream().mapToInt(segment -> stored.getOrDefault(segment.cellId(), -1)).toArray(),
            held.stream().mapToInt(Segment::owner).toArray()),
        held.stream().mapToDouble(Segment::wellIndex).toArray(),
        heads.toArray());
  }

  private static double gravityPotential(PorousModel model, double[] point) {
    return IntStream.range(0, 3)
        .mapToDouble(axis -> model.gravity().vector()[axis] * point[axis])
        .sum();
  }

  /** In the order of the candidates. */
  private static List<Segment> ownedSegments(
      Subdomain domain, Rock rock, PorousModel model, List<WellSearch.Candidate> candidates) {
    List<Segment> segments = new ArrayList<>();
    CellGeometry geometry = new CellGeometry(domain.mesh());
    double[] span = new double[2];
    for (WellSearch.Candidate near : candidates) {
      Well well = model.wells().get(near.well());
      geometry.load(near.cell());
      if (domain.owns(near.cell())
          && boundingBoxesOverlap(geometry, well)
          && clip(geometry, well, span)) {
        double[] permeability = new double[9];
        rock.permeability(near.cell(), geometry, permeability);
        double wellIndex = wellIndex(geometry, permeability, well, span[1] - span[0]);
        if (wellIndex > 0) {
          segments.add(
              new Segment(
                  near.well(),
                  domain.comm().rank(),
                  domain.mesh().cellId(near.cell()),
                  span[0],
                  span[1],
                  wellIndex,
                  gravityPotential(model, geometry.centroid())));
        }
      }
    }
    return segments;
  }

  /** Whether the bounding boxes of a cell and a well overlap, within a small margin. */
  private static boolean boundingBoxesOverlap(CellGeometry cell, Well well) {
    boolean near = true;
    for (int axis = 0; axis < 3 && near; axis++) {
      double from = well.from().coordinates()[axis];
      double to = well.to().coordinates()[axis];
      double margin = MIN_RELATIVE_LENGTH * (cell.max(axis) - cell.min(axis));
      near =
          !cell.axes().has(axis)
              || (Math.min(from, to) <= cell.max(axis) + margin
                  && Math.max(from, to) >= cell.min(axis) - margin);
    }
    return near;
  }

  /**
   * Clips a well to a cell, and returns whether they intersect. {@code span} receives the fractions
   * of the well's length at which it enters and leaves the cell.
   */
  private static boolean clip(CellGeometry cell, Well well, double[] span) {
    if (cell.isTriangulated()) {
      return cell.clip(well.from().coordinates(), well.to().coordinates(), span);
    }
    span[0] = 0;
    span[1] = 1;
    for (int face = 0; face < cell.faceCount() && span[0] < span[1]; face++) {
      double first = cell.distanceOutside(face, well.from().coordinates());
      double last = cell.distanceOutside(face, well.to().coordinates());
      double bulge = bulge(cell, face, well, first, last);
      first -= bulge;
      last -= bulge;
      if (first > 0) {
        span[0] = Math.max(span[0], last > 0 ? 1 : first / (first - last));
      }
      if (last > 0) {
        span[1] = Math.min(span[1], first > 0 ? 0 : first / (first - last));
      }
    }
    return span[0] < span[1];
  }

  /**
   * The {@link CellGeometry#bulge} of a warped face at the point where a well crosses it, found by
   * fixed-point iteration. {@code first} and {@code last} are the {@link
   * CellGeometry#distanceOutside} of the well's two ends.
   */
  private static double bulge(CellGeometry cell, int face, Well well, double first, double last) {
    double[] crossing = new double[3];
    double bulge = 0;
    for (int count = 0; count < 3 && first != last; count++) {
      double fraction = Math.max(0, Math.min(1, (first - bulge) / (first - last)));
      for (int axis = 0; axis < 3; axis++) {
        crossing[axis] =
            (1 - fraction) * well.from().coordinates()[axis]
                + fraction * well.to().coordinates()[axis];
      }
      bulge = cell.bulge(face, crossing);
    }
    return bulge;
  }

  /**
   * The well index in m3 of a segment with this fraction of the well's length; 0 if the segment is
   * negligibly short.
   */
  private static double wellIndex(
      CellGeometry cell, double[] permeability, Well well, double fraction) {
    int d = cell.shape().dimension();
    double[] wellVector = new double[3];
    Arrays.setAll(
        wellVector,
        axis ->
            cell.axes().has(axis)
                ? well.to().coordinates()[axis] - well.from().coordinates()[axis]
                : 0);
    double length =
        Math.sqrt(
            wellVector[0] * wellVector[0]
                + wellVector[1] * wellVector[1]
                + wellVector[2] * wellVector[2]);
    if (length == 0 && d == 3) {
      throw new BadInputException(
          well.origin() + " has no length; give its two ends as from and to");
    }
    // In a 1D or 2D mesh, a well that is given as a point runs through the mesh's thickness of 1 m.
    double lengthInCell = length == 0 ? 1 : length * fraction;
    if (length > 0 && lengthInCell < MIN_RELATIVE_LENGTH * Math.pow(cell.volume(), 1.0 / d)) {
      return 0;
    }
    wellVector[cell.axes().get(2)] += length == 0 ? 1 : 0;
    double[] direction =
        Arrays.stream(wellVector)
            .map(component -> length == 0 ? component : component / length)
            .toArray();
    return Peaceman.index(well, cell, permeability, direction, lengthInCell);
  }

  /** By global well. Refuses a well that has no perforation. Collective. */
  private static int[] countPerforations(Subdomain domain, PorousModel model, List<Segment> own) {
    double[] counts = new double[model.wells().size()];
    own.forEach(segment -> counts[segment.well()]++);
    domain.comm().allReduce(counts, counts.length, Reduction.SUM);
    for (int w = 0; w < counts.length; w++) {
      if (counts[w] == 0) {
        Well well = model.wells().get(w);
        double[] bounds = domain.mesh().bounds(domain.comm());
        throw new BadInputException(
                "%s runs from %s to %s, which is outside the mesh, or in inactive or impermeable cells only; the others lie between %s and %s"
                    .formatted(
                        well.origin(),
                        CellGeometry.describe(well.from().coordinates()),
                        CellGeometry.describe(well.to().coordinates()),
                        CellGeometry.describe(bounds),
                        CellGeometry.describe(Arrays.copyOfRange(bounds, 3, 6))))
            .onAllRanks();
      }
    }
    return Arrays.stream(counts).mapToInt(count -> (int) count).toArray();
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
  private static Collection<List<Segment>> exchange(
      Communicator comm, List<WellSearch.Candidate> candidates, List<Segment> own) {
    int[] near =
        candidates.stream().mapToInt(WellSearch.Candidate::well).sorted().distinct().toArray();
    int[][] ranks = Perforations.ranksThatList(comm, near);
    MessageBuffers buffers = new MessageBuffers(comm);
    for (Segment segment : own) {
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

  /** A well's segments, from its upper end down. */
  private static List<Segment> downward(PorousModel model, Well well, List<Segment> segments) {
    double descent =
        gravityPotential(model, well.to().coordinates())
            - gravityPotential(model, well.from().coordinates());
    int direction = descent < 0 ? -1 : 1;
    return segments.stream()
        .sorted(
            Comparator.<Segment>comparingDouble(segment -> direction * segment.middle())
                .thenComparingLong(Segment::cellId))
        .toList();
  }
}
