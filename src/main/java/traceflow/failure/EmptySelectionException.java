package traceflow.failure;

/** A part of a case covers no cell or face. On a finer mesh it might. */
public final class EmptySelectionException extends BadInputException {
  private static final long serialVersionUID = 1;

  public EmptySelectionException(String message) {
    super(message);
  }
}
