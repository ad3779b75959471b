package traceflow.mesh;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Spelling;

/**
 * The size and groups of the whole mesh, which every rank knows. Cells and vertices have global ids
 * from 0, which do not depend on the number of ranks.
 *
 * @param shapes the number of cells of each standard shape that occurs
 * @param polytopes the totals over all other cells
 * @param isCornerPoint whether each cell is a hexahedron with its corners in the order of i, j and
 *     k, whose sides may be split
 * @param sweep it is {@link Sweep#UNIT} until the mesh has been partitioned
 */
public record MeshOutline(
    Axes axes,
    Map<CellShape, Long> shapes,
    PolytopeCounts polytopes,
    long cellCount,
    long vertexCount,
    Labels regions,
    Labels boundaries,
    boolean isCornerPoint,
    Sweep sweep) {
  public MeshOutline(
      Axes axes,
      Map<CellShape, Long> shapes,
      PolytopeCounts polytopes,
      long vertexCount,
      Labels regions,
      Labels boundaries,
      boolean isCornerPoint) {
    this(
        axes,
        shapes,
        polytopes,
        polytopes.cells() + shapes.values().stream().mapToLong(count -> count).sum(),
        vertexCount,
        regions,
        boundaries,
        isCornerPoint,
        Sweep.UNIT);
  }

  /** For a mesh of standard shapes only. */
  public MeshOutline(
      Axes axes, Map<CellShape, Long> shapes, long vertexCount, Labels regions, Labels boundaries) {
    this(axes, shapes, PolytopeCounts.NONE, vertexCount, regions, boundaries, false);
  }

  /** Whether any cell is a general polygon or polyhedron. */
  public boolean hasPolytopes() {
    return polytopes.cells() > 0;
  }

  /** The largest number of faces of any cell. */
  public int mostFaces() {
    return shapes.keySet().stream()
        .mapToInt(CellShape::faceCount)
        .reduce(polytopes.mostFaces(), Math::max);
  }

  /**
   * Refuses a feature that needs reference elements, if the mesh has general polygons or polyhedra.
   * All ranks must call it, and they fail alike.
   *
   * @param alternative what the user can do instead
   */
  public void requireStandardShapes(String feature, String alternative) {
    if (hasPolytopes()) {
      throw new BadInputException(
              "%s needs cells of the standard shapes, but the mesh has general %s (%d of its %d cells); %s"
                  .formatted(
                      feature,
                      dimension() == 2 ? "polygons" : "polyhedra",
                      polytopes.cells(),
                      cellCount,
                      alternative))
          .onAllRanks();
    }
  }

  void requireRefinable() {
    requireStandardShapes("mesh.refine", "leave it out, and export a finer mesh instead");
  }

  public int dimension() {
    return axes.count();
  }

  /** Counts the cells of all ranks. Collective. */
  public static MeshOutline of(
      Communicator comm,
      Axes axes,
      Stream<CellTopology> cells,
      long vertexCount,
      Labels regions,
      Labels boundaries) {
    long[] counts = new long[CellShape.values().length];
    PolytopeCounts[] own = {PolytopeCounts.NONE};
    cells.forEach(
        cell -> {
          if (cell instanceof CellShape shape) {
            counts[shape.ordinal()]++;
          } else {
            own[0] = own[0].plus((Polytope) cell);
          }
        });
    Map<CellShape, Long> shapes = new EnumMap<>(CellShape.class);
    for (CellShape shape : CellShape.values()) {
      shapes.put(shape, total(comm, counts[shape.ordinal()]));
    }
    shapes.values().removeIf(count -> count == 0);
    PolytopeCounts polytopes =
        new PolytopeCounts(
            total(comm, own[0].cells()),
            total(comm, own[0].faces()),
            total(comm, own[0].faceVertices()),
            (int) comm.max(own[0].mostFaces()));
    return new MeshOutline(axes, shapes, polytopes, vertexCount, regions, boundaries, false);
  }

  private static long total(Communicator comm, long count) {
    return (long) comm.sum((double) count);
  }

  public MeshOutline withBoundaries(Labels other) {
    return new MeshOutline(axes, shapes, polytopes, vertexCount, regions, other, isCornerPoint);
  }

  MeshOutline withSweep(Sweep other) {
    return new MeshOutline(
        axes, shapes, polytopes, cellCount, vertexCount, regions, boundaries, isCornerPoint, other);
  }

  public MeshOutline withCornerPoints(boolean has) {
    return new MeshOutline(axes, shapes, polytopes, vertexCount, regions, boundaries, has);
  }

  /** The outline after one uniform refinement that adds this many vertices. */
  MeshOutline refined(long newVertices) {
    Map<CellShape, Long> children = new EnumMap<>(CellShape.class);
    shapes.forEach(
        (shape, count) ->
            IntStream.range(0, shape.children.length)
                .forEach(child -> children.merge(shape.childShape(child), count, Long::sum)));
    return new MeshOutline(
        axes, children, polytopes, vertexCount + newVertices, regions, boundaries, isCornerPoint);
  }

  /**
   * An error message if no group of boundary faces has this name. {@code origin} is where the case
   * file gives the name.
   */
  public Optional<String> missingBoundaryError(String name, String origin) {
    return lacks(boundaries.names(), "boundary faces", name, origin);
  }

  /** As {@link #missingBoundaryError}, for a group of cells. */
  public Optional<String> missingRegionError(String name, String origin) {
    return lacks(regions.names(), "cells", name, origin);
  }

  private Optional<String> lacks(List<String> names, String members, String name, String origin) {
    return names.contains(name)
        ? Optional.empty()
        : Optional.of(
            "%s: the %dD mesh has no group of %s named '%s'; %s"
                .formatted(
                    origin,
                    dimension(),
                    members,
                    name,
                    names.isEmpty()
                        ? "it has none, so define physical groups; with Mesh.SaveAll, save it as version 4.1"
                        : Spelling.suggest(name, names)));
  }

  /**
   * The number of cells after r uniform refinements; refuses a mesh that cannot be refined. A cell
   * becomes 2^(d r) cells, except that a pyramid becomes 2 * 8^r - 6^r.
   */
  public double cellCount(int refinements) {
    if (refinements > 0) {
      requireRefinable();
    }
    double pyramids = (double) shapes.getOrDefault(CellShape.PYRAMID, 0L);
    return Math.scalb((double) cellCount + pyramids, dimension() * refinements)
        - pyramids * Math.pow(6, refinements);
  }

  /**
   * The id of the first cell in a rank's slice. Slices are blocks of consecutive ids, of equal
   * length except at the end.
   */
  public long sliceStart(int rank, int ranks) {
    return Math.min(cellCount, rank * sliceLength(ranks));
  }

  /** The rank whose slice holds a cell. */
  public int sliceOf(long cell, int ranks) {
    return (int) (cell / sliceLength(ranks));
  }

  private long sliceLength(int ranks) {
    return (cellCount + ranks - 1) / ranks;
  }
}
