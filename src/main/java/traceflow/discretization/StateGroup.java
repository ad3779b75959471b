package traceflow.discretization;

import java.util.Arrays;
import traceflow.partition.StateVisitor;

/** Several parts of the solution that are reset, accepted and stored together. */
public final class StateGroup implements StepState {
  private StepState[] parts;

  public StateGroup(StepState... parts) {
    this.parts = parts.clone();
  }

  /** Adds a part, and returns it. */
  public <S extends StepState> S add(S part) {
    parts = Arrays.copyOf(parts, parts.length + 1);
    parts[parts.length - 1] = part;
    return part;
  }

  @Override
  public void reset() {
    for (StepState part : parts) {
      part.reset();
    }
  }

  @Override
  public void accept() {
    for (StepState part : parts) {
      part.accept();
    }
  }

  @Override
  public void visit(StateVisitor visitor) {
    for (StepState part : parts) {
      part.visit(visitor);
    }
  }
}
