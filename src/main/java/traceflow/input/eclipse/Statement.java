package traceflow.input.eclipse;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import traceflow.failure.BadInputException;
import traceflow.input.eclipse.KeywordText.Keyword;
import traceflow.input.text.TextFile;

/** A keyword where it stands in a file, with its data. */
public final class Statement {
  final KeywordText text;
  final Keyword keyword;
  private final String section;

  /** Null if the data are numbers, which are read only on demand. */
  private final @Nullable List<DeckRecord> records;

  Statement(KeywordText text, Keyword keyword, String section, @Nullable List<DeckRecord> records) {
    this.text = text;
    this.keyword = keyword;
    this.section = section;
    this.records = records;
  }

  /** In upper case. */
  public String name() {
    return keyword.name();
  }

  /** Such as GRID; empty before the first. */
  public String section() {
    return section;
  }

  /** The file and line. */
  public String place() {
    return text.place(keyword.line());
  }

  public BadInputException error(String problem) {
    return text.error(keyword.line(), name() + " " + problem);
  }

  public List<DeckRecord> records() {
    if (records != null) {
      return records;
    }
    try (TextFile open = text.file) {
      return new RecordReader(text, keyword).numbers();
    }
  }

  /** The first record, of a keyword that needs one. */
  public DeckRecord record() {
    return records().stream()
        .findFirst()
        .orElseThrow(() -> error("has no data; give them, and end them with a slash"));
  }

  /** The data of a keyword with a record for each region. An empty one repeats the one before. */
  public List<DeckRecord> tables() {
    List<DeckRecord> tables = new ArrayList<>(List.of(record()));
    records().stream()
        .skip(1)
        .forEach(table -> tables.add(table.isEmpty() ? tables.get(tables.size() - 1) : table));
    return tables;
  }
}
