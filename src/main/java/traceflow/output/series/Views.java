package traceflow.output.series;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import traceflow.mesh.Axes;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.mesh.Vectors;
import traceflow.output.folder.ResultFolder;
import traceflow.output.text.Json;
import traceflow.partition.Subdomain;

/**
 * Rasterises the mesh for the report's pictures: all of a 1D or 2D mesh, or one section normal to
 * each axis of a 3D mesh. For each pixel it records the cell and the rank that owns it. The report
 * then needs no mesh, and reads only those cells from a snapshot.
 */
public final class Views {
  /** The number of pixels in the picture of a 2D mesh; a section of a 3D mesh has half as many. */
  private static final double PIXELS = 160_000;

  /**
   * The same for a mesh so fine that nearly every pixel shows another cell. It bounds the report's
   * size.
   */
  private static final double FINE_MESH_PIXELS = 40_000;

  /** A picture is at most this many times as long as it is wide. */
  private static final double MAX_ASPECT = 5;

  /**
   * A section lies at this fraction of the mesh's extent: just off the middle, where faces often
   * lie.
   */
  private static final double SECTION_POSITION = 0.50013;

  /** A hit packs a pixel's index above this many bits of a cell's id. */
  private static final int ID_BITS = 40;

  private final Subdomain domain;
  private final double[] bounds;
  private final CellGeometry geometry;

  /** The mesh's axes that point to the right, upward and out of the picture. */
  private final int[] axes;

  /** The width and the height of the picture, in pixels. */
  private final int[] sizes;

  private final LongArrayList hits = new LongArrayList();

  private Views(Subdomain domain, double[] bounds, int... axes) {
    this.domain = domain;
    this.bounds = bounds;
    this.axes = axes;
    geometry = new CellGeometry(domain.mesh());
    int dimension = domain.mesh().dimension();
    double shown = Math.pow((double) domain.mesh().outline().cellCount(), 2.0 / dimension);
    double pixels =
        (shown > FINE_MESH_PIXELS ? FINE_MESH_PIXELS : PIXELS) / (dimension == 3 ? 2 : 1);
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

  private double coordinate(int k, double fraction) {
    return bounds[axes[k]] + fraction * extent(k);
  }

  /** Returns a hit for each pixel whose centre lies in a cell that this rank owns. */
  private long[] draw() {
    Mesh mesh = domain.mesh();
    double[] point = new double[3];
    point[axes[2]] = coordinate(2, SECTION_POSITION);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      if (domain.owns(cell) && mesh.isSegment(cell)) {
        drawSegment(cell, point[axes[2]]);
      } else if (domain.owns(cell) && (mesh.dimension() < 3 || straddles(cell, point[axes[2]]))) {
        draw(cell, point);
      }
    }
    return hits.toArray();
  }

  /** Draws a fracture segment as a line. Its id is above any cell's, so it lies on top. */
  private void drawSegment(int cell, double level) {
    double[] outline = domain.mesh().embedding(cell).segment().orElseThrow().outline();
    List<double[]> ends = new ArrayList<>();
    for (int k = 0, count = outline.length / 3; k < count; k++) {
      double[] from = Vectors.at(outline, k);
      double[] to = Vectors.at(outline, (k + 1) % count);
      if (domain.mesh().dimension() == 2) {
        ends.add(from);
      } else if ((from[axes[2]] > level) != (to[axes[2]] > level)) {
        ends.add(
            Vectors.plus(
                from,
                (level - from[axes[2]]) / (to[axes[2]] - from[axes[2]]),
                Vectors.minus(to, from)));
      }
    }
    if (ends.size() == 2) {
      double[] line = Vectors.minus(ends.get(1), ends.get(0));
      int steps =
          1
              + (int)
                  (2
                      * Math.hypot(
                          line[axes[0]] / extent(0) * sizes[0],
                          line[axes[1]] / extent(1) * sizes[1]));
      for (int step = 0; step <= steps; step++) {
        double[] point = Vectors.plus(ends.get(0), (double) step / steps, line);
        addHits(cell, pixel(1, point[axes[1]]), pixel(0, point[axes[0]]), pixel(0, point[axes[0]]));
      }
    }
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
    int left = pixel(0, geometry.min(axes[0]));
    int right = pixel(0, geometry.max(axes[0]));
    for (int row = pixel(1, geometry.min(axes[1])), top = pixel(1, geometry.max(axes[1]));
        row <= top;
        row++) {
      point[axes[1]] = coordinate(1, (row + 0.5) / sizes[1]);
      if (geometry.isTriangulated()) {
        drawTriangulatedRow(cell, row, point);
      } else {
        drawConvexRow(cell, row, left, right, point);
      }
    }
  }

  /** A convex cell covers all the pixels between the first and the last that it covers in a row. */
  private void drawConvexRow(int cell, int row, int left, int right, double[] point) {
    int first = left;
    int last = right;
    while (first <= last && !covers(first, point)) {
      first++;
    }
    while (last > first && !covers(last, point)) {
      last--;
    }
    addHits(cell, row, first, last);
  }

  /** A triangulated cell may be concave, so a row may pass through it several times. */
  private void drawTriangulatedRow(int cell, int row, double[] point) {
    double[] from = point.clone();
    double[] to = point.clone();
    from[axes[0]] = coordinate(0, 0);
    to[axes[0]] = coordinate(0, 1);
    for (double[] part : geometry.intersections(from, to)) {
      addHits(
          cell,
          row,
          (int) Math.ceil(part[0] * sizes[0] - 0.5),
          (int) Math.floor(part[1] * sizes[0] - 0.5));
    }
  }

  private void addHits(int cell, int row, int firstColumn, int lastColumn) {
    for (int column = firstColumn; column <= lastColumn; column++) {
      hits.add((long) (row * sizes[0] + column) << ID_BITS | domain.mesh().cellId(cell));
    }
  }

  private boolean covers(int column, double[] point) {
    point[axes[0]] = coordinate(0, (column + 0.5) / sizes[0]);
    return geometry.contains(point);
  }

  private int pixel(int k, double coordinate) {
    return Math.min(sizes[k] - 1, (int) ((coordinate - bounds[axes[k]]) / extent(k) * sizes[k]));
  }

  /**
   * Describes a picture for the JSON file. The pixels are run-length encoded, row by row from the
   * bottom. A run is an index into "cells", or -1 outside the mesh, followed by its length.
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
            List.of(coordinate(0, 0), coordinate(1, 0), coordinate(2, SECTION_POSITION)),
            "to",
            List.of(coordinate(0, 1), coordinate(1, 1)),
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
