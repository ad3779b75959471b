package traceflow.verify;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import traceflow.comm.Communicator;
import traceflow.failure.Numbers;
import traceflow.input.cases.Case;
import traceflow.output.text.Summary;
import traceflow.output.text.TextTable;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

/** The errors and orders of convergence of a study on consecutive refinement levels. */
public record Convergence(Study study, List<Level> levels, Optional<Study.Published> published) {
  /** The result of the run on one refinement level. */
  public record Level(int level, Errors errors, Summary summary) {}

  /** Runs the levels from first to last. Collective. */
  public static Convergence of(
      Communicator comm,
      Study study,
      int first,
      int last,
      List<String> overrides,
      Observer observer) {
    List<Level> levels = new ArrayList<>();
    Optional<Study.Published> published = Optional.empty();
    for (int level = first; level <= last; level++) {
      int refinements = level;
      Case definition = comm.computeCollectively(() -> study.caseAt(refinements, overrides));
      Map<String, ToDoubleFunction<double[]>> exact =
          comm.computeCollectively(() -> study.exactSolution(definition));
      RankRun run = new RankRun(comm, definition);
      run.advance(observer);
      Summary summary = run.summary("finished");
      Errors errors =
          study.comparesAtCenters()
              ? Errors.atCenters(run.domain(), run.scheme().fields(), exact)
              : Errors.of(run.domain(), run.scheme().fields(), exact);
      levels.add(new Level(level, errors, summary));
      published = study.published(definition.numerics().solver().method(), comm.size());
    }
    return new Convergence(study, levels, published);
  }

  /** The observed order log2(e_(k-1) / e_k), since the cell size halves from level to level. */
  public double order(int k, ToDoubleFunction<Errors> norm) {
    double ratio =
        norm.applyAsDouble(levels.get(k - 1).errors()) / norm.applyAsDouble(levels.get(k).errors());
    return Math.log(ratio) / Math.log(2);
  }

  /** Formats the errors and the orders as tables, next to the published ones if there are any. */
  public String tables() {
    Optional<Study.Published> withErrors = published.filter(paper -> paper.l1().length > 0);
    TextTable errors =
        new TextTable(withPaper(withErrors, "cells", "L1", "L2", "steps", "iterations", "seconds"));
    TextTable orders = new TextTable(withPaper(published, "refinement", "L1", "L2"));
    for (int k = 0; k < levels.size(); k++) {
      Level level = levels.get(k);
      Summary summary = level.summary();
      errors.add(
          summary.get("cells"),
          Numbers.rounded(level.errors().l1(), 4),
          Numbers.rounded(level.errors().l2(), 4));
      withErrors.ifPresent(
          paper ->
              errors.extend(entry(paper.l1(), level.level()), entry(paper.l2(), level.level())));
      errors.extend(
          summary.get("steps"),
          summary.get("linear_iterations"),
          twoDecimals((Double) summary.get("wall_seconds")));
      if (k > 0) {
        String step = levels.get(k - 1).summary().get("cells") + " -> " + summary.get("cells");
        orders.add(step, twoDecimals(order(k, Errors::l1)), twoDecimals(order(k, Errors::l2)));
        published.ifPresent(
            paper ->
                orders.extend(
                    entry(paper.l1Orders(), level.level() - 1),
                    entry(paper.l2Orders(), level.level() - 1)));
      }
    }
    return study.description()
        + published.map(paper -> "\nPaper: " + paper.source()).orElse("")
        + "\n\nErrors\n"
        + errors
        + (levels.size() > 1 ? "\nOrders of convergence\n" + orders : "");
  }

  private static List<String> withPaper(Optional<Study.Published> paper, String... headings) {
    List<String> all = new ArrayList<>(List.of(headings));
    if (paper.isPresent()) {
      all.addAll(3, List.of("paper L1", "paper L2"));
    }
    return all;
  }

  private static String entry(double[] figures, int index) {
    return index < figures.length ? twoDecimals(figures[index]) : "-";
  }

  private static String twoDecimals(double value) {
    return String.format(Locale.ROOT, "%.2f", value);
  }
}
