package traceflow.scheme;

import traceflow.comm.Communicator;
import traceflow.comm.Timers;
import traceflow.discretization.StateGroup;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.nonlinear.Monitor;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * The frame of a time step, for every scheme. A subclass registers each part of its solution in
 * {@link #solution}. Every attempt then starts from the accepted values, so a rejected step leaves
 * no trace, and a checkpoint holds all of them.
 */
public abstract class AbstractScheme implements Scheme {
  protected final Subdomain domain;
  protected final Communicator comm;
  protected final Timers timers;
  protected final Monitor monitor = new Monitor();
  protected final StateGroup solution = new StateGroup();
  protected final Bdf bdf;

  protected AbstractScheme(Subdomain domain, Numerics numerics, Timers timers) {
    this.domain = domain;
    this.timers = timers;
    comm = domain.comm();
    boolean hasBdf2 = numerics.scheme().options().contains(SchemeType.Option.BDF2);
    bdf = solution.add(new Bdf(hasBdf2 ? numerics.time().order() : 1));
  }

  /** Evaluates the case's data for a step. */
  protected abstract void beginStep(Attempt attempt);

  /**
   * Computes the trial solution, and gives the attempt its error and its step limit; or fails it.
   */
  protected abstract void solveStep(Attempt attempt);

  @Override
  public final void attempt(Attempt attempt) {
    timers.enter(Timers.Stage.ASSEMBLY);
    solution.reset();
    bdf.begin(attempt);
    beginStep(attempt);
    solveStep(attempt);
  }

  /**
   * Begins a very short first step, for a constructor to find errors in the case before any output
   * is written.
   */
  protected final Attempt checkFirstStep(Numerics numerics) {
    Attempt first = new Attempt();
    first.begin(0, numerics.time().firstTime(), false, false);
    bdf.begin(first);
    beginStep(first);
    return first;
  }

  @Override
  public final void accept() {
    solution.accept();
  }

  @Override
  public final void visit(StateVisitor visitor) {
    solution.visit(visitor);
  }

  @Override
  public final Monitor monitor() {
    return monitor;
  }
}
