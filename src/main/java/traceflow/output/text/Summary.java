package traceflow.output.text;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import traceflow.comm.Communicator;
import traceflow.output.folder.DurableFiles;
import traceflow.output.folder.ResultFolder;

/** The entries of summary.json, in insertion order. A value is a number, string, list or map. */
public final class Summary {
  private final Map<String, Object> entries = new LinkedHashMap<>();

  public Summary(String status) {
    entries.put("status", status);
    entries.put("format_version", ResultFolder.FORMAT_VERSION);
  }

  public Summary put(String key, Object value) {
    entries.put(key, value);
    return this;
  }

  public void remove(String key) {
    entries.remove(key);
  }

  public boolean has(String key) {
    return entries.containsKey(key);
  }

  public Object get(String key) {
    return Objects.requireNonNull(entries.get(key), key);
  }

  /** Writes summary.json. Collective. */
  public void write(ResultFolder folder, Communicator comm) {
    folder.write(comm, ResultFolder.SUMMARY, this::toJson);
  }

  /**
   * Writes summary.json from one rank that is about to abort the job. A failure to write is added
   * to {@code reason} as a suppressed exception.
   */
  public void writeAlone(ResultFolder folder, int rank, Throwable reason) {
    try {
      DurableFiles.replace(
          folder.path().resolve(ResultFolder.SUMMARY),
          folder.temporaryPath(ResultFolder.SUMMARY + rank),
          toJson());
    } catch (IOException e) {
      reason.addSuppressed(e);
    }
  }

  private String toJson() {
    return Json.indented(entries);
  }
}
