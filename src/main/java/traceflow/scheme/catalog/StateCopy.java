package traceflow.scheme.catalog;

import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import traceflow.partition.StateVisitor;

/** Carries the accepted state from one scheme to another, by the names that checkpoints use. */
final class StateCopy {
  private final Map<String, double[]> arrays = new HashMap<>();

  /** Keeps the arrays that it is shown, without copying them. */
  StateVisitor reader() {
    return visitor(arrays::put);
  }

  /** Overwrites each array that has the name of a kept one, and leaves the others as they are. */
  StateVisitor writer() {
    return visitor(
        (name, values) -> {
          double[] kept = arrays.getOrDefault(name, values);
          System.arraycopy(kept, 0, values, 0, Math.min(kept.length, values.length));
        });
  }

  private static StateVisitor visitor(BiConsumer<String, double[]> action) {
    return new StateVisitor() {
      @Override
      public void cells(String name, int width, double[] values) {
        action.accept(name, values);
      }

      @Override
      public void faces(String name, int width, double[] values) {
        action.accept(name, values);
      }

      @Override
      public double[] list(String name, double[] values) {
        action.accept(name, values);
        return values;
      }
    };
  }
}
