package traceflow.output.text;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import com.google.gson.reflect.TypeToken;
import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.output.folder.ResultFolder;

/** Reads and writes JSON made of maps, lists, arrays of longs, numbers and strings. */
public final class Json {
  private Json() {}

  /** Reads a stored file, and refuses a newer format version. All numbers become doubles. */
  public static Map<String, Object> read(Path file) {
    try {
      Map<String, Object> entries =
          new Gson().fromJson(Files.readString(file), new TypeToken<Map<String, Object>>() {});
      if (entries == null || !(entries.get("format_version") instanceof Number version)) {
        throw new BadInputException(file + " is empty, or not Traceflow's");
      }
      if (version.doubleValue() > ResultFolder.FORMAT_VERSION) {
        throw new BadInputException(file + " was written by a newer Traceflow; upgrade to read it");
      }
      return entries;
    } catch (IOException e) {
      throw new BadInputException("cannot read " + file + ": " + Failure.reason(e), e);
    } catch (JsonParseException e) {
      throw new BadInputException(file + " is damaged: " + e.getMessage(), e);
    }
  }

  /** Formats a value with indentation, for files that people also read. */
  static String indented(Object value) {
    return of(value, "  ");
  }

  /** Formats a value without spaces and with HTML characters escaped, for embedding in a page. */
  public static String compact(Object value) {
    return of(value, "");
  }

  private static String of(Object value, String indent) {
    StringWriter text = new StringWriter();
    try (JsonWriter json = new JsonWriter(text)) {
      json.setIndent(indent);
      json.setHtmlSafe(indent.isEmpty());
      emit(json, value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text + "\n";
  }

  private static void emit(JsonWriter json, @Nullable Object value) throws IOException {
    if (value instanceof Map<?, ?> map) {
      json.beginObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        emit(json.name(entry.getKey().toString()), entry.getValue());
      }
      json.endObject();
    } else if (value instanceof List<?> list) {
      json.beginArray();
      for (Object item : list) {
        emit(json, item);
      }
      json.endArray();
    } else if (value instanceof long[] numbers) {
      json.jsonValue(Arrays.toString(numbers).replace(" ", ""));
    } else if (value instanceof Number number) {
      json.value(Double.isFinite(number.doubleValue()) ? number : null);
    } else {
      json.value(value == null ? null : value.toString());
    }
  }
}
