package traceflow.scheme.sequential;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.comm.Timers;
import traceflow.comm.halo.Halo;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.time.Attempt;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.linalg.SolveOutcome;
import traceflow.model.Numerics;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.twophase.PhaseProperties;
import traceflow.scheme.twophase.SolverTolerances;
import traceflow.scheme.twophase.TwoPhaseScheme;

/** Backward Euler steps of any length, each solved by turns for the pressure and the saturation. */
public final class SequentialScheme extends TwoPhaseScheme {
  private static final int MAX_ROUNDS = 30;

  /** The rounds in which capillary barriers may still open or close. */
  private static final int BARRIER_ROUNDS = 3;

  /** A step that needs more rounds than this is not followed by a longer one. */
  private static final int EASY_ROUNDS = 6;

  /**
   * A step has settled when a round changes the saturations by this share of the step's own change,
   * and the pressure's total fluxes lie within this share of those that the transport took. With
   * more, the rate of a phase that is nearly swept out zigzags over long steps.
   */
  private static final double SETTLED = 0.02;

  /** The transport's residual in any cell, as a share of the step's error; and the least. */
  private static final double TRANSPORT_SHARE = 0.05;

  private static final double LEAST_RESIDUAL = 1e-11;

  /** A mean change of the saturation in a round that never matters. */
  private static final double AT_REST = 1e-9;

  /** The first solve starts far from the pressure, which must be right however little flows. */
  private static final double FIRST_REDUCTION = 1e-8;

  /** A change of pressure, in Pa, that no rock holds. */
  private static final double UNBOUNDED = 1e13;

  private final PhaseProperties properties;
  private final CapillaryGravityFlux leads;
  private final PressureEquation pressure;
  private final TotalFluxes drives;
  private final AitkenRelaxation relaxation;
  private final TransportEquations balances;
  private final ImplicitTransport transport;
  private final double transportLimit;
  private final double[] flux;
  private final double[] perforationFlux;
  private final Halo halo;

  /** Volumes: the change in the last round, that in the whole step, and the mobile pores. */
  private final double[] sums = new double[3];

  /** Collective. */
  public SequentialScheme(Subdomain domain, TwoPhaseModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, 1, timers);
    properties = parts.properties();
    leads = new CapillaryGravityFlux(parts, numerics.solver(), timers);
    pressure =
        new PressureEquation(
            parts, leads, new TraceSystem(parts.ports(), 1, numerics.solver(), timers));
    accuracy.weigh(pressure.system.matrix().weights());
    drives = new TotalFluxes(parts.ports());
    relaxation = new AitkenRelaxation(parts.ports(), drives);
    balances = new TransportEquations(parts, drives);
    transport = new ImplicitTransport(balances, numerics.solver());
    transportLimit = numerics.solver().tolerance().orElse(1);
    flux = new double[2 * parts.ports().traceCount()];
    perforationFlux = new double[2 * parts.wells().linkCount()];
    halo = domain.faces().halo(2);
  }

  @Override
  public void attempt(Attempt attempt) {
    timers.enter(Timers.Stage.ASSEMBLY);
    beginStep(attempt);
    guess();
    boolean settled = false;
    boolean isFresh = true;
    int transports = 0;
    for (int round = 0; round < MAX_ROUNDS; round++) {
      if (bdf.isFirstStep()) {
        // No earlier step shows what error to expect, so this one's own change does.
        accuracy.expect(round == 0 ? SolverTolerances.QUIET : SETTLED * sums[1] / sums[2]);
      }
      // Once the saturations have settled, further rounds only make the phases fill the pores.
      accuracy.aimAt(mustFill(attempt) && settled);
      if (!((settled || takeMobilities(attempt, round)) && solvePressure(attempt))) {
        return;
      }
      boolean wellsStand = pressure.deliver(drives);
      boolean onlyFills = settled && wellsStand;
      double miss =
          onlyFills ? relaxation.repeat() : isFresh ? relaxation.start() : relaxation.advance();
      balances.begin(attempt.step);
      if (!onlyFills) {
        transports++;
        if (!transport.solve(
            Math.max(
                LEAST_RESIDUAL,
                Math.min(transportLimit, TRANSPORT_SHARE * accuracy.stepError())))) {
          attempt.failure = "the transport does not converge";
          return;
        }
        boolean blind = round == 0 && (bdf.isFirstStep() || attempt.followsChange);
        settled = takeSaturations(miss) && wellsStand && !blind;
        // Fluxes under another control are no start, and where no mobility has changed nothing
        // overshoots.
        isFresh = parts.wells().haveSwitched() || sums[0] <= AT_REST * sums[2];
      }
      findFluxes();
      movePhases();
      pressure.compareWith(flux, drives);
      accuracy.aimAt(mustFill(attempt));
      settled &= !onlyFills || keepsBounds();
      if (settled && accuracy.affords(state)) {
        judge(attempt);
        attempt.maxStableStep = transports > EASY_ROUNDS ? attempt.step : Double.POSITIVE_INFINITY;
        return;
      }
    }
    attempt.failure = "the pressure and the saturations do not settle";
  }

  /** Half the last step's trend is a better start than none, and than all of it with its noise. */
  private void guess() {
    double reach = Math.min(1, bdf.ratio()) / 2;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      properties.setSaturation(
          cell,
          cell,
          state.withinReach(cell, state.effectiveSaturation(cell) + reach * state.trend(cell)));
      properties.pressure[cell] = state.pressure[cell];
    }
  }

  private boolean takeMobilities(Attempt attempt, int round) {
    timers.enter(Timers.Stage.ASSEMBLY);
    SolveOutcome outcome = leads.update(pressure.system.faces().velocity, round < BARRIER_ROUNDS);
    attempt.failure = outcome == SolveOutcome.CONVERGED ? "" : outcome.description();
    pressure.chooseMobilities();
    return !attempt.failed();
  }

  private boolean solvePressure(Attempt attempt) {
    parts.wells().look();
    pressure.prepare(checkSealed(attempt), attempt.step);
    TraceSystem system = pressure.system;
    double relative =
        Math.min(
            accuracy.relative(), bdf.isFirstStep() && attempt.solves == 0 ? FIRST_REDUCTION : 1);
    if (!attempt.count(
        system.solve(pressure, 0, relative, accuracy.absolute()), system.iterations())) {
      return false;
    }
    refuseSealedPart(system.unknowns(), attempt);
    system.accept();
    boolean possible = true;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      properties.pressure[cell] += system.unknowns()[cell];
      state.nextPressure[cell] = properties.pressure[cell];
      possible &= parts.medium().isPhysical(cell, properties.pressure[cell]);
    }
    attempt.failure =
        comm.any(!possible)
            ? "the pressure falls so low that a density or the porosity vanishes"
            : "";
    return !attempt.failed();
  }

  /**
   * Inactive cells can seal a part off, where only the pressure's anchor then takes the inflow.
   * Collective.
   */
  private void refuseSealedPart(double[] changes, Attempt attempt) {
    int found = -1;
    for (int cell = 0; cell < changes.length && !parts.medium().isCompressible(); cell++) {
      found = Math.abs(changes[cell]) > UNBOUNDED ? cell : found;
    }
    if (comm.any(found >= 0)) {
      throw new BadInputException(
              ("at t = %s s the pressure at %s has no bound: fluid is forced into or out of a sealed part of the mesh, and the fluids are incompressible;"
                      + " join that part to the rest, or give the fluids a compressibility")
                  .formatted(
                      Numbers.brief(attempt.endTime),
                      comm.firstNonEmpty(found >= 0 ? placeOf(found) : "")))
          .onAllRanks();
    }
  }

  /**
   * * Moves the properties to the transport's result, and tells whether they were near it.
   * Collective.
   */
  private boolean takeSaturations(double fluxMiss) {
    Arrays.fill(sums, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double next = balances.saturations[balances.graph.node(cell)];
      double volume = domain.owns(cell) ? parts.medium().mobileVolume[cell] : 0;
      sums[0] += volume * Math.abs(next - properties.effectiveSaturation[cell]);
      sums[1] += volume * Math.abs(next - state.effectiveSaturation(cell));
      sums[2] += volume;
      if (next != properties.effectiveSaturation[cell]) {
        properties.setSaturation(cell, cell, next);
      }
    }
    comm.allReduce(sums, sums.length, Reduction.SUM);
    return sums[0] <= SETTLED * sums[1] + AT_REST * sums[2] && fluxMiss <= SETTLED;
  }

  private void findFluxes() {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (!parts.ports().isNoFlow(face)) {
        balances.flux(face, balances.graph.nodeOn(face, 1), flux);
      }
    }
    halo.update(flux);
    int offset = 2 * domain.faceCount();
    for (int perforation = 0; perforation < perforationFlux.length / 2; perforation++) {
      int cell = parts.ports().perforations().cells()[perforation];
      Arrays.fill(flux, offset + 2 * perforation, offset + 2 * perforation + 2, 0);
      if (cell >= 0 && domain.owns(cell)) {
        balances.flux(parts.ports().traceOf(perforation), balances.graph.node(cell), flux);
      }
    }
    if (perforationFlux.length > 0) {
      System.arraycopy(flux, offset, perforationFlux, 0, perforationFlux.length);
      comm.allReduce(perforationFlux, perforationFlux.length, Reduction.SUM);
      System.arraycopy(perforationFlux, 0, flux, offset, perforationFlux.length);
    }
  }

  @Override
  protected double[] flux() {
    return flux;
  }

  @Override
  protected void acceptOwn() {}

  @Override
  protected void visitOwn(StateVisitor visitor) {
    pressure.visit(visitor);
  }

  @Override
  public TraceSystem system() {
    return pressure.system;
  }
}
