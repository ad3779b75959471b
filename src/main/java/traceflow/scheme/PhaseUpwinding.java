package traceflow.scheme;

import traceflow.model.CompositionalModel;

/** How the fully implicit scheme finds the flux of a mixture's phases through a face. */
public enum PhaseUpwinding {
  /**
   * Each phase moves by its own potential, with the mobility of its upstream cell, so a liquid
   * sinks through a gas.
   */
  FACE,

  /** Each cell splits the total flux between its own phases, as in Polivka and Mikyska (2014). */
  LABEL_FREE;

  /**
   * Without gravity the phases have one potential, and the two phases of a pure substance cannot be
   * told apart by their pressure and composition.
   */
  public static PhaseUpwinding defaultFor(CompositionalModel model) {
    return (model.gravity().isNone() || model.componentCount() == 1) && !needsLabels(model)
        ? LABEL_FREE
        : FACE;
  }

  /** Whether a model has terms that pass from a phase in one cell to the same in the next. */
  public static boolean needsLabels(CompositionalModel model) {
    return model.fluid().hasWater() || model.hasCapillarity() || model.hasDiffusion();
  }
}
