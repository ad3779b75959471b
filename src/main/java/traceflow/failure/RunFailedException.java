package traceflow.failure;

import traceflow.api.Internal;
import traceflow.api.PublicApi;

/** A run that started and cannot continue, for example because a time step does not converge. */
@PublicApi
public final class RunFailedException extends Failure {
  /** The exit status of the command line after this failure. */
  @Internal public static final int EXIT_STATUS = 1;

  private static final long serialVersionUID = 1L;

  /** Creates the exception with a message for the user, which names the place and the cause. */
  public RunFailedException(String message) {
    super(message, null);
  }

  /** Creates the exception with a message for the user, and the exception that led to it. */
  public RunFailedException(String message, Throwable cause) {
    super(message, cause);
  }

  @Internal
  @Override
  public int exitStatus() {
    return EXIT_STATUS;
  }
}
