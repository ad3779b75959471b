package traceflow.input;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;

/** A file of data that a case names. */
record TextFile(String name, String text) {
  /** {@code origin} is where the case names it. */
  static TextFile read(Path path, String origin) {
    try {
      // Bytes that are not UTF-8 can stand only in titles and comments, where they do no harm.
      String text = new String(Files.readAllBytes(path), StandardCharsets.UTF_8);
      return new TextFile(path.toString(), text.startsWith("\uFEFF") ? text.substring(1) : text);
    } catch (IOException e) {
      throw unreadable(path, origin, e);
    }
  }

  static BadInputException unreadable(Path path, String origin, IOException cause) {
    return new BadInputException(
        "%s: cannot read %s: %s; the path is relative to the case file"
            .formatted(origin, path, Failure.reason(cause)),
        cause);
  }
}
