package traceflow.scheme.compositional;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Timers;
import traceflow.discretization.CellField;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.discretization.time.StepError;
import traceflow.flow.StepRates;
import traceflow.mesh.CellGeometry;
import traceflow.model.CompositionalModel;
import traceflow.model.Numerics;
import traceflow.model.PorousModel;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.Scheme;

/**
 * The frame of a scheme for compositional flow: the state, its conditions, its step error and what
 * is reported of it.
 */
abstract class CompositionalScheme implements Scheme {
  static final String OUT_OF_RANGE =
      "the fluid leaves the equation of state's range, as when a well at a rate has no pressure as its limit,";

  final Reservoir reservoir;
  final Subdomain domain;
  final Communicator comm;
  final Timers timers;
  final int n;
  final Bdf bdf = new Bdf(1);

  /**
   * By cell and component: the moles in a m3 of the reference pore volume; now, and after the step
   * being tried.
   */
  final double[] moles;

  final double[] nextMoles;

  /** By trace and component: the step's flux out of the first cell. */
  final double[] flux;

  /**
   * By link and phase: the step's flux out of the cell as a rate counts it, and the pressure that
   * drives it.
   */
  final double[] perforationFlux;

  final double[] drawdowns;

  private final double[] lastChange;
  private final PositivityLimiter transfers;
  private final MoleBalance ledger;
  private final StepError stepError;
  private final StepError.Unknown[] unknowns;
  private final StepRates rates = new StepRates(bdf);
  private final Runnable moveConditions;

  /** The greatest molar density at the start. */
  private final double scale;

  /** Collective. */
  CompositionalScheme(
      Subdomain domain, CompositionalModel model, Numerics numerics, Timers timers) {
    this.domain = domain;
    this.timers = timers;
    comm = domain.comm();
    reservoir = new Reservoir(domain, model, numerics.quadrature());
    n = reservoir.n;
    moles = new double[n * domain.cellCount()];
    Arrays.setAll(
        moles,
        k ->
            reservoir.now.concentration(k / n, k % n)
                * reservoir.pores(k / n).factor(reservoir.now.pressure(k / n)));
    nextMoles = moles.clone();
    lastChange = new double[moles.length];
    flux = new double[n * reservoir.dofs.traceCount()];
    perforationFlux = new double[2 * reservoir.wells.linkCount()];
    drawdowns = new double[perforationFlux.length];
    transfers = new PositivityLimiter(reservoir);
    ledger = new MoleBalance(reservoir, moles);
    scale =
        comm.max(
            IntStream.range(0, domain.cellCount())
                .mapToDouble(reservoir.now::molarDensity)
                .max()
                .orElse(0));
    stepError = new StepError(domain, numerics.time().tolerance(), false);
    unknowns = IntStream.range(0, n).mapToObj(this::watch).toArray(StepError.Unknown[]::new);
    moveConditions =
        () -> {
          reservoir.setOutsides(rates.instant());
          reservoir.wells.moveTo(rates);
        };
    // Finds mistakes before any output.
    Attempt first = new Attempt();
    first.begin(0, numerics.time().firstTime(), false, false);
    beginStep(first);
  }

  private StepError.Unknown watch(int i) {
    return new StepError.Unknown() {
      @Override
      public double next(int cell) {
        return nextMoles[cell * n + i];
      }

      @Override
      public double extrapolated(int cell) {
        return moles[cell * n + i] + bdf.ratio() * lastChange[cell * n + i];
      }
    };
  }

  /** Shows the scheme's own state. */
  abstract void visitOwn(StateVisitor visitor);

  /** Makes the scheme's own part of the last attempt current. */
  abstract void acceptOwn();

  /** Starts the next fluid from the present one, under the step's conditions. Collective. */
  final void beginStep(Attempt attempt) {
    timers.enter(Timers.Stage.ASSEMBLY);
    bdf.begin(attempt);
    rates.begin(attempt.startTime, attempt.endTime);
    reservoir.beginStep();
    comm.runCollectively(moveConditions);
  }

  /**
   * Sets the next moles by the fluxes, and tells whether no cell lacks more than a share of its
   * moles. Collective.
   */
  final boolean moves(Attempt attempt, double slack) {
    return passes(
        attempt,
        transfers.move(moles, flux, bdf.step(), slack, nextMoles),
        "more of a component leaves than there is");
  }

  /** Fails the attempt if any rank names a cell, and tells whether none does. Collective. */
  final boolean passes(Attempt attempt, int cell, String problem) {
    if (comm.any(cell >= 0)) {
      attempt.failure =
          comm.firstNonEmpty(
              cell < 0
                  ? ""
                  : problem
                      + " in the cell at "
                      + CellGeometry.describe(new CellGeometry(domain.mesh()).load(cell).center()));
    }
    return !attempt.failed();
  }

  /** Collective. */
  final void judge(Attempt attempt) {
    for (StepError.Unknown unknown : unknowns) {
      attempt.error = Math.max(attempt.error, stepError.of(unknown, scale, bdf.isFirstStep()));
    }
  }

  @Override
  public final void accept() {
    for (int k = 0; k < moles.length; k++) {
      lastChange[k] = nextMoles[k] - moles[k];
      moles[k] = nextMoles[k];
    }
    reservoir.now.copyFrom(reservoir.next);
    reservoir.wells.accept(perforationFlux, 0);
    ledger.advance(flux, bdf.step());
    acceptOwn();
    bdf.accept();
  }

  @Override
  public final void visit(StateVisitor visitor) {
    visitor.cells("moles", n, moles);
    visitor.cells("moles.change", n, lastChange);
    reservoir.now.visit(visitor);
    reservoir.wells.visit(visitor.under("wells."));
    ledger.visit(visitor);
    bdf.visit(visitor);
    visitOwn(visitor);
  }

  @Override
  public final List<CellField> fields() {
    CellFluids now = reservoir.now;
    Stream<CellField> state =
        Stream.of(
            CellField.scalar("pressure", "Pa", now::pressure),
            CellField.scalar("saturation", "1", cell -> now.saturation(cell, 0)),
            CellField.scalar("phases", "1", cell -> now.isTwoPhase(cell) ? 2 : 1),
            CellField.scalar(
                "density",
                "kg/m3",
                cell ->
                    now.saturation(cell, 0) * now.density(cell, 0)
                        + now.saturation(cell, 1) * now.density(cell, 1)),
            CellField.scalar(
                "molar_density",
                "mol/m3",
                cell ->
                    CellFluids.sum(moles, cell * n, n)
                        / reservoir.pores(cell).factor(now.pressure(cell))));
    return Stream.concat(
            state,
            IntStream.range(0, n)
                .mapToObj(
                    i ->
                        CellField.scalar(
                            "fraction_" + reservoir.model.names().get(i),
                            "1",
                            cell -> moles[cell * n + i] / CellFluids.sum(moles, cell * n, n))))
        .toList();
  }

  @Override
  public final int material(int cell) {
    return reservoir.rock.material(cell);
  }

  @Override
  public final List<String> materialNames() {
    return reservoir.model.materials().stream().map(PorousModel.Material::name).toList();
  }

  @Override
  public final List<String> historyColumns() {
    return ledger.columns();
  }

  @Override
  public final void history(double[] row, int offset) {
    ledger.history(moles, row, offset);
  }

  @Override
  public final Map<String, Object> summary() {
    return ledger.summary(moles);
  }

  @Override
  public final String warning() {
    return reservoir.wells.warning();
  }
}
