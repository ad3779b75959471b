package traceflow.scheme;

import java.util.List;
import java.util.Map;
import traceflow.discretization.CellField;
import traceflow.discretization.time.Attempt;
import traceflow.nonlinear.Monitor;
import traceflow.partition.StateVisitor;

/** A way to advance a model by one step, on one rank's subdomain. Every method is collective. */
public interface Scheme {
  /** The summary's name for the share of the mass that the fields fail to account for. */
  String MASS_ERROR = "mass_error";

  /** Computes the state at the end of a step and keeps it aside. Allocates nothing. */
  void attempt(Attempt attempt);

  /** Makes the last attempt the current state. */
  void accept();

  /** Shows all that the next step needs, between an accepted step and the next attempt. */
  void visit(StateVisitor state);

  /** Receives a line for each nonlinear iteration. */
  Monitor monitor();

  /** That of the last linear solve, as a case names it. */
  String preconditioner();

  /** The fields to store. They always show the current state. */
  List<CellField> fields();

  /** Each cell's material, as a number for the output. */
  int material(int cell);

  /** The names that go with those numbers. */
  List<String> materialNames();

  List<String> historyColumns();

  /** Writes the current values of the history's columns, from {@code offset} on. */
  void history(double[] row, int offset);

  /** Figures for the summary. */
  Map<String, Object> summary();

  /** What is suspect about the case on this mesh, though it can be run. */
  default List<String> caseWarnings() {
    return List.of();
  }

  /** What is suspect about the present state, though it can be computed; empty if nothing is. */
  default String warning() {
    return "";
  }
}
