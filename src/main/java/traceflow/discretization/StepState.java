package traceflow.discretization;

import traceflow.partition.StateVisitor;

/**
 * A part of the solution that has an accepted value, from the last time step, and a trial value,
 * for the step being attempted. An attempt changes only trial values, so a rejected step leaves no
 * trace, and the accepted values are all that a checkpoint needs.
 */
public interface StepState {
  /** Starts an attempt from the accepted values. */
  void reset();

  /** Makes the trial values the accepted ones. */
  void accept();

  /** Shows the accepted values, to save or restore them. Collective. */
  void visit(StateVisitor visitor);

  /** The same state, stored under names with a prefix. */
  default StepState under(String prefix) {
    StepState part = this;
    return new StepState() {
      @Override
      public void reset() {
        part.reset();
      }

      @Override
      public void accept() {
        part.accept();
      }

      @Override
      public void visit(StateVisitor visitor) {
        part.visit(visitor.under(prefix));
      }
    };
  }
}
