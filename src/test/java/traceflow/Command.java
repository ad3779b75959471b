package traceflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** A process that a test ran to its end. */
public record Command(int status, String out, String err) {
  private static final int PATIENCE_SECONDS = 120;

  public static Command run(String... words) {
    return run(new ProcessBuilder(words));
  }

  public static Command run(ProcessBuilder builder) {
    try {
      Path out = Files.createTempFile("traceflow", ".out");
      Path err = Files.createTempFile("traceflow", ".err");
      Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      process.getOutputStream().close();
      if (!process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly();
        throw new AssertionError(builder.command() + " hangs: " + Files.readString(err));
      }
      Command result =
          new Command(process.exitValue(), Files.readString(out), Files.readString(err));
      Files.delete(out);
      Files.delete(err);
      return result;
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** The standard output of a process that must have succeeded. */
  public String output() {
    assertThat(status).as(out + err).isZero();
    return out;
  }
}
