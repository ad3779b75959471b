package traceflow.cluster;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;

/** Commands: as text for a script, and as processes. */
public final class Shell {
  /** How a command ended, and all that it printed. */
  record Reply(int status, String text) {}

  private Shell() {}

  /** A word that the shell takes literally. */
  public static String quoted(String word) {
    return word.matches("[\\w.,@:+/=-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** Runs a command, without a shell; nothing if it is not installed. */
  static Optional<Reply> run(List<String> command) {
    try {
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      process.getOutputStream().close();
      String text = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      return Optional.of(new Reply(process.onExit().join().exitValue(), text.strip()));
    } catch (IOException notInstalled) {
      return Optional.empty();
    }
  }

  /** What a command prints, if it is installed and succeeds. */
  static Optional<String> ask(List<String> command) {
    return run(command).filter(reply -> reply.status() == 0).map(Reply::text);
  }
}
