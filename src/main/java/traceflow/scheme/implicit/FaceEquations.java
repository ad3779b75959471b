package traceflow.scheme.implicit;

import traceflow.discretization.StepState;

/**
 * The fluxes through the faces in the fully implicit equations, and the unknowns and rows that the
 * faces have for them.
 */
interface FaceEquations {
  /** The traces, as the next step needs them. */
  StepState state();

  /** Prepares a step. Collective. */
  void begin();

  /**
   * Prepares an assembly, once the properties and the boundary nodes are those of the iterate.
   * Collective.
   */
  void prepare();

  /**
   * Adds a stored cell's terms to those of its own rows and its faces' rows that this rank has.
   *
   * @param flux gets the fluxes of the owned faces whose first cell this is, by face and component
   */
  void addCell(int cell, double[] flux);

  /**
   * The flux of the conserved amounts, in mol/s or m3/s, that a unit residual of an owned face's
   * i-th row stands for.
   */
  double fluxPerResidual(int face, int i);

  /** The i-th trace of a face, in Pa. */
  double trace(int face, int i);

  /**
   * As in {@link FluidIterate}, for all faces. The properties must still be those that the
   * correction was solved for.
   */
  void takeCorrection(double[] correction);

  void move(double length);
}
