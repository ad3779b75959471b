package traceflow.scheme;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import traceflow.discretization.CellField;
import traceflow.discretization.time.Attempt;
import traceflow.nonlinear.Monitor;
import traceflow.partition.StateVisitor;

/** A way to advance a model by one step, on one rank's subdomain. Every method is collective. */
public interface Scheme {
  /** The summary's key for the relative material balance error of the stored fields. */
  String MASS_ERROR = "mass_error";

  /**
   * Computes a trial state at the end of a step, and leaves the accepted state unchanged. It
   * allocates nothing.
   */
  void attempt(Attempt attempt);

  /** Makes the last trial state the accepted one. */
  void accept();

  /**
   * Saves or restores all the state that the next step depends on. Call it only between an accepted
   * step and the next attempt.
   */
  void visit(StateVisitor state);

  /** The monitor to which the scheme prints a line for each nonlinear iteration. */
  Monitor monitor();

  /** The preconditioner of the last linear solve, by its name in case files. */
  String preconditioner();

  /** The fields to store. They are views of the accepted state, and not copies. */
  List<CellField> fields();

  /** Each cell's material, as a number for the output. */
  int material(int cell);

  /** The materials' names, indexed by those numbers. */
  List<String> materialNames();

  List<String> historyColumns();

  /** Writes the current values of the history's columns, from {@code offset} on. */
  void history(double[] row, int offset);

  /** Figures for the summary. */
  Map<String, Object> summary();

  /** Warnings about the case on this mesh, which do not prevent a run. */
  default List<String> caseWarnings() {
    return List.of();
  }

  /** Checks of the accepted state. Each gives a warning, or an empty string. */
  default List<Supplier<String>> stateChecks() {
    return List.of();
  }
}
