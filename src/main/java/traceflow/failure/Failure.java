package traceflow.failure;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import org.jspecify.annotations.Nullable;

/** An expected failure. Its message is all that the user sees, so it names the place and cause. */
public abstract sealed class Failure extends RuntimeException
    permits BadInputException, RunFailedException {
  private static final long serialVersionUID = 1L;

  private boolean isOnAllRanks;

  Failure(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** Returns the exit status of the process. */
  public abstract int exitStatus();

  /** Declares that every rank throws this failure, so that the job can end without an abort. */
  public final Failure onAllRanks() {
    isOnAllRanks = true;
    return this;
  }

  /** False if other ranks may be waiting for this one, so that the job must be aborted. */
  public final boolean isOnAllRanks() {
    return isOnAllRanks;
  }

  /** Describes why a file operation failed, for use in a message. */
  public static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof FileAlreadyExistsException) {
      return e.getMessage() + " already exists";
    }
    return String.valueOf(e.getMessage());
  }
}
