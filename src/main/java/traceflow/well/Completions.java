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
 * Where the wells are open to the cells. Each well's links run from its upper end down, and are
 * alike on all ranks.
 *
 * @param wellIndices by link, in m3
 * @param gravityHeads by link: g . x at its cell's centre, less that at the well's datum, in m2/s2
 */
public record Completions(
    LocalDofs.Perforations perforations, double[] wellIndices, double[] gravityHeads) {
  /** A piece below this share of its cell's width only grazes it. */
  private static final double GRAZE = 1e-5;

  /** A well's part in a cell, between two shares of its length; and g . x at the cell's centre. */
  private record Piece(long cellId, double start, double end, double index, double fall) {
    double middle() {
      return (start + end) / 2;
    }
  }

  /** Collective. */
  public static Completions of(Subdomain domain, Rock rock, PorousModel model) {
    IntArrayList wells = new IntArrayList();
    LongArrayList cellIds = new LongArrayList();
    DoubleArrayList indices = new DoubleArrayList();
    DoubleArrayList falls = new DoubleArrayList();
    List<List<Piece>> found =
        domain.comm().computeCollectively(() -> ownPieces(domain, rock, model));
    for (int w = 0; w < found.size(); w++) {
      Well well = model.wells().get(w);
      double rise = fall(model, well.to().coordinates()) - fall(model, well.from().coordinates());
      List<Piece> pieces = gather(domain, well, found.get(w), rise < 0 ? -1 : 1);
      double datum =
          well.datum().map(point -> fall(model, point.coordinates())).orElse(pieces.get(0).fall());
      for (Piece piece : pieces) {
        wells.add(w);
        cellIds.add(piece.cellId());
        indices.add(piece.index());
        falls.add(piece.fall() - datum);
      }
    }
    return new Completions(
        new LocalDofs.Perforations(wells.toArray(), localCells(domain, model, wells, cellIds)),
        indices.toArray(),
        falls.toArray());
  }

  private static double fall(PorousModel model, double[] point) {
    return IntStream.range(0, 3)
        .mapToDouble(axis -> model.gravity().vector()[axis] * point[axis])
        .sum();
  }

  private static List<List<Piece>> ownPieces(Subdomain domain, Rock rock, PorousModel model) {
    List<Well> wells = model.wells();
    List<List<Piece>> pieces =
        Stream.<List<Piece>>generate(ArrayList::new).limit(wells.size()).toList();
    wells.stream().flatMap(Well::points).forEach(point -> point.requireFit(domain.mesh().axes()));
    CellGeometry geometry = new CellGeometry(domain.mesh());
    Well[] all = wells.toArray(Well[]::new);
    double[] span = new double[2];
    for (int cell = 0; cell < domain.cellCount() && all.length > 0; cell++) {
      geometry.load(cell);
      for (int w = 0; w < all.length && domain.owns(cell); w++) {
        if (isNear(geometry, all[w]) && clip(geometry, all[w], span)) {
          double[] permeability = new double[9];
          rock.permeability(cell, geometry, permeability);
          double index = index(geometry, permeability, all[w], span[1] - span[0]);
          if (index > 0) {
            pieces
                .get(w)
                .add(
                    new Piece(
                        domain.mesh().cellId(cell),
                        span[0],
                        span[1],
                        index,
                        fall(model, geometry.centroid())));
          }
        }
      }
    }
    return pieces;
  }

  /** Whether the boxes around a cell and a well meet, or nearly so. */
  private static boolean isNear(CellGeometry cell, Well well) {
    boolean near = true;
    for (int axis = 0; axis < 3 && near; axis++) {
      double from = well.from().coordinates()[axis];
      double to = well.to().coordinates()[axis];
      double slack = GRAZE * (cell.max(axis) - cell.min(axis));
      near =
          !cell.axes().has(axis)
              || (Math.min(from, to) <= cell.max(axis) + slack
                  && Math.max(from, to) >= cell.min(axis) - slack);
    }
    return near;
  }

  /** Finds the shares of a well's length between which it lies in a cell, if there are any. */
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

  /** That of a face where a well crosses it, whose ends lie so far beyond its plane. */
  private static double bulge(CellGeometry cell, int face, Well well, double first, double last) {
    double[] crossing = new double[3];
    double bulge = 0;
    for (int count = 0; count < 3 && first != last; count++) {
      double share = Math.max(0, Math.min(1, (first - bulge) / (first - last)));
      for (int axis = 0; axis < 3; axis++) {
        crossing[axis] =
            (1 - share) * well.from().coordinates()[axis] + share * well.to().coordinates()[axis];
      }
      bulge = cell.bulge(face, crossing);
    }
    return bulge;
  }

  /** For a share of the well's length; 0 if that only grazes the cell. */
  private static double index(CellGeometry cell, double[] permeability, Well well, double share) {
    int d = cell.shape().dimension();
    double[] way = new double[3];
    Arrays.setAll(
        way,
        axis ->
            cell.axes().has(axis)
                ? well.to().coordinates()[axis] - well.from().coordinates()[axis]
                : 0);
    double length = Math.sqrt(way[0] * way[0] + way[1] * way[1] + way[2] * way[2]);
    if (length == 0 && d == 3) {
      throw new BadInputException(
          well.origin() + " has no length; give its two ends as from and to");
    }
    // A point of a flat mesh is a well through its thickness.
    double inside = length == 0 ? 1 : length * share;
    if (length > 0 && inside < GRAZE * Math.pow(cell.volume(), 1.0 / d)) {
      return 0;
    }
    way[cell.axes().get(2)] += length == 0 ? 1 : 0;
    double[] direction =
        Arrays.stream(way).map(part -> length == 0 ? part : part / length).toArray();
    return Peaceman.index(well, cell, permeability, direction, inside);
  }

  /** All ranks' pieces, in the well's direction or against it. */
  private static List<Piece> gather(Subdomain domain, Well well, List<Piece> own, int direction) {
    double[] words =
        Arrays.stream(
                MessageBuffers.join(
                    domain
                        .comm()
                        .allGather(
                            own.stream()
                                .flatMapToDouble(
                                    piece ->
                                        DoubleStream.of(
                                            (double) piece.cellId(),
                                            piece.start(),
                                            piece.end(),
                                            piece.index(),
                                            piece.fall()))
                                .mapToLong(Double::doubleToRawLongBits)
                                .toArray())))
            .mapToDouble(Double::longBitsToDouble)
            .toArray();
    if (words.length == 0) {
      double[] bounds = domain.mesh().bounds(domain.comm());
      throw new BadInputException(
              "%s runs from %s to %s, which is outside the mesh, or in inactive cells only; the others lie between %s and %s"
                  .formatted(
                      well.origin(),
                      CellGeometry.describe(well.from().coordinates()),
                      CellGeometry.describe(well.to().coordinates()),
                      CellGeometry.describe(bounds),
                      CellGeometry.describe(Arrays.copyOfRange(bounds, 3, 6))))
          .onAllRanks();
    }
    return IntStream.range(0, words.length / 5)
        .mapToObj(
            k ->
                new Piece(
                    (long) words[5 * k],
                    words[5 * k + 1],
                    words[5 * k + 2],
                    words[5 * k + 3],
                    words[5 * k + 4]))
        .sorted(
            Comparator.<Piece>comparingDouble(piece -> direction * piece.middle())
                .thenComparingLong(Piece::cellId))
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
