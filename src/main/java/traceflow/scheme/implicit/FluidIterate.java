package traceflow.scheme.implicit;

import java.util.Optional;
import traceflow.discretization.time.Attempt;
import traceflow.flow.Inventory;
import traceflow.flow.LinearizedProperties;
import traceflow.flow.flux.DiffusiveFluxes;
import traceflow.flow.flux.FluxBlend;
import traceflow.model.TwoPhaseModel;

/**
 * A fluid model as Newton's method sees it: the iterate of each cell's n unknowns, and the
 * properties that follow from it. Methods with a k take the k-th boundary face with a condition.
 */
interface FluidIterate {
  LinearizedProperties properties();

  Inventory inventory();

  /** For the blend of the fluxes, which reads them just after {@link #begin}. */
  FluxBlend.Mobilities mobilities();

  /** That blend's rule under upwinding on the face. */
  FluxBlend.Rule blendRule();

  /** What a message calls the i-th equation of a cell. */
  String balanceName(int i);

  /** Takes the accepted state as the first iterate. */
  void begin();

  /** In Pa. */
  double acceptedPressure(int cell);

  /**
   * Sets the properties of the iterate, in the cells and outside the boundary. If it cannot, it
   * fails the attempt and returns false. Collective.
   */
  boolean evaluate(Attempt attempt);

  /**
   * Saves a cell's iterate, and the n numbers from {@code correction[column]} on. Newton's step is
   * minus those.
   */
  void takeCorrection(int cell, double[] correction, int column);

  /**
   * Sets a cell's iterate to the saved one plus a multiple of Newton's step, or less where that
   * would be unsafe.
   */
  void move(int cell, double length);

  /**
   * The iterate's amount of the i-th component, in the unit of the inventory. Also writes its n
   * derivatives.
   */
  double amount(int cell, int i, double[] byUnknown);

  /** The amount of the i-th component that fills a cell, by which its residual is scaled. */
  double capacity(int cell, int i);

  /** The component whose balance a residual of a phase's flux is scaled like. */
  default int mainComponent(int phase) {
    return phase;
  }

  /** Empty if there is neither diffusion nor dispersion. */
  default Optional<DiffusiveFluxes> diffusion() {
    return Optional.empty();
  }

  /**
   * The size of a cell's j-th unknown, from which the rounding error of a residual is estimated.
   */
  double magnitude(int cell, int j);

  /** False if a cell's pressure follows from its unknowns. */
  default boolean hasPressureAsUnknown() {
    return true;
  }

  /** For CPR: the factor of a cell's i-th balance in its pressure equation. */
  double pressureEquationWeight(int cell, int i);

  /** For CPR: the derivative of a cell's j-th unknown by its pressure. */
  double changeWithPressure(int cell, int j);

  /**
   * A term for the Jacobian alone: the derivative of a cell's i-th balance by its last unknown that
   * keeps the matrix regular where nothing determines the pressure.
   */
  default double regularization(int cell, int i) {
    return 0;
  }

  /** Called when a well has changed its control, or opened or closed a perforation. Collective. */
  default void wellControlsChanged(Attempt attempt) {}

  TwoPhaseModel.Boundary.Kind boundaryKind(int k, int phase);

  /**
   * The amount of the i-th component that leaves in a second with the phases whose flux is
   * prescribed.
   */
  double prescribedOutflow(int k, int i);

  /**
   * Writes a phase's outward flux per unit mobility on a face whose flux is prescribed, from {@code
   * velocity[at]} on, and then its derivatives by the cell's unknowns.
   */
  void prescribedVelocity(int k, int phase, double[] velocity, int at);

  /** The conserved amount in one m3 of a well's rate. */
  double amountPerVolume();

  /**
   * The i-th component's fraction of a phase's rate, at a perforation whose cell this rank stores.
   */
  double wellFraction(int perforation, int phase, int i);

  /** The derivative of the logarithm of an injector's productivity by its cell's j-th unknown. */
  double injectivityDerivative(int cell, int phase, int j);
}
