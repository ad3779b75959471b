package traceflow.discretization.time;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * Weighs a step's error against the mesh's. The step's error is how far the result lies from the
 * extrapolation of the last step, which is about dt^2 |Z_tt|; the mesh's is the jump from cell to
 * cell, about h |grad Z|. Holding their ratio makes BDF2's error fall in step with the mesh's, with
 * no setting that depends on the case.
 */
public final class StepError {
  /** In units of the unknown's scale: the mean error that never matters, and the most in a cell. */
  private static final double NEGLIGIBLE = 1e-5;

  private static final double LARGEST = 0.1;

  /** What a scheme says of one of its unknowns, after a step that it has tried. */
  public interface Unknown {
    double next(int cell);

    /** What the last step's trend would have made of it. */
    double extrapolated(int cell);

    /** Whether a jump between two neighbours is the mesh's doing, and not the problem's. */
    default boolean isSmooth(int first, int second) {
      return true;
    }
  }

  private final Subdomain domain;
  private final double tolerance;
  private final boolean holdsEachCell;

  /** Weighted squares of the errors and their weights; then the same for the jumps. */
  private final double[] sums = new double[4];

  private double expected;

  /**
   * {@code holdsEachCell} also bounds the error in any one cell, which keeps fronts to part of a
   * cell a step.
   */
  public StepError(Subdomain domain, double tolerance, boolean holdsEachCell) {
    this.holdsEachCell = holdsEachCell;
    this.domain = domain;
    this.tolerance = tolerance;
  }

  public void visit(StateVisitor state) {
    expected = state.number("step_error", expected);
  }

  /** The mean error to expect of the next step: that of the last, or 0 before the first. */
  public double expected() {
    return expected;
  }

  /**
   * The error over the allowed one. Collective.
   *
   * @param isFirstStep there is nothing to extrapolate yet, so the errors are the changes
   *     themselves, and only the largest is held
   */
  public double of(Unknown unknown, double scale, boolean isFirstStep) {
    Arrays.fill(sums, 0);
    double largest = addErrors(unknown);
    addJumps(unknown);
    domain.comm().allReduce(sums, sums.length, Reduction.SUM);
    double jump = sums[3] > 0 ? Math.sqrt(sums[2] / sums[3]) : 0;
    double allowed = tolerance * jump + NEGLIGIBLE * scale;
    double actual = Math.sqrt(sums[0] / sums[1]);
    expected = Math.min(allowed, actual);
    double worst = domain.comm().max(largest) / (LARGEST * scale);
    return isFirstStep ? worst : Math.max(actual / allowed, holdsEachCell ? worst : 0);
  }

  /** Returns the largest. */
  private double addErrors(Unknown unknown) {
    double largest = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (domain.owns(cell)) {
        double error = Math.abs(unknown.next(cell) - unknown.extrapolated(cell));
        sums[0] += domain.volume(cell) * error * error;
        sums[1] += domain.volume(cell);
        if (error > largest) {
          largest = error;
        }
      }
    }
    return largest;
  }

  private void addJumps(Unknown unknown) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      int first = domain.firstCell(face);
      int second = domain.secondCell(face);
      if (second != Subdomain.OUTSIDE && unknown.isSmooth(first, second)) {
        double volume = domain.volume(first) + domain.volume(second);
        double jump = unknown.next(first) - unknown.next(second);
        sums[2] += volume * jump * jump;
        sums[3] += volume;
      }
    }
  }
}
