package traceflow.linalg.cpr;

import java.util.Arrays;
import traceflow.linalg.BlockMatrix;

/**
 * Defines the pressure system R A Q that {@link Cpr} derives from a coupled scalar matrix A. The
 * rows of A form groups with one pressure each, such as the component balances of a cell. R sums
 * the equations of a group, and Q distributes a change of its pressure over its unknowns.
 *
 * <p>All weights are 1 at first. The caller sets them before each update of the solver, and leaves
 * them unchanged until the solve has ended.
 */
public final class CprWeights {
  private final int[] groups;
  private final double[] restriction;
  private final double[] prolongation;

  /**
   * Allocates the weights for a matrix with blocks of size 1.
   *
   * @param groups the group of each owned row, numbered from 0 on each rank, without gaps
   */
  public CprWeights(BlockMatrix matrix, int[] groups) {
    if (matrix.blockSize() != 1 || groups.length != matrix.rows()) {
      throw new IllegalArgumentException("CPR needs a scalar matrix and a group for each row");
    }
    this.groups = groups;
    restriction = new double[groups.length];
    prolongation = new double[groups.length + matrix.layout().ghostCount()];
    Arrays.fill(restriction, 1);
    Arrays.fill(prolongation, 1);
  }

  /** The entries of R: the factor of each owned row in the pressure equation of its group. */
  public double[] restriction() {
    return restriction;
  }

  /**
   * The entries of Q: the derivative of each owned unknown with respect to the pressure of its
   * group. Entries for the ghosts follow, which CPR fills in itself.
   */
  public double[] prolongation() {
    return prolongation;
  }

  int[] groups() {
    return groups;
  }
}
