package traceflow.failure;

/** A run that started and cannot go on. */
public final class RunFailedException extends Failure {
  public static final int EXIT_STATUS = 1;
  private static final long serialVersionUID = 1L;

  public RunFailedException(String message) {
    super(message, null);
  }

  public RunFailedException(String message, Throwable cause) {
    super(message, cause);
  }

  @Override
  public int exitStatus() {
    return EXIT_STATUS;
  }
}
