package traceflow.partition;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntConsumer;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;

/**
 * Recursive coordinate bisection. The piece of the mesh that belongs to the ranks [low, high) is
 * cut across its longest axis, so that the ranks below and above (low + high) / 2 get cells in
 * proportion to their number. All pieces at one depth of the recursion are cut together.
 */
public record Bisection(Communicator comm) implements FacePartition.Geometric {
  /**
   * The cutting planes are tilted by this much, so that they can split a layer of cells with equal
   * coordinates.
   */
  private static final double TILT = 1e-5;

  private static final int MAX_HALVINGS = 52;

  /** The fraction of a piece's cells by which a cut may miss its target. */
  private static final double IMBALANCE_TOLERANCE = 2e-4;

  /** The axis and position of each cut, indexed by the first rank above the cut. */
  public record Cuts(int[] axes, double[] positions) {
    /** The rank whose piece has a point. */
    public int rankAt(double[] point) {
      int[] range = new int[2];
      descend(point, 0, Integer.MAX_VALUE, range);
      return range[0];
    }

    /** Visits the ranks whose pieces reach into a box: its minimum x, y and z, then its maximum. */
    public void forEachRankIn(double[] box, IntConsumer visitor) {
      visit(box, 0, axes.length, visitor);
    }

    private void visit(double[] box, int low, int high, IntConsumer visitor) {
      int cut = (low + high) / 2;
      if (cut == low) {
        visitor.accept(low);
        return;
      }
      if (key(cut, box, 0) < positions[cut]) {
        visit(box, low, cut, visitor);
      }
      if (!(key(cut, box, 3) < positions[cut])) {
        visit(box, cut, high, visitor);
      }
    }

    /** The coordinate of a point along the tilted normal of a cut. */
    double key(int cut, double[] points, int offset) {
      int axis = axes[cut];
      return points[offset + axis]
          + TILT * (points[offset + (axis + 1) % 3] + TILT * points[offset + (axis + 2) % 3]);
    }

    /**
     * Follows a point through the first {@code depth} cuts, and sets {@code range} to the ranks
     * [low, high) of its piece. Returns the index of that piece's next cut, or 0 if it has only one
     * rank.
     */
    int descend(double[] points, int offset, int depth, int[] range) {
      range[0] = 0;
      range[1] = axes.length;
      for (int level = 0; level < depth && range[1] - range[0] > 1; level++) {
        int cut = (range[0] + range[1]) / 2;
        range[key(cut, points, offset) < positions[cut] ? 1 : 0] = cut;
      }
      return range[1] - range[0] > 1 ? (range[0] + range[1]) / 2 : 0;
    }
  }

  @Override
  public ToIntFunction<double[]> divide(Mesh slice) {
    double[] centers = new double[3 * slice.cellCount()];
    CellGeometry geometry = new CellGeometry(slice);
    for (int cell = 0; cell < slice.cellCount(); cell++) {
      System.arraycopy(geometry.load(cell).centroid(), 0, centers, 3 * cell, 3);
    }
    return cuts(centers)::rankAt;
  }

  /** Divides the points of all ranks evenly. Each has three numbers. Collective. */
  public Cuts cuts(double[] centers) {
    Cuts cuts = new Cuts(new int[comm.size()], new double[comm.size()]);
    int[] range = new int[2];
    int[] pieces = new int[centers.length / 3];
    for (int depth = 0; 1L << depth < comm.size(); depth++) {
      double[] fractionBelow = new double[comm.size()];
      for (int cell = 0; cell < pieces.length; cell++) {
        int cut = cuts.descend(centers, 3 * cell, depth, range);
        pieces[cell] = cut;
        fractionBelow[cut] = cut == 0 ? 0 : (double) (cut - range[0]) / (range[1] - range[0]);
      }
      comm.allReduce(fractionBelow, fractionBelow.length, Reduction.MAX);
      cutPieces(cuts, centers, pieces, fractionBelow);
    }
    return cuts;
  }

  /** Finds, by interval halving, the cut of each piece whose {@code fractionBelow} is positive. */
  private void cutPieces(Cuts cuts, double[] centers, int[] pieces, double[] fractionBelow) {
    int size = comm.size();
    double[] boxes = boundingBoxes(centers, pieces);
    int[] active = IntStream.range(0, size).filter(cut -> fractionBelow[cut] > 0).toArray();
    double[] low = new double[size];
    double[] high = new double[size];
    for (int cut : active) {
      cuts.axes()[cut] = longestAxis(boxes, 6 * cut);
      low[cut] = cuts.key(cut, boxes, 6 * cut);
      high[cut] = cuts.key(cut, boxes, 6 * cut + 3);
    }
    double[] keys = new double[pieces.length];
    Arrays.setAll(keys, cell -> cuts.key(pieces[cell], centers, 3 * cell));

    boolean converged = false;
    for (int halving = 0; halving < MAX_HALVINGS && !converged; halving++) {
      for (int cut : active) {
        cuts.positions()[cut] = (low[cut] + high[cut]) / 2;
      }
      double[] counts = new double[2 * size];
      for (int cell = 0; cell < pieces.length; cell++) {
        counts[2 * pieces[cell] + (keys[cell] < cuts.positions()[pieces[cell]] ? 0 : 1)]++;
      }
      comm.allReduce(counts, counts.length, Reduction.SUM);
      converged = true;
      for (int cut : active) {
        double total = counts[2 * cut] + counts[2 * cut + 1];
        double excess = counts[2 * cut] - fractionBelow[cut] * total;
        if (Math.abs(excess) > 0.5 + IMBALANCE_TOLERANCE * total) {
          (excess > 0 ? high : low)[cut] = cuts.positions()[cut];
          converged = false;
        }
      }
    }
  }

  /**
   * Six numbers for each piece: the minimum and then the maximum coordinates of its cell centroids.
   */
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
