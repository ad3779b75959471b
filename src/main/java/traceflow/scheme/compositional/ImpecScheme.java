package traceflow.scheme.compositional;

import java.util.OptionalDouble;
import traceflow.comm.Timers;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.dg.DgTransport;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.time.Attempt;
import traceflow.model.CompositionalModel;
import traceflow.model.Numerics;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.TraceScheme;
import traceflow.well.Wells;

/**
 * In each step the pressure is implicit, the components then move explicitly, and a flash at that
 * pressure ends it.
 */
public final class ImpecScheme extends CompositionalScheme implements TraceScheme {
  private static final int MAX_PASSES = 20;

  /**
   * The share of a cell's moles that it may lack through rounding, or a trace's own Courant number.
   */
  private static final double ROUNDING = 1e-12;

  /** The error in any cell's volume that steps aim at; the next step removes half of it. */
  private static final double VOLUME_ERROR = 0.05;

  private static final double MENDED = 0.5;

  /** A pure substance whose volume errs by more has been taken for the other phase. */
  private static final double OTHER_PHASE = 0.3;

  /**
   * A solve reduces its residual by this much at least, and to this mean share of a cell's moles.
   */
  private static final double REDUCTION = 0.01;

  private static final double RESIDUAL = 1e-6;

  private final PhaseFluxes phases;
  private final VolumeBalance balance;
  private final DgTransport transport;
  private final CellFlashes flashes;
  private final double[] concentrations;
  private final double courant;
  private final OptionalDouble tolerance;

  /** Collective. */
  public ImpecScheme(Subdomain domain, CompositionalModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, timers);
    concentrations = new double[n];
    flashes = new CellFlashes(reservoir, this::flash);
    phases = new PhaseFluxes(reservoir);
    balance =
        new VolumeBalance(
            reservoir, phases, new TraceSystem(reservoir.dofs, 1, numerics.solver(), timers));
    transport = new DgTransport(domain, n, 2, reservoir.poreVolumes, numerics.transport());
    transport.start(moles);
    courant = numerics.transport().courant;
    tolerance = numerics.solver().tolerance();
  }

  @Override
  public void attempt(Attempt attempt) {
    beginStep(attempt);
    if (!findFluxes(attempt)) {
      return;
    }
    attempt.maxStableStep = courant / comm.max(greatestRate());
    transport.attempt(phases, moles, attempt.step);
    System.arraycopy(transport.flux(), 0, flux, 0, transport.flux().length);
    if (moves(attempt, ROUNDING) && passes(attempt, flashCells(), OUT_OF_RANGE)) {
      double worst = 0;
      for (int cell = 0; cell < domain.cellCount(); cell++) {
        worst = Math.max(worst, Math.abs(balance.excess(cell, nextMoles)));
      }
      attempt.error = comm.max(worst) / VOLUME_ERROR;
      judge(attempt);
    }
  }

  /**
   * After a change of the conditions the directions of flow are not known, so the step is solved
   * twice.
   */
  private boolean findFluxes(Attempt attempt) {
    TraceSystem system = balance.system;
    double absolute =
        tolerance.isPresent()
            ? Double.POSITIVE_INFINITY
            : RESIDUAL * Math.sqrt((double) domain.mesh().outline().cellCount()) / attempt.step;
    for (int pass = 0; pass < MAX_PASSES; pass++) {
      timers.enter(Timers.Stage.ASSEMBLY);
      // A shorter step must not ask for stronger fluxes.
      balance.prepare(moles, attempt.step, MENDED * Math.min(1, bdf.ratio()));
      if (!attempt.count(
          system.solve(balance, 0, tolerance.orElse(REDUCTION), absolute), system.iterations())) {
        return false;
      }
      if (takeLinks() && (pass > 0 || !(bdf.isFirstStep() || attempt.followsChange))) {
        for (int face = 0; face < domain.ownedFaceCount(); face++) {
          if (phases.beyond(face) >= 0) {
            phases.split(face, system.faces().velocity[face]);
          }
        }
        phases.share(flux);
        return true;
      }
    }
    attempt.failure = "the wells do not settle";
    return false;
  }

  /** Tells whether the wells let the solve stand. */
  private boolean takeLinks() {
    Wells wells = reservoir.wells;
    for (int at = 0; at < perforationFlux.length; at++) {
      int perforation = at / 2;
      drawdowns[at] = balance.drive(perforation);
      perforationFlux[at] =
          balance.linkMobility(perforation, at % 2)
              * wells.index(perforation)
              * drawdowns[at]
              / CompositionalModel.STANDARD;
    }
    wells.trim(perforationFlux, 0);
    for (int perforation = 0; perforation < wells.linkCount(); perforation++) {
      for (int i = 0; i < n && reservoir.dofs.perforations().cells()[perforation] >= 0; i++) {
        flux[reservoir.dofs.traceOf(perforation) * n + i] =
            CompositionalModel.STANDARD
                * (perforationFlux[2 * perforation] * reservoir.linkFraction(perforation, 0, i)
                    + perforationFlux[2 * perforation + 1]
                        * reservoir.linkFraction(perforation, 1, i));
      }
    }
    return wells.follow(balance.system.wells(), drawdowns);
  }

  /**
   * The Courant number of a step of 1 s, by the share of a phase that leaves a cell or by the waves
   * of its saturation.
   */
  private double greatestRate() {
    CellFluids fluid = reservoir.next;
    LocalDofs dofs = reservoir.dofs;
    double greatest = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double denser = 0;
      double lighter = 0;
      double fall = 0;
      for (int port = dofs.first(cell); port < dofs.first(cell + 1); port++) {
        int perforation = dofs.perforationOf(dofs.trace(port));
        double[] source = perforation >= 0 ? perforationFlux : phases.velocities();
        int at = 2 * (perforation >= 0 ? perforation : dofs.trace(port));
        double factor = perforation >= 0 ? CompositionalModel.STANDARD : dofs.sign(port);
        denser += Math.max(0, factor * source[at]) / fluid.molarDensity(cell, 0);
        lighter += Math.max(0, factor * source[at + 1]) / fluid.molarDensity(cell, 1);
        fall += Math.max(0, reservoir.transmissibilities.gravityFlux(port));
      }
      double rate = denser + lighter;
      if (fluid.isTwoPhase(cell)) {
        double a = fluid.mobility(cell, 0);
        double b = fluid.mobility(cell, 1);
        double byDenser = fluid.mobilityDerivative(cell, 0) * b / ((a + b) * (a + b));
        double byLighter = -fluid.mobilityDerivative(cell, 1) * a / ((a + b) * (a + b));
        double waves =
            rate * (byDenser + byLighter)
                + fall
                    * (fluid.density(cell, 0) - fluid.density(cell, 1))
                    * (byDenser * b + byLighter * a);
        rate =
            Math.max(
                waves,
                Math.max(denser / fluid.saturation(cell, 0), lighter / fluid.saturation(cell, 1)));
      }
      greatest = Math.max(greatest, rate / reservoir.poreVolumes[cell]);
    }
    return greatest;
  }

  /** Returns a cell where that fails, or -1. Collective. */
  private int flashCells() {
    System.arraycopy(nextMoles, 0, flashes.amounts, 0, nextMoles.length);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      flashes.pressures[cell] = reservoir.now.pressure(cell) + balance.system.unknowns()[cell];
    }
    flashes.run();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (reservoir.next.isNearlyPure(nextMoles, cell * n)) {
        flashPure(cell);
      }
    }
    return flashes.failed();
  }

  private void flash(int cell) {
    reservoir.next.setAtPressure(cell, flashes.pressures[cell], flashes.amounts, cell * n);
  }

  /**
   * A pressure cannot tell how much of a pure substance has condensed, so there the volume does.
   */
  private void flashPure(int cell) {
    CellFluids fluid = reservoir.next;
    double excess =
        fluid.hasConverged(cell)
            ? Math.abs(balance.excess(cell, nextMoles))
            : Double.POSITIVE_INFINITY;
    if (excess < VOLUME_ERROR && !reservoir.now.isTwoPhase(cell)) {
      return;
    }
    for (int i = 0; i < n; i++) {
      concentrations[i] =
          nextMoles[cell * n + i] / reservoir.pores(cell).factor(flashes.pressures[cell]);
    }
    if (!fluid.setAtVolume(cell, concentrations, 0)
        || !(fluid.isTwoPhase(cell) || excess > OTHER_PHASE)) {
      flash(cell);
    }
  }

  @Override
  void acceptOwn() {
    balance.system.accept();
    transport.accept();
  }

  @Override
  void visitOwn(StateVisitor visitor) {
    balance.system.visit(visitor);
    transport.visit(visitor);
  }

  @Override
  public TraceSystem system() {
    return balance.system;
  }
}
