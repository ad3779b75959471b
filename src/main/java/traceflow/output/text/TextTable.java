package traceflow.output.text;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A table for the terminal, with its columns aligned on the right. */
public final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  public TextTable(List<String> headings) {
    rows.add(headings);
  }

  /** Starts a new row with these cells. */
  public void add(Object... cells) {
    rows.add(new ArrayList<>());
    extend(cells);
  }

  /** Appends cells to the last row. */
  public void extend(Object... cells) {
    Stream.of(cells).map(Object::toString).forEach(rows.get(rows.size() - 1)::add);
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      for (int column = 0; column < row.size(); column++) {
        text.append(" ".repeat(2 + width(column) - row.get(column).length()))
            .append(row.get(column));
      }
      text.append('\n');
    }
    return text.toString();
  }

  private int width(int column) {
    return rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0);
  }
}
