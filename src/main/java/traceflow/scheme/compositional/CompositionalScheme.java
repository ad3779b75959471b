package traceflow.scheme.compositional;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Timers;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.StepError;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.FlowReport;
import traceflow.flow.Inventory;
import traceflow.flow.MaterialBalance;
import traceflow.flow.PositivityLimiter;
import traceflow.flow.WellRateError;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.compositional.MixtureReport;
import traceflow.flow.compositional.MixtureState;
import traceflow.flow.compositional.WellStreams;
import traceflow.flow.rock.Rock;
import traceflow.fluid.FluidModel;
import traceflow.model.CompositionalModel;
import traceflow.partition.Subdomain;
import traceflow.scheme.FlowScheme;
import traceflow.scheme.Numerics;

/**
 * The base of the compositional schemes: it holds the mixture's state, boundaries, wells and
 * material balance. A subclass computes each component's flux through each face, and flashes the
 * new state.
 */
public abstract class CompositionalScheme extends FlowScheme {
  protected final int n;
  protected final Connections connections;
  protected final MixtureState state;
  protected final WellStreams streams;
  protected final DrivingForces<MixtureBoundaries> forces;

  /** By trace and component: the attempted step's flux out of the first cell, in mol/s. */
  protected final double[] flux;

  private final FluidModel fluid;
  private final List<String> names;
  private final PositivityLimiter limiter;
  private final MaterialBalance balance;
  private final StepError stepError;
  private final WellRateError wellRateError;
  private final FlowReport report;

  /** Collective. */
  protected CompositionalScheme(
      Subdomain domain, CompositionalModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, timers);
    n = model.componentCount();
    names = model.names();
    Rock rock = comm.computeCollectively(() -> new Rock(domain, model));
    connections =
        Connections.of(domain, model, rock, numerics.discretization(), numerics.quadrature());
    LocalDofs dofs = connections.dofs();
    state = solution.add(new MixtureState(connections, model, rock, bdf));
    streams = new WellStreams(dofs, model, state);
    forces =
        new DrivingForces<>(
            connections, model, new MixtureBoundaries(connections, model, state), streams, bdf);
    solution.add(forces.wells);
    flux = new double[n * dofs.traceCount()];
    Inventory moles = state.inventory;
    limiter = new PositivityLimiter(dofs, moles, forces.sources);
    balance =
        solution.add(
            new MaterialBalance(
                dofs,
                model,
                moles,
                forces,
                bdf,
                (cell, i) -> moles.accepted[n * cell + i],
                (cell, i) -> 0));
    fluid = model.fluid();
    double density = greatest(state.accepted::molarDensity);
    double pressure = greatest(state.accepted::pressure);
    List<StepError.Variable> variables =
        IntStream.range(0, n)
            .<StepError.Variable>mapToObj(
                i ->
                    new Moles(
                        "the moles of " + names.get(i),
                        moles,
                        i,
                        Math.min(density, fluid.gasDensity(i, pressure))))
            .toList();
    stepError =
        solution.add(
            new StepError(
                domain,
                variables,
                numerics.time().tolerance(),
                numerics.time().maxError(),
                0,
                false));
    wellRateError = new WellRateError(model, balance, numerics.time());
    report = new MixtureReport(domain, model, state, forces.wells, balance);
    checkFirstStep(numerics);
  }

  /** Over all cells. Collective. */
  private double greatest(IntToDoubleFunction ofCell) {
    double greatest = Double.NEGATIVE_INFINITY;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      greatest = Math.max(greatest, ofCell.applyAsDouble(cell));
    }
    return comm.max(greatest);
  }

  /** The i-th component's amount, on the scale of what would fill a cell at the start. */
  private record Moles(String name, Inventory inventory, int i, double scale)
      implements StepError.Variable {
    @Override
    public double trial(int cell) {
      return inventory.trial[inventory.n * cell + i];
    }

    @Override
    public double extrapolated(int cell) {
      return inventory.extrapolated(inventory.n * cell + i);
    }
  }

  @Override
  protected final void beginStep(Attempt attempt) {
    if (bdf.memory() > 0 && !state.allowsBdf2()) {
      bdf.dropOrder();
    }
    forces.wells.updateProperties();
    forces.moveTo(attempt);
  }

  /**
   * Sets the trial moles from the fluxes, or fails the attempt. Collective.
   *
   * @param allowedShortage how far below zero the fluxes may take a component before they are
   *     limited, as a fraction of the cell's moles
   */
  protected final boolean advanceMoles(Attempt attempt, double allowedShortage) {
    int at = limiter.advance(flux, bdf.implicitStep(), allowedShortage);
    return !comm.any(at >= 0)
        || attempt.fail(
            comm.firstNonEmpty(
                at < 0
                    ? ""
                    : "more %s leaves %s than it holds"
                        .formatted(names.get(at % n), Places.cell(domain, at / n))));
  }

  /** Counts the step's inflows, and estimates its error. Collective. */
  protected final void finishStep(Attempt attempt) {
    balance.advance(flux);
    estimateError(attempt);
    wellRateError.estimate(attempt);
  }

  /** Gives the attempt the time error of the cells. Collective. */
  protected void estimateError(Attempt attempt) {
    stepError.estimate(attempt, bdf.isFirstStep());
  }

  @Override
  public final List<Supplier<String>> stateChecks() {
    IntToDoubleFunction pressure = state.accepted::pressure;
    IntToDoubleFunction negated = cell -> -state.accepted.pressure(cell);
    Supplier<String> range = () -> fluid.rangeWarning(-greatest(negated), greatest(pressure));
    return Stream.concat(super.stateChecks().stream(), Stream.of(range)).toList();
  }

  @Override
  protected final Rock rock() {
    return state.rock;
  }

  @Override
  protected final DrivingForces<?> forces() {
    return forces;
  }

  @Override
  protected final MaterialBalance balance() {
    return balance;
  }

  @Override
  protected final FlowReport report() {
    return report;
  }
}
