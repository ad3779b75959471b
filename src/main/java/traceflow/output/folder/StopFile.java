package traceflow.output.folder;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import traceflow.comm.Communicator;

/**
 * Polls for the file with which a user or a job script asks a run to stop. Unlike a signal, it
 * reaches the run under every launcher. Only the root rank polls, and it deletes the file at the
 * end.
 */
public final class StopFile implements AutoCloseable {
  /** The file's name in the result folder. */
  public static final String NAME = "STOP";

  private static final long POLL_MILLIS = 250;

  private final Path file;
  private final boolean watching;
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

  /** Starts polling. While the file exists, a background thread gives the listener the reason. */
  @SuppressWarnings("FutureReturnValueIgnored") // The task ends when the timer is shut down.
  public StopFile(Communicator comm, ResultFolder folder, Consumer<String> listener) {
    file = folder.path().resolve(NAME);
    watching = comm.isRoot();
    if (watching) {
      timer.scheduleWithFixedDelay(() -> look(listener), 0, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  /** The reason to stop is the file itself, or the signal name that a job script wrote into it. */
  private void look(Consumer<String> listener) {
    if (Files.exists(file)) {
      String text = "";
      try {
        text = Files.readString(file).strip();
      } catch (IOException unreadable) {
        // The file's existence is the request to stop; its content is optional.
      }
      listener.accept(text.matches("SIG\\w{1,8}") ? text : "the file " + NAME);
    }
  }

  @Override
  public void close() {
    timer.shutdownNow();
    if (watching) {
      try {
        Files.deleteIfExists(file);
      } catch (IOException left) {
        // The next run then stops after one step, and names the file as its reason.
      }
    }
  }
}
