package traceflow.failure;

/** A mistake in a case, a mesh or a command. */
public sealed class BadInputException extends Failure permits EmptySelectionException {
  public static final int EXIT_STATUS = 2;
  private static final long serialVersionUID = 1L;

  public BadInputException(String message) {
    super(message, null);
  }

  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }

  @Override
  public int exitStatus() {
    return EXIT_STATUS;
  }
}
