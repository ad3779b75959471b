package traceflow.partition;

/**
 * Is shown everything that the next step needs. One walk serves to save a run and to restore it:
 * saving reads the values, and restoring replaces them. Names are part of the checkpoint's format.
 */
public interface StateVisitor {
  /** An array with {@code width} numbers for each stored cell. */
  void cells(String name, int width, double[] values);

  /** An array with {@code width} numbers for each owned face, and perhaps for each ghost. */
  void faces(String name, int width, double[] values);

  /** Any count of numbers that are alike on all ranks. Returns those to go on with. */
  double[] list(String name, double[] values);

  /** The same visitor, for a part whose names get a prefix. */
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
      public double[] list(String name, double[] values) {
        return whole.list(prefix + name, values);
      }
    };
  }

  /** As {@link #list}, in place. */
  default void numbers(String name, double[] values) {
    System.arraycopy(list(name, values), 0, values, 0, values.length);
  }

  default double number(String name, double value) {
    return list(name, new double[] {value})[0];
  }

  default long count(String name, long value) {
    return (long) number(name, (double) value);
  }
}
