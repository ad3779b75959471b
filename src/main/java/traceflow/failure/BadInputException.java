package traceflow.failure;

import traceflow.api.Internal;
import traceflow.api.PublicApi;

/** An error in a case, a mesh or a command line, which the user can correct. */
@PublicApi
public sealed class BadInputException extends Failure permits EmptySelectionException {
  /** The exit status of the command line after this failure. */
  @Internal public static final int EXIT_STATUS = 2;

  private static final long serialVersionUID = 1L;

  /** Creates the exception with a message for the user, which names the place and the cause. */
  public BadInputException(String message) {
    super(message, null);
  }

  /** Creates the exception with a message for the user, and the exception that led to it. */
  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }

  @Internal
  @Override
  public int exitStatus() {
    return EXIT_STATUS;
  }
}
