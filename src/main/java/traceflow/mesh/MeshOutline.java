package traceflow.mesh;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.failure.Spelling;

/**
 * What every rank knows of the whole mesh. Cells and vertices are numbered from 0, in an order that
 * does not depend on the number of ranks.
 *
 * @param shapes the count of cells of each shape that it has
 */
public record MeshOutline(
    Axes axes,
    Map<CellShape, Long> shapes,
    long cellCount,
    long vertexCount,
    Labels regions,
    Labels boundaries) {
  /** Stands in on the ranks that wait for the root's outline. */
  public static final MeshOutline EMPTY =
      new MeshOutline(Axes.first(1), Map.of(), 0, Labels.of(List.of()), Labels.of(List.of()));

  public MeshOutline(
      Axes axes, Map<CellShape, Long> shapes, long vertexCount, Labels regions, Labels boundaries) {
    this(
        axes,
        shapes,
        shapes.values().stream().mapToLong(count -> count).sum(),
        vertexCount,
        regions,
        boundaries);
  }

  public int dimension() {
    return axes.count();
  }

  /** The root's outline, on every rank. */
  public MeshOutline broadcast(Communicator comm) {
    long[] sizes = comm.broadcast(0, new long[] {axes.mask(), vertexCount});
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
        sizes[1],
        regions.broadcast(comm),
        boundaries.broadcast(comm));
  }

  /** After one uniform refinement, which adds some vertices. */
  MeshOutline refined(long newVertices) {
    Map<CellShape, Long> children = new EnumMap<>(CellShape.class);
    shapes.forEach(
        (shape, count) ->
            IntStream.range(0, shape.children.length)
                .forEach(child -> children.merge(shape.childShape(child), count, Long::sum)));
    return new MeshOutline(axes, children, vertexCount + newVertices, regions, boundaries);
  }

  /**
   * Says so if no group of boundary faces has a name; {@code origin} is where the case gives it.
   */
  public Optional<String> lacksBoundary(String name, String origin) {
    return lacks(boundaries.names(), "boundary faces", name, origin);
  }

  /** The same for a group of cells. */
  public Optional<String> lacksRegion(String name, String origin) {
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

  /** The cells after some uniform refinements. */
  public double cellCount(int refinements) {
    double pyramids = (double) shapes.getOrDefault(CellShape.PYRAMID, 0L);
    return Math.scalb((double) cellCount + pyramids, dimension() * refinements)
        - pyramids * Math.pow(6, refinements);
  }

  /** Where a rank's slice starts when the cells are dealt out evenly, in order. */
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
