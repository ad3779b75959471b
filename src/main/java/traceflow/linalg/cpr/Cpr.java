package traceflow.linalg.cpr;

import java.util.Arrays;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.SmallMatrices;

/**
 * The two-stage constrained pressure residual (CPR) preconditioner of Wallis (1983). With R and Q
 * from {@link CprWeights}, a preconditioner M_p of the pressure matrix R A Q, and one M_2 of A:
 *
 * <pre>
 * z  = Q M_p^-1 R r          removes the long-range error in the pressure
 * z += M_2^-1 (r - A z)      removes the remaining, local error in all unknowns
 * </pre>
 */
public final class Cpr implements Preconditioner {
  private final CprWeights weights;
  private final PressureMatrix pressures;
  private final Preconditioner pressureStage;
  private final Preconditioner secondStage;
  private final double[] pressureResidual;
  private final double[] pressureCorrection;
  private final double[] residual;

  /** The second stage's term. It is the residual's array if that stage applies in place. */
  private final double[] correction;

  /**
   * CPR for the matrix of the second stage. Collective.
   *
   * @param pressureStage creates M_p
   * @param secondStage M_2
   */
  public Cpr(CprWeights weights, Factory pressureStage, Preconditioner secondStage) {
    this.weights = weights;
    this.secondStage = secondStage;
    pressures = new PressureMatrix(secondStage.matrix(), weights);
    this.pressureStage = pressureStage.create(pressures.matrix());
    pressureResidual = new double[pressures.matrix().length()];
    pressureCorrection = new double[pressureResidual.length];
    residual = new double[secondStage.matrix().length()];
    correction = secondStage.appliesInPlace() ? residual : new double[residual.length];
  }

  @Override
  public BlockMatrix matrix() {
    return secondStage.matrix();
  }

  @Override
  public boolean update() {
    boolean nonsingular = secondStage.update();
    pressures.update();
    return pressureStage.update() && nonsingular;
  }

  @Override
  public boolean reusesSetUp() {
    return pressureStage.reusesSetUp() || secondStage.reusesSetUp();
  }

  @Override
  public boolean rebuild() {
    boolean nonsingular = secondStage.rebuild();
    return pressureStage.rebuild() && nonsingular;
  }

  @Override
  public void apply(double[] r, double[] z) {
    int[] groups = weights.groups();
    double[] restriction = weights.restriction();
    double[] prolongation = weights.prolongation();
    Arrays.fill(pressureResidual, 0);
    for (int row = 0; row < groups.length; row++) {
      pressureResidual[groups[row]] += restriction[row] * r[row];
    }
    pressureStage.apply(pressureResidual, pressureCorrection);
    for (int row = 0; row < groups.length; row++) {
      z[row] = prolongation[row] * pressureCorrection[groups[row]];
    }
    matrix().residual(r, z, residual);
    secondStage.apply(residual, correction);
    SmallMatrices.addScaled(1, correction, 0, z, 0, groups.length);
  }

  @Override
  public long blocks() {
    return pressureStage.blocks() + secondStage.blocks();
  }

  @Override
  public String describe() {
    return "cpr(" + pressureStage.describe() + ", " + secondStage.describe() + ")";
  }
}
