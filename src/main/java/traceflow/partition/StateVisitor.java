package traceflow.partition;

import java.util.Arrays;

/**
 * Visits all the state that the next time step depends on. The same traversal writes a checkpoint,
 * by reading the values, and restores one, by overwriting them. The names are part of the
 * checkpoint format.
 */
public interface StateVisitor {
  /** An array with {@code width} numbers for each stored cell. */
  void cells(String name, int width, double[] values);

  /**
   * An array with {@code width} numbers for each owned face, optionally followed by those of the
   * ghost faces.
   */
  void faces(String name, int width, double[] values);

  /**
   * As {@link #faces}, for the initial guess of a solver. It keeps its values if a checkpoint lacks
   * it or has another width, as after a change of the discretization.
   */
  default void guess(String name, int width, double[] values) {
    faces(name, width, values);
  }

  /** A list of any length that is the same on all ranks. Returns the values to continue with. */
  double[] list(String name, double[] values);

  /** A view of this visitor that puts a prefix before every name. */
  default StateVisitor under(String prefix) {
    StateVisitor whole = this;
    return new StateVisitor() {
      @Override
      public void cells(String name, int width, double[] values) {
        whole.cells(prefix + name, width, values);
      }

      @Override
      public void faces(String name, int width, double[] values) {
        whole.faces(prefix + name, width, values);
      }

      @Override
      public void guess(String name, int width, double[] values) {
        whole.guess(prefix + name, width, values);
      }

      @Override
      public double[] list(String name, double[] values) {
        return whole.list(prefix + name, values);
      }
    };
  }

  /** As {@link #list}, for a fixed length; restores the values in place. */
  default void numbers(String name, double[] values) {
    System.arraycopy(list(name, values), 0, values, 0, values.length);
  }

  default double number(String name, double value) {
    return list(name, new double[] {value})[0];
  }

  /** A text, as the list of its characters. */
  default String text(String name, String value) {
    int[] codes =
        Arrays.stream(list(name, value.codePoints().asDoubleStream().toArray()))
            .mapToInt(code -> (int) code)
            .toArray();
    return new String(codes, 0, codes.length);
  }

  default long count(String name, long value) {
    return (long) number(name, (double) value);
  }
}
