package traceflow.scheme.catalog;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Timers;
import traceflow.discretization.CellField;
import traceflow.discretization.time.Attempt;
import traceflow.model.Model;
import traceflow.nonlinear.Monitor;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.PhaseUpwinding;
import traceflow.scheme.Scheme;

/**
 * The scheme of a run, which another may replace between two steps. The new one takes over every
 * part of the state that has the same name in both. A checkpoint names the scheme that wrote it,
 * and a resumed run continues with that one.
 */
public final class ReplaceableScheme implements Scheme {
  private final Subdomain domain;
  private final Model model;
  private final Timers timers;
  private Numerics numerics;

  /** Null only while it is being replaced, so that the heap need not hold both. */
  private @Nullable Scheme scheme;

  private List<CellField> fields;
  private List<Supplier<String>> stateChecks;
  private Optional<Consumer<String>> listener = Optional.empty();

  /** Collective. */
  public ReplaceableScheme(Subdomain domain, Model model, Numerics numerics, Timers timers) {
    this.domain = domain;
    this.model = model;
    this.numerics = numerics;
    this.timers = timers;
    Scheme first = numerics.scheme().create(domain, model, numerics, timers);
    scheme = first;
    fields = first.fields();
    stateChecks = first.stateChecks();
  }

  public Scheme current() {
    return Objects.requireNonNull(scheme);
  }

  /** Those of the present scheme. */
  public Numerics numerics() {
    return numerics;
  }

  /** As {@link Monitor#printTo}, for this scheme and any later one. */
  public void printTo(Consumer<String> lines) {
    listener = Optional.of(lines);
    monitor().printTo(lines);
  }

  /** Continues from the accepted state with another scheme. Collective. */
  public void replace(Numerics next) {
    StateCopy state = new StateCopy();
    current().visit(state.reader());
    create(next);
    current().visit(state.writer());
  }

  private void create(Numerics next) {
    numerics = next;
    scheme = null;
    fields = List.of();
    stateChecks = List.of();
    scheme = next.scheme().create(domain, model, next, timers);
    fields = current().fields();
    stateChecks = current().stateChecks();
    listener.ifPresent(monitor()::printTo);
  }

  /** A checkpoint without a name was written by the scheme that the case gives. */
  @Override
  public void visit(StateVisitor state) {
    String present = numerics.method();
    String stored = state.text("scheme", present);
    if (!stored.isEmpty() && !stored.equals(present)) {
      String name = stored.replace(Numerics.LABEL_FREE, "");
      create(
          numerics.with(
              Schemes.named(name, model).orElseThrow(),
              name.equals(stored) ? PhaseUpwinding.FACE : PhaseUpwinding.LABEL_FREE));
    }
    current().visit(state);
  }

  /** They stay valid when the scheme is replaced. */
  @Override
  public List<CellField> fields() {
    return IntStream.range(0, fields.size())
        .mapToObj(
            k ->
                new CellField(
                    fields.get(k).name(),
                    fields.get(k).unit(),
                    fields.get(k).components(),
                    (cell, out) -> fields.get(k).values().get(cell, out)))
        .toList();
  }

  @Override
  public void attempt(Attempt attempt) {
    current().attempt(attempt);
  }

  @Override
  public void accept() {
    current().accept();
  }

  @Override
  public Monitor monitor() {
    return current().monitor();
  }

  @Override
  public String preconditioner() {
    return current().preconditioner();
  }

  @Override
  public int material(int cell) {
    return current().material(cell);
  }

  @Override
  public List<String> materialNames() {
    return current().materialNames();
  }

  @Override
  public List<String> historyColumns() {
    return current().historyColumns();
  }

  @Override
  public void history(double[] row, int offset) {
    current().history(row, offset);
  }

  @Override
  public Map<String, Object> summary() {
    return current().summary();
  }

  @Override
  public List<String> caseWarnings() {
    return current().caseWarnings();
  }

  @Override
  public List<Supplier<String>> stateChecks() {
    return stateChecks;
  }
}
