package traceflow.partition;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;

/**
 * Recursive coordinate bisection. The ranks [low, high) share a piece of the mesh, which is cut
 * across its longest axis so that the ranks below and above (low + high) / 2 get cells in
 * proportion to their number. All pieces of one depth are cut at once.
 */
record Bisection(Communicator comm) implements FaceGroups.Geometric {
  /** Cuts lean this much, so that they can split a plane of cells in a regular mesh. */
  private static final double TILT = 1e-5;

  private static final int MAX_HALVINGS = 52;

  /** The share of a piece's cells by which a cut may miss. */
  private static final double SLACK = 2e-4;

  /** The cuts, each stored under the first rank above it. */
  private record Cuts(int[] axes, double[] places) {
    double key(int cut, double[] points, int offset) {
      int axis = axes[cut];
      return points[offset + axis]
          + TILT * (points[offset + (axis + 1) % 3] + TILT * points[offset + (axis + 2) % 3]);
    }

    /** The ranks that share a point after some cuts, as their middle; 0 once only one is left. */
    int descend(double[] points, int offset, int depth, int[] range) {
      range[0] = 0;
      range[1] = axes.length;
      for (int level = 0; level < depth && range[1] - range[0] > 1; level++) {
        int cut = (range[0] + range[1]) / 2;
        range[key(cut, points, offset) < places[cut] ? 1 : 0] = cut;
      }
      return range[1] - range[0] > 1 ? (range[0] + range[1]) / 2 : 0;
    }
  }

  @Override
  public ToIntFunction<double[]> divide(Mesh slice) {
    double[] centers = new double[3 * slice.cellCount()];
    CellGeometry geometry = new CellGeometry(slice);
    for (int cell = 0; cell < slice.cellCount(); cell++) {
      System.arraycopy(geometry.load(cell).center(), 0, centers, 3 * cell, 3);
    }
    Cuts cuts = new Cuts(new int[comm.size()], new double[comm.size()]);
    int[] range = new int[2];
    int[] pieces = new int[slice.cellCount()];
    for (int depth = 0; 1L << depth < comm.size(); depth++) {
      double[] shareBelow = new double[comm.size()];
      for (int cell = 0; cell < pieces.length; cell++) {
        int cut = cuts.descend(centers, 3 * cell, depth, range);
        pieces[cell] = cut;
        shareBelow[cut] = cut == 0 ? 0 : (double) (cut - range[0]) / (range[1] - range[0]);
      }
      comm.allReduce(shareBelow, shareBelow.length, Reduction.MAX);
      cutPieces(cuts, centers, pieces, shareBelow);
    }
    return point -> {
      cuts.descend(point, 0, Integer.MAX_VALUE, range);
      return range[0];
    };
  }

  /** Cuts the pieces whose {@code shareBelow} is positive. */
  private void cutPieces(Cuts cuts, double[] centers, int[] pieces, double[] shareBelow) {
    int size = comm.size();
    double[] boxes = boundingBoxes(centers, pieces);
    int[] active = IntStream.range(0, size).filter(cut -> shareBelow[cut] > 0).toArray();
    double[] low = new double[size];
    double[] high = new double[size];
    for (int cut : active) {
      cuts.axes()[cut] = longestAxis(boxes, 6 * cut);
      low[cut] = cuts.key(cut, boxes, 6 * cut);
      high[cut] = cuts.key(cut, boxes, 6 * cut + 3);
    }
    double[] keys = new double[pieces.length];
    Arrays.setAll(keys, cell -> cuts.key(pieces[cell], centers, 3 * cell));

    boolean settled = false;
    for (int halving = 0; halving < MAX_HALVINGS && !settled; halving++) {
      for (int cut : active) {
        cuts.places()[cut] = (low[cut] + high[cut]) / 2;
      }
      double[] counts = new double[2 * size];
      for (int cell = 0; cell < pieces.length; cell++) {
        counts[2 * pieces[cell] + (keys[cell] < cuts.places()[pieces[cell]] ? 0 : 1)]++;
      }
      comm.allReduce(counts, counts.length, Reduction.SUM);
      settled = true;
      for (int cut : active) {
        double total = counts[2 * cut] + counts[2 * cut + 1];
        double excess = counts[2 * cut] - shareBelow[cut] * total;
        if (Math.abs(excess) > 0.5 + SLACK * total) {
          (excess > 0 ? high : low)[cut] = cuts.places()[cut];
          settled = false;
        }
      }
    }
  }

  /** Each piece's least coordinates and then its greatest. */
  private double[] boundingBoxes(double[] centers, int[] pieces) {
    double[] boxes = new double[6 * comm.size()];
    Arrays.fill(boxes, Double.NEGATIVE_INFINITY);
    for (int i = 0; i < centers.length; i++) {
      int least = 6 * pieces[i / 3] + i % 3;
      boxes[least] = Math.max(boxes[least], -centers[i]);
      boxes[least + 3] = Math.max(boxes[least + 3], centers[i]);
    }
    comm.allReduce(boxes, boxes.length, Reduction.MAX);
    Arrays.setAll(boxes, i -> i % 6 < 3 ? -boxes[i] : boxes[i]);
    return boxes;
  }

  private static int longestAxis(double[] boxes, int at) {
    return IntStream.range(0, 3)
        .boxed()
        .max(Comparator.comparingDouble(axis -> boxes[at + 3 + axis] - boxes[at + axis]))
        .orElseThrow();
  }
}
