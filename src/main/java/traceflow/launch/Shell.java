package traceflow.launch;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Quotes commands for shell scripts, and runs commands as child processes. */
public final class Shell {
  /** A command's exit status, and its standard output and error combined. */
  public record Reply(int status, String text) {}

  private Shell() {}

  /** Quotes a word, if necessary, so that the shell takes it literally. */
  public static String quoted(String word) {
    return word.matches("[\\w.,@:+/=-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** A command line that the shell takes as exactly these words. */
  public static String line(List<String> words) {
    return words.stream().map(Shell::quoted).collect(Collectors.joining(" "));
  }

  /**
   * Runs a command without a shell, and returns empty if it is not installed. This process's rank
   * variables are removed from its environment, because sbatch would copy them into a new job.
   */
  public static Optional<Reply> run(List<String> command) {
    try {
      ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
      TaskEnvironment.removeFrom(builder.environment());
      Process process = builder.start();
      process.getOutputStream().close();
      String text = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      return Optional.of(new Reply(process.onExit().join().exitValue(), text.strip()));
    } catch (IOException notInstalled) {
      return Optional.empty();
    }
  }

  /** What a command prints, if it is installed and succeeds. */
  public static Optional<String> ask(List<String> command) {
    return run(command).filter(reply -> reply.status() == 0).map(Reply::text);
  }
}
