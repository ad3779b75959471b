package traceflow.flow;

import java.util.List;
import java.util.Map;
import traceflow.discretization.CellField;

/** What a fluid model reports of the accepted state. Every method is collective. */
public interface FlowReport {
  List<CellField> fields();

  List<String> historyColumns();

  /** Writes the values of the history's columns, from {@code row[offset]} on. */
  void history(double[] row, int offset);

  /** Further entries for the summary. */
  default Map<String, Object> summary() {
    return Map.of();
  }

  /** The summary's figures for one well, with those of its other roles. */
  Map<String, Object> wellSummary(int well);
}
