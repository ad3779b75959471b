package traceflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A process that a test ran to its end. */
public record Command(int status, String out, String err) {
  /** A process with this variable in its environment gets a network that has only loopback. */
  public static final String OWN_NETWORK = "TEST_OWN_NETWORK";

  private static final int PATIENCE_SECONDS = 120;

  public static Command run(String... words) {
    return run(new ProcessBuilder(words));
  }

  public static Command run(ProcessBuilder builder) {
    return start(builder).await();
  }

  public static Running start(ProcessBuilder builder) {
    List<String> words = builder.command();
    if (builder.environment().containsKey(OWN_NETWORK)) {
      String loopback = "ip link set lo up && ip address add 127.0.0.2/8 dev lo && exec \"$@\"";
      builder.command("unshare", "--net", "sh", "-c", loopback, "sh").command().addAll(words);
    }
    try {
      Path out = Files.createTempFile("traceflow", ".out");
      Path err = Files.createTempFile("traceflow", ".err");
      Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      process.getOutputStream().close();
      return new Running(process, out, err);
    } catch (IOException e) {
      throw new AssertionError(e);
    } finally {
      builder.command(words);
    }
  }

  /** Waits for something that another process brings about. */
  public static void waitUntil(String what, Callable<Boolean> condition) {
    Instant end = Instant.now().plusSeconds(PATIENCE_SECONDS);
    try {
      while (!condition.call()) {
        assertThat(Instant.now()).as("waiting until " + what).isBefore(end);
        LockSupport.parkNanos(200_000);
      }
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }

  /** Asserts that these processes end within some seconds. */
  public static void assertAllEnd(List<ProcessHandle> processes, int seconds) {
    Instant start = Instant.now();
    // A zombie has no command.
    waitUntil(
        "all have ended",
        () -> processes.stream().allMatch(process -> process.info().command().isEmpty()));
    assertThat(Instant.now()).isBefore(start.plusSeconds(seconds));
  }

  /** A process that is under way. Closing it ends it and its children. */
  public record Running(Process process, Path out, Path err) implements AutoCloseable {
    public Command await() {
      return await(PATIENCE_SECONDS);
    }

    public Command await(int seconds) {
      try {
        if (!process.waitFor(seconds, TimeUnit.SECONDS)) {
          throw new AssertionError(process.info() + " hangs: " + Files.readString(err));
        }
        return new Command(process.exitValue(), Files.readString(out), Files.readString(err));
      } catch (IOException | InterruptedException e) {
        throw new AssertionError(e);
      } finally {
        close();
      }
    }

    @Override
    public void close() {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
      out.toFile().delete();
      err.toFile().delete();
    }
  }

  /** The standard output of a process that must have succeeded. */
  public String output() {
    assertThat(status).as(out + err).isZero();
    return out;
  }
}
