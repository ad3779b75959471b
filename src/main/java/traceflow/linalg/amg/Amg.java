package traceflow.linalg.amg;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;

/**
 * Algebraic multigrid (AMG) by smoothed aggregation (Vanek, Mandel and Brezina, 1996), applied as
 * one V-cycle.
 *
 * <p>The first {@link #update} builds the levels. Later ones always update the finest smoother, but
 * recompute the coarse matrices only at the interval of {@link AmgSettings.Reuse}. The aggregates
 * and the prolongations are kept until {@link #rebuild}.
 */
public final class Amg implements Preconditioner {
  private final Preconditioner smoother;
  private final LevelFactory levels;
  private final int refreshInterval;

  /** Null until the first update. */
  private @Nullable SmoothedLevel finest;

  private int updatesSinceRefresh;

  /**
   * Multigrid for the matrix of a smoother.
   *
   * @param smoother the smoother of the finest level
   * @param coarseSmoothers creates the smoother of each coarser level
   */
  public Amg(Preconditioner smoother, Factory coarseSmoothers, AmgSettings settings) {
    this.smoother = smoother;
    levels = new LevelFactory(coarseSmoothers, settings.fittedTo(smoother.matrix()));
    refreshInterval = settings.reuse().interval(smoother.matrix().blockSize());
  }

  /** Multigrid with the same kind of smoother on every level. Collective. */
  public static Amg of(BlockMatrix matrix, Factory smoothers, AmgSettings settings) {
    return new Amg(smoothers.create(matrix), smoothers, settings);
  }

  @Override
  public BlockMatrix matrix() {
    return smoother.matrix();
  }

  @Override
  public boolean update() {
    boolean nonsingular = smoother.update();
    if (finest == null) {
      nonsingular &= buildLevels();
    } else if (++updatesSinceRefresh >= refreshInterval) {
      updatesSinceRefresh = 0;
      finest.updateCoarseMatrices();
      nonsingular &= finest.factorCoarserLevels();
    }
    return nonsingular;
  }

  @Override
  public boolean reusesSetUp() {
    return true;
  }

  @Override
  public boolean rebuild() {
    boolean nonsingular = smoother.rebuild();
    return buildLevels() && nonsingular;
  }

  private boolean buildLevels() {
    // Release the old levels first, so that the heap never has to hold two hierarchies.
    finest = null;
    finest = new SmoothedLevel(smoother, levels);
    updatesSinceRefresh = 0;
    return finest.factorCoarserLevels();
  }

  @Override
  public void apply(double[] r, double[] z) {
    Objects.requireNonNull(finest).apply(r, z);
  }

  @Override
  public void applyAndMultiply(double[] r, double[] z, double[] product) {
    Objects.requireNonNull(finest).applyAndMultiply(r, z, product);
  }

  @Override
  public long blocks() {
    return finest == null ? matrix().blocks() : finest.blocks();
  }

  /** Names the smoother of the finest level. */
  @Override
  public String describe() {
    return "amg(" + smoother.describe() + ")";
  }
}
