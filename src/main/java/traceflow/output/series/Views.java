package traceflow.output.series;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import traceflow.mesh.Axes;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.output.folder.ResultFolder;
import traceflow.output.text.Json;
import traceflow.partition.Subdomain;

/**
 * Which cell, and whose, lies at each pixel of a few pictures: the whole of a flat mesh, or a slice
 * across each axis. A report then needs no mesh, and reads only those cells of a snapshot.
 */
public final class Views {
  /**
   * The pixels of a flat mesh's picture; fewer where each would show another cell, which bounds a
   * report's size.
   */
  private static final double PIXELS = 160_000;

  private static final double CROWDED_PIXELS = 40_000;

  /** A picture is at most this many times as long as it is wide. */
  private static final double MAX_ASPECT = 5;

  /** Just off the middle, where faces often lie. */
  private static final double CUT = 0.50013;

  private static final int ID_BITS = 40;

  private final Subdomain domain;
  private final double[] bounds;
  private final CellGeometry geometry;

  /** The axes to the right, upward and across; and the pixels along the first two. */
  private final int[] axes;

  private final int[] sizes;
  private final LongArrayList hits = new LongArrayList();

  private Views(Subdomain domain, double[] bounds, int... axes) {
    this.domain = domain;
    this.bounds = bounds;
    this.axes = axes;
    geometry = new CellGeometry(domain.mesh());
    int dimension = domain.mesh().dimension();
    double shown = Math.pow((double) domain.mesh().outline().cellCount(), 2.0 / dimension);
    double pixels = (shown > CROWDED_PIXELS ? CROWDED_PIXELS : PIXELS) / (dimension == 3 ? 2 : 1);
    double aspect = Math.max(1 / MAX_ASPECT, Math.min(MAX_ASPECT, extent(0) / extent(1)));
    sizes =
        dimension == 1
            ? new int[] {1000, 1}
            : new int[] {(int) Math.sqrt(pixels * aspect), (int) Math.sqrt(pixels / aspect)};
  }

  /** Collective. */
  public static void write(ResultFolder folder, Subdomain domain) {
    Axes spanned = domain.mesh().axes();
    double[] bounds = domain.mesh().bounds(domain.comm());
    List<Views> views =
        spanned.count() < 3
            ? List.of(new Views(domain, bounds, spanned.get(0), spanned.get(1), spanned.get(2)))
            : List.of(
                new Views(domain, bounds, 0, 1, 2),
                new Views(domain, bounds, 0, 2, 1),
                new Views(domain, bounds, 1, 2, 0));
    List<long[][]> hits = views.stream().map(view -> domain.comm().gather(view.draw())).toList();
    folder.write(
        domain.comm(),
        ResultFolder.VIEWS,
        () ->
            Json.compact(
                new TreeMap<>(
                    Map.of(
                        "format_version",
                        ResultFolder.FORMAT_VERSION,
                        "views",
                        IntStream.range(0, views.size())
                            .mapToObj(k -> views.get(k).describe(hits.get(k)))
                            .toList()))));
  }

  private double extent(int k) {
    return bounds[3 + axes[k]] - bounds[axes[k]];
  }

  private double place(int k, double share) {
    return bounds[axes[k]] + share * extent(k);
  }

  /** Each pixel in one of this rank's cells, with that cell's id. */
  private long[] draw() {
    Mesh mesh = domain.mesh();
    double[] point = new double[3];
    point[axes[2]] = place(2, CUT);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      if (domain.owns(cell) && (mesh.dimension() < 3 || straddles(cell, point[axes[2]]))) {
        draw(cell, point);
      }
    }
    return hits.toArray();
  }

  private boolean straddles(int cell, double level) {
    Mesh mesh = domain.mesh();
    int above = 0;
    for (int k = 0; k < mesh.shape(cell).vertexCount(); k++) {
      above += mesh.coordinate(mesh.vertex(cell, k), axes[2]) > level ? 1 : 0;
    }
    return above > 0 && above < mesh.shape(cell).vertexCount();
  }

  private void draw(int cell, double[] point) {
    geometry.load(cell);
    int left = pixel(0, geometry.least(axes[0]));
    int right = pixel(0, geometry.greatest(axes[0]));
    for (int row = pixel(1, geometry.least(axes[1])), top = pixel(1, geometry.greatest(axes[1]));
        row <= top;
        row++) {
      point[axes[1]] = place(1, (row + 0.5) / sizes[1]);
      // A cell is convex, but for the warp of its faces, so a row's two ends tell the rest.
      int first = left;
      int last = right;
      while (first <= last && !covers(first, point)) {
        first++;
      }
      while (last > first && !covers(last, point)) {
        last--;
      }
      for (int column = first; column <= last; column++) {
        hits.add((long) (row * sizes[0] + column) << ID_BITS | domain.mesh().cellId(cell));
      }
    }
  }

  private boolean covers(int column, double[] point) {
    point[axes[0]] = place(0, (column + 0.5) / sizes[0]);
    return geometry.contains(point);
  }

  private int pixel(int k, double coordinate) {
    return Math.min(sizes[k] - 1, (int) ((coordinate - bounds[axes[k]]) / extent(k) * sizes[k]));
  }

  /**
   * The pixels go row by row from the bottom, as runs of an index into the cells, or -1, and a
   * length.
   */
  private Map<String, Object> describe(long[][] hitsByRank) {
    long[] ids = new long[sizes[0] * sizes[1]];
    int[] owners = new int[ids.length];
    Arrays.fill(ids, -1);
    for (int rank = 0; rank < hitsByRank.length; rank++) {
      for (long hit : hitsByRank[rank]) {
        int pixel = (int) (hit >> ID_BITS);
        long id = hit & ((1L << ID_BITS) - 1);
        if (id > ids[pixel]) {
          ids[pixel] = id;
          owners[pixel] = rank;
        }
      }
    }
    LongArrayList cells = new LongArrayList();
    LongArrayList ranks = new LongArrayList();
    LongArrayList runs = new LongArrayList();
    LongIntHashMap indices = new LongIntHashMap();
    for (int start = 0, end = 0; start < ids.length; start = end) {
      while (end < ids.length && ids[end] == ids[start]) {
        end++;
      }
      if (ids[start] >= 0 && indices.putIfAbsent(ids[start], cells.size())) {
        cells.add(ids[start]);
        ranks.add(owners[start]);
      }
      runs.add(indices.getOrDefault(ids[start], -1), end - start);
    }
    return new TreeMap<>(
        Map.of(
            "axes",
            IntStream.range(0, domain.mesh().dimension())
                .mapToObj(k -> String.valueOf("xyz".charAt(axes[k])))
                .toList(),
            "from",
            List.of(place(0, 0), place(1, 0), place(2, CUT)),
            "to",
            List.of(place(0, 1), place(1, 1)),
            "size",
            List.of(sizes[0], sizes[1]),
            "cells",
            cells.toArray(),
            "ranks",
            ranks.toArray(),
            "runs",
            runs.toArray()));
  }
}
