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
 */
public record MeshOutline(
    Axes axes,
    Map<CellShape, Long> shapes,
    PolytopeCounts polytopes,
    long cellCount,
    long vertexCount,
    Labels regions,
    Labels boundaries) {
  /** A placeholder on the ranks that have not yet received the root's outline. */
  public static final MeshOutline EMPTY =
      new MeshOutline(Axes.first(1), Map.of(), 0, Labels.of(List.of()), Labels.of(List.of()));

  public MeshOutline(
      Axes axes,
      Map<CellShape, Long> shapes,
      PolytopeCounts polytopes,
      long vertexCount,
      Labels regions,
      Labels boundaries) {
    this(
        axes,
        shapes,
        polytopes,
        polytopes.cells() + shapes.values().stream().mapToLong(count -> count).sum(),
        vertexCount,
        regions,
        boundaries);
  }

  /** For a mesh of standard shapes only. */
  public MeshOutline(
      Axes axes, Map<CellShape, Long> shapes, long vertexCount, Labels regions, Labels boundaries) {
    this(axes, shapes, PolytopeCounts.NONE, vertexCount, regions, boundaries);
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

  /** Returns the root rank's outline on every rank. Collective. */
  public MeshOutline broadcast(Communicator comm) {
    long[] sizes =
        comm.broadcast(
            0,
            new long[] {
              axes.mask(),
              vertexCount,
              polytopes.cells(),
              polytopes.faces(),
              polytopes.faceVertices(),
              polytopes.mostFaces()
            });
    long[] counts =
        comm.broadcast(
            0,
            Stream.of(CellShape.values())
                .mapToLong(shape -> shapes.getOrDefault(shape, 0L))
                .toArray());
    Map<CellShape, Long> all = new EnumMap<>(CellShape.class);
    for (int k = 0; k < counts.length; k++) {
      if (counts[k] > 0) {
        all.put(CellShape.values()[k], counts[k]);
      }
    }
    return new MeshOutline(
        new Axes((int) sizes[0]),
        all,
        new PolytopeCounts(sizes[2], sizes[3], sizes[4], (int) sizes[5]),
        sizes[1],
        regions.broadcast(comm),
        boundaries.broadcast(comm));
  }

  /** The outline after one uniform refinement that adds this many vertices. */
  MeshOutline refined(long newVertices) {
    Map<CellShape, Long> children = new EnumMap<>(CellShape.class);
    shapes.forEach(
        (shape, count) ->
            IntStream.range(0, shape.children.length)
                .forEach(child -> children.merge(shape.childShape(child), count, Long::sum)));
    return new MeshOutline(axes, children, vertexCount + newVertices, regions, boundaries);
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
