package traceflow.linalg.ilu;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import traceflow.comm.halo.Contributions;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;

/**
 * The restricted additive Schwarz method of Cai and Sarkis (1999), for a scalar matrix: ILU(0) of a
 * rank's rows and then its ghosts', of whose result it keeps its own part.
 */
public final class OverlappingIlu0 implements Smoother {
  private final BlockMatrix matrix;

  /** The entries among this rank's rows and its ghosts. */
  private final BlockMatrix wide;

  private final Smoother ilu;
  private final Halo halo;
  private final double[] work;

  /** By entry of the matrix: its place in the wide one. */
  private final int[] targets;

  /** The entries in rows that are ghosts elsewhere. */
  private final int[] sources;

  private final double[] outgoing;
  private final Contributions ghostRows;

  /** By arriving entry: its place in the wide matrix, or -1 if its column lies further off. */
  private final int[] arrivals;

  /** Collective. */
  public OverlappingIlu0(BlockMatrix matrix) {
    this.matrix = matrix;
    Ghosts layout = matrix.layout;
    int[] pairs = new int[2 * matrix.values.length];
    matrix.forEachBlock(
        (row, column, at) -> {
          pairs[2 * at] = row;
          pairs[2 * at + 1] = column;
        });
    IntArrayList ranks = new IntArrayList();
    IntArrayList sent = new IntArrayList();
    LongArrayList labels = new LongArrayList();
    for (int rank = 0; rank < matrix.comm().size(); rank++) {
      int receiver = rank;
      for (int wanted : layout.wantedBy(rank)) {
        matrix.forEachBlockIn(
            wanted,
            (row, column, at) -> {
              ranks.add(receiver);
              sent.add(at);
              labels.add(layout.globalIndex(row), layout.globalIndex(column));
            });
      }
    }
    sources = sent.toArray();
    outgoing = new double[sources.length];
    ghostRows = new Contributions(layout, ranks.toArray(), labels.toArray(), 1);
    int[] arriving =
        Arrays.stream(ghostRows.arrivingLabels()).mapToInt(layout::localIndex).toArray();

    IntArrayList entries = IntArrayList.from(pairs);
    entries.add(arriving);
    int rows = layout.ownedCount() + layout.ghostCount();
    wide =
        new BlockMatrix(
            Ghosts.alone(rows), 1, Graph.ofEntries(rows, entries.buffer, entries.size()));
    targets = placesOf(pairs);
    arrivals = placesOf(arriving);
    ilu = Smoother.of(wide);
    halo = layout.halo(1);
    work = new double[rows];
  }

  private int[] placesOf(int[] pairs) {
    int[] places = new int[pairs.length / 2];
    Arrays.setAll(
        places, k -> pairs[2 * k + 1] < 0 ? -1 : wide.offset(pairs[2 * k], pairs[2 * k + 1]));
    return places;
  }

  @Override
  public long blocks() {
    return wide.blocks();
  }

  /** Collective. */
  @Override
  public boolean update() {
    for (int k = 0; k < sources.length; k++) {
      outgoing[k] = matrix.values[sources[k]];
    }
    ghostRows.start(outgoing);
    Arrays.fill(wide.values, 0);
    for (int k = 0; k < targets.length; k++) {
      wide.values[targets[k]] = matrix.values[k];
    }
    ghostRows.finish(wide.values, arrivals);
    return ilu.update();
  }

  @Override
  public void apply(double[] r, double[] z) {
    System.arraycopy(r, 0, work, 0, matrix.length());
    halo.update(work);
    ilu.apply(work, work);
    System.arraycopy(work, 0, z, 0, matrix.length());
  }

  @Override
  public void multiplyAfter(double[] correction, double[] r, double[] z, double[] image) {
    matrix.multiply(z, image);
  }
}
