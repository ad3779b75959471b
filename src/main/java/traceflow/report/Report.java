package traceflow.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import traceflow.failure.Failure;
import traceflow.failure.RunFailedException;
import traceflow.output.folder.DurableFiles;
import traceflow.output.folder.ResultFolder;
import traceflow.output.text.Json;

/** Writes the HTML report of a run that has finished, stopped or failed, or is still running. */
public final class Report {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";

  private Report() {}

  /**
   * Writes the report atomically. The temporary name includes the process ID, because a running job
   * may be writing the same report.
   */
  public static void write(ResultFolder folder, Path file) {
    String page = page(folder);
    Path temporary =
        file.resolveSibling(file.getFileName() + "." + ProcessHandle.current().pid() + ".part");
    try {
      try {
        DurableFiles.replace(file, temporary, page);
      } finally {
        Files.deleteIfExists(temporary);
      }
    } catch (IOException e) {
      throw new RunFailedException("cannot write " + file + ": " + Failure.reason(e), e);
    }
  }

  private static String page(ResultFolder folder) {
    Map<String, Object> summary = Json.read(folder.path().resolve(ResultFolder.SUMMARY));
    // The neighbour lists grow with the rank count, and the page draws the partition instead.
    summary.remove("neighbors");
    Map<String, Object> data =
        new TreeMap<>(
            Map.of(
                "name",
                String.valueOf(folder.path().toAbsolutePath().normalize().getFileName()),
                "summary",
                summary,
                "history",
                Curves.of(folder),
                "pictures",
                Pictures.of(folder)));
    // Text from the user enters only as JSON, which the script never interprets as HTML.
    Map<String, String> parts =
        Map.of(
            "version", "" + ResultFolder.FORMAT_VERSION,
            "style", resource(UPLOT + "dist/uPlot.min.css") + resource("report.css"),
            "library",
                "/*\n"
                    + resource(UPLOT + "LICENSE")
                    + "*/\n"
                    + resource(UPLOT + "dist/uPlot.iife.min.js"),
            "data", Json.compact(data),
            "script", resource("page.js") + resource("pictures.js") + resource("curves.js"));
    return Pattern.compile("\\{\\{(\\w+)}}")
        .matcher(resource("report.html"))
        .replaceAll(
            name -> Matcher.quoteReplacement(Objects.requireNonNull(parts.get(name.group(1)))));
  }

  private static String resource(String name) {
    try (InputStream stream =
        Objects.requireNonNull(Report.class.getResourceAsStream(name), name)) {
      return new String(stream.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
