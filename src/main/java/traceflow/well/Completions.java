package traceflow.well;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.MessageBuffers;
import traceflow.discretization.LocalDofs;
import traceflow.failure.BadInputException;
import traceflow.flow.rock.Rock;
import traceflow.mesh.CellGeometry;
import traceflow.model.PorousModel;
import traceflow.model.Well;
import traceflow.partition.Subdomain;

/**
 * The wells' perforations: one for each cell that a well passes through. Each well's perforations
 * are ordered from its upper end down, and all ranks have the same list.
 *
 * @param wellIndices by perforation: Peaceman's well index, in m3
 * @param gravityHeads by perforation: g . x at its cell's centre, less that at the well's datum, in
 *     m2/s2
 */
public record Completions(
    LocalDofs.Perforations perforations, double[] wellIndices, double[] gravityHeads) {
  /** A segment shorter than this fraction of its cell's width gets no perforation. */
  private static final double MIN_RELATIVE_LENGTH = 1e-5;

  /**
   * The part of a well inside one cell. Its start and end are fractions of the well's length, and
   * its gravity potential is g . x at the cell's centre.
   */
  private record Segment(
      long cellId, double start, double end, double wellIndex, double gravityPotential) {
    double middle() {
      return (start + end) / 2;
    }
  }

  /** Collective. */
  public static Completions of(Subdomain domain, Rock rock, PorousModel model) {
    IntArrayList wells = new IntArrayList();
    LongArrayList cellIds = new LongArrayList();
    DoubleArrayList indices = new DoubleArrayList();
    DoubleArrayList heads = new DoubleArrayList();
    List<List<Segment>> found =
        domain.comm().computeCollectively(() -> ownedSegments(domain, rock, model));
    for (int w = 0; w < found.size(); w++) {
      Well well = model.wells().get(w);
      double descent =
          gravityPotential(model, well.to().coordinates())
              - gravityPotential(model, well.from().coordinates());
      List<Segment> segments = gather(domain, well, found.get(w), descent < 0 ? -1 : 1);
      double datum =
          well.datum()
              .map(point -> gravityPotential(model, point.coordinates()))
              .orElse(segments.get(0).gravityPotential());
      for (Segment segment : segments) {
        wells.add(w);
        cellIds.add(segment.cellId());
        indices.add(segment.wellIndex());
        heads.add(segment.gravityPotential() - datum);
      }
    }
    return new Completions(
        new LocalDofs.Perforations(wells.toArray(), localCells(domain, model, wells, cellIds)),
        indices.toArray(),
        heads.toArray());
  }

  private static double gravityPotential(PorousModel model, double[] point) {
    return IntStream.range(0, 3)
        .mapToDouble(axis -> model.gravity().vector()[axis] * point[axis])
        .sum();
  }

  private static List<List<Segment>> ownedSegments(Subdomain domain, Rock rock, PorousModel model) {
    List<Well> wells = model.wells();
    List<List<Segment>> segments =
        Stream.<List<Segment>>generate(ArrayList::new).limit(wells.size()).toList();
    wells.stream().flatMap(Well::points).forEach(point -> point.requireFit(domain.mesh().axes()));
    CellGeometry geometry = new CellGeometry(domain.mesh());
    Well[] all = wells.toArray(Well[]::new);
    double[] span = new double[2];
    for (int cell = 0; cell < domain.cellCount() && all.length > 0; cell++) {
      geometry.load(cell);
      for (int w = 0; w < all.length && domain.owns(cell); w++) {
        if (boundingBoxesOverlap(geometry, all[w]) && clip(geometry, all[w], span)) {
          double[] permeability = new double[9];
          rock.permeability(cell, geometry, permeability);
          double wellIndex = wellIndex(geometry, permeability, all[w], span[1] - span[0]);
          if (wellIndex > 0) {
            segments
                .get(w)
                .add(
                    new Segment(
                        domain.mesh().cellId(cell),
                        span[0],
                        span[1],
                        wellIndex,
                        gravityPotential(model, geometry.centroid())));
          }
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

  /**
   * Gathers a well's segments from all ranks, sorted along the well if {@code direction} is 1 and
   * in reverse if it is -1. Collective.
   */
  private static List<Segment> gather(
      Subdomain domain, Well well, List<Segment> own, int direction) {
    double[] packed =
        Arrays.stream(
                MessageBuffers.join(
                    domain
                        .comm()
                        .allGather(
                            own.stream()
                                .flatMapToDouble(
                                    segment ->
                                        DoubleStream.of(
                                            (double) segment.cellId(),
                                            segment.start(),
                                            segment.end(),
                                            segment.wellIndex(),
                                            segment.gravityPotential()))
                                .mapToLong(Double::doubleToRawLongBits)
                                .toArray())))
            .mapToDouble(Double::longBitsToDouble)
            .toArray();
    if (packed.length == 0) {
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
    return IntStream.range(0, packed.length / 5)
        .mapToObj(
            k ->
                new Segment(
                    (long) packed[5 * k],
                    packed[5 * k + 1],
                    packed[5 * k + 2],
                    packed[5 * k + 3],
                    packed[5 * k + 4]))
        .sorted(
            Comparator.<Segment>comparingDouble(segment -> direction * segment.middle())
                .thenComparingLong(Segment::cellId))
        .toList();
  }

  private static int[] localCells(
      Subdomain domain, PorousModel model, IntArrayList wells, LongArrayList cellIds) {
    LongIntHashMap counts = new LongIntHashMap();
    for (int perforation = 0; perforation < wells.size(); perforation++) {
      if (counts.addTo(cellIds.get(perforation), 1) > LocalDofs.MAX_PERFORATIONS) {
        throw new BadInputException(
                "%s passes a cell that has %d wells already; refine the mesh there"
                    .formatted(
                        model.wells().get(wells.get(perforation)).origin(),
                        LocalDofs.MAX_PERFORATIONS))
            .onAllRanks();
      }
    }
    LongIntHashMap local = new LongIntHashMap();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (counts.containsKey(domain.mesh().cellId(cell))) {
        local.put(domain.mesh().cellId(cell), cell);
      }
    }
    return Arrays.stream(cellIds.toArray()).mapToInt(id -> local.getOrDefault(id, -1)).toArray();
  }
}
