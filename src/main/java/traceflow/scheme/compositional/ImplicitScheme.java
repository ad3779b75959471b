package traceflow.scheme.compositional;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Ghosts;
import traceflow.comm.Halo;
import traceflow.comm.Reduction;
import traceflow.comm.Timers;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SolveOutcome;
import traceflow.model.CompositionalModel;
import traceflow.model.Numerics;
import traceflow.partition.CellGraph;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.physics.Compressibility;
import traceflow.scheme.Attempt;

/**
 * Backward Euler steps by Newton's method, for the concentrations and the traces. The state that is
 * shown is the last iterate, which is never negative. What it misses of the conserved moles is
 * carried into the next step, and is next to nothing where a step is stored.
 */
public final class ImplicitScheme extends CompositionalScheme {
  private static final int MAX_ITERATIONS = 20;

  /** A step that needs more iterations than this is followed by a shorter one. */
  private static final int EASY_ITERATIONS = 8;

  private static final int MAX_HALVINGS = 3;

  /**
   * The share of a cell's moles that a residual may move in a step; and that of a component's, in
   * all cells of a stored step.
   */
  private static final double RESIDUAL = 1e-5;

  private static final double STORED_ERROR = 1e-11;
  private static final double REDUCTION = 1e-3;

  /**
   * The most that an iteration may change a mole fraction, and the share of a concentration that it
   * must leave.
   */
  private static final double REACH = 0.2;

  private static final double LEAST_LEFT = 0.01;

  /**
   * The density at the predicted pressure replaces the linear one if it is within this share of it.
   */
  private static final double CURVED = 0.2;

  private final Balances balances;
  private final WellBalances wellBalances;
  private final CellGraph graph;
  private final LinearSolver solver;
  private final Halo traceHalo;
  private final Halo fluxHalo;
  private final Halo correctionHalo;
  private final double tolerance;

  /** The conserved moles, now and after the step being tried. */
  private final double[] owed;

  private final double[] nextOwed;
  private final double[] acceptedTraces;

  /**
   * The iterate, and the one that its correction started from, with its cells' pressures and their
   * predicted changes.
   */
  private final double[] concentrations;

  private final double[] start;
  private final double[] startTraces;
  private final double[] startWells;
  private final double[] pressures;

  /** Minus Newton's step, with its ghosts. */
  private final double[] correction;

  /** By component: the moles that the iterate misses, and those in place. */
  private final double[] sums;

  private double largestResidual;

  /** Collective. */
  public ImplicitScheme(
      Subdomain domain, CompositionalModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, timers);
    balances = new Balances(reservoir);
    wellBalances = new WellBalances(reservoir, balances);
    graph = balances.unknowns.graph;
    solver = numerics.solver().withIlu0().solverFor(balances.matrix);
    tolerance = numerics.solver().tolerance().orElse(RESIDUAL);
    traceHalo = domain.faces().halo(1);
    fluxHalo = domain.faces().halo(n);
    Ghosts layout = balances.unknowns.layout;
    correctionHalo = layout.halo(1);
    correction = new double[layout.ownedCount() + layout.ghostCount()];
    owed = moles.clone();
    nextOwed = moles.clone();
    concentrations = new double[moles.length];
    start = new double[moles.length];
    pressures = new double[2 * domain.cellCount()];
    startTraces = new double[domain.faceCount()];
    startWells = new double[model.wells().size()];
    acceptedTraces =
        IntStream.range(0, domain.ownedFaceCount())
            .mapToDouble(
                face ->
                    (reservoir.now.pressure(domain.firstCell(face))
                            + reservoir.now.pressure(domain.lastCell(face)))
                        / 2)
            .toArray();
    sums = new double[2 * n];
  }

  @Override
  public void attempt(Attempt attempt) {
    beginStep(attempt);
    begin();
    double norm = evaluate(attempt);
    for (int iteration = 0; iteration < MAX_ITERATIONS && !attempt.failed(); iteration++) {
      if (!reservoir.wells.follow(wellBalances.hubs, linkDrives)) {
        reservoir.wells.impose(wellBalances.hubs);
        norm = evaluate(attempt);
      } else if (iteration > 0 && hasConverged(attempt)) {
        judge(attempt);
        attempt.stableStep =
            iteration > EASY_ITERATIONS ? 0.8 * attempt.step : Double.POSITIVE_INFINITY;
        return;
      }
      norm = attempt.failed() || !solve(attempt, norm) ? norm : search(attempt, norm);
    }
    attempt.failure = attempt.failed() ? attempt.failure : "Newton's method does not converge";
  }

  private void begin() {
    for (int k = 0; k < concentrations.length; k++) {
      concentrations[k] = reservoir.now.concentration(k / n, k % n);
    }
    System.arraycopy(acceptedTraces, 0, balances.traces, 0, acceptedTraces.length);
    for (int k = 0; k < reservoir.openings.length; k++) {
      balances.traces[reservoir.openings[k]] = reservoir.next.pressure(reservoir.outside(k));
      balances.properties.setValues(graph.ownCellCount() + k, reservoir.outside(k));
    }
    traceHalo.update(balances.traces);
    reservoir.wells.impose(wellBalances.hubs);
    float[] weights = balances.matrix.weights();
    double least = Double.POSITIVE_INFINITY;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      least = Math.min(least, capacity(cell));
    }
    Arrays.fill(weights, (float) (1 / comm.min(least)));
    for (int face = 0; face < acceptedTraces.length; face++) {
      weights[face] =
          (float) (1 / Math.min(capacity(domain.firstCell(face)), capacity(domain.lastCell(face))));
    }
    for (int node = 0; node < graph.ownCellCount(); node++) {
      Arrays.fill(
          weights,
          balances.unknowns.ofNodes[node],
          balances.unknowns.ofNodes[node] + n,
          (float) (1 / capacity(graph.cell(node))));
    }
  }

  /** The flux that would empty a cell in the step. */
  private double capacity(int cell) {
    return reservoir.poreVolumes[cell] * reservoir.now.molarDensity(cell) / bdf.step();
  }

  /** Flashes the iterate and assembles its equations. Returns the residual's norm. Collective. */
  private double evaluate(Attempt attempt) {
    timers.enter(Timers.Stage.UPDATE);
    int failed = -1;
    for (int cell = 0; cell < domain.cellCount() && failed < 0; cell++) {
      if (!reservoir.next.setAtVolume(cell, concentrations, cell * n)) {
        failed = cell;
      } else if (domain.owns(cell)) {
        balances.properties.setValues(graph.node(cell), cell);
        balances.properties.setSlopes(graph.node(cell), cell);
      }
    }
    if (!passes(attempt, failed, "the flash fails")) {
      return Double.POSITIVE_INFINITY;
    }
    timers.enter(Timers.Stage.ASSEMBLY);
    balances.properties.share();
    reservoir.wells.look();
    balances.assemble(flux);
    wellBalances.assemble(flux, linkFlux, linkDrives);
    addStorage();
    double squares = 0;
    double largest = 0;
    for (int row = 0; row < balances.residual.length; row++) {
      double entry = balances.matrix.weights()[row] * balances.residual[row];
      squares += entry * entry;
      largest = Math.max(largest, Math.abs(entry));
    }
    largestResidual = comm.max(largest);
    return Math.sqrt(comm.sum(squares));
  }

  private void addStorage() {
    double[] a = balances.matrix.values();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      Compressibility pores = reservoir.pores(cell);
      double factor = pores.factor(reservoir.next.pressure(cell));
      double perStep = reservoir.poreVolumes[cell] / bdf.step();
      int row = balances.unknowns.ofNodes[graph.node(cell)];
      for (int i = 0; i < n; i++) {
        nextMoles[cell * n + i] = factor * concentrations[cell * n + i];
        if (domain.owns(cell)) {
          balances.residual[row + i] += perStep * (nextMoles[cell * n + i] - owed[cell * n + i]);
          for (int j = 0, at = balances.matrix.offset(row + i, row); j < n; j++) {
            a[at + j] +=
                perStep
                    * ((i == j ? factor : 0)
                        + concentrations[cell * n + i]
                            * pores.coefficient()
                            * reservoir.next.pressureSlope(cell, j));
          }
        }
      }
    }
  }

  /** Also moves the conserved moles. Collective. */
  private boolean hasConverged(Attempt attempt) {
    if (!(largestResidual <= tolerance)) {
      return false;
    }
    fluxHalo.update(flux);
    move(owed, nextOwed);
    Arrays.fill(sums, 0);
    for (int at = 0; at < nextOwed.length && attempt.isStored; at++) {
      double volume = domain.owns(at / n) ? reservoir.poreVolumes[at / n] : 0;
      sums[at % n] += volume * (nextOwed[at] - nextMoles[at]);
      sums[n + at % n] += volume * nextMoles[at];
    }
    comm.allReduce(sums, sums.length, Reduction.SUM);
    boolean conserves = true;
    for (int i = 0; i < n; i++) {
      conserves &=
          Math.abs(sums[i]) <= STORED_ERROR * sums[n + i] + 1e-20 * Equilibria.sum(sums, n, n);
    }
    return conserves;
  }

  private boolean solve(Attempt attempt, double norm) {
    timers.enter(Timers.Stage.PRECONDITIONER);
    boolean isRegular = solver.update();
    timers.enter(Timers.Stage.SOLVE);
    SolveOutcome outcome =
        isRegular
            ? solver.solve(balances.residual, correction, REDUCTION * norm)
            : SolveOutcome.SINGULAR;
    correctionHalo.update(correction);
    return attempt.count(outcome, solver.iterations());
  }

  /**
   * Halves the correction until the residual falls; at a kink it may not, and the shortest then
   * stands. Returns the new norm.
   */
  private double search(Attempt attempt, double before) {
    System.arraycopy(concentrations, 0, start, 0, start.length);
    System.arraycopy(balances.traces, 0, startTraces, 0, startTraces.length);
    System.arraycopy(wellBalances.hubs.values, 0, startWells, 0, startWells.length);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double change = 0;
      for (int j = 0; j < n; j++) {
        change -=
            reservoir.next.pressureSlope(cell, j)
                * correction[balances.unknowns.ofNodes[graph.node(cell)] + j];
      }
      // A pure substance in two phases has no pressure of its own to follow.
      pressures[2 * cell] =
          reservoir.next.modulus(cell) > 1e-6 * reservoir.next.pressure(cell)
              ? reservoir.next.pressure(cell)
              : Double.NaN;
      pressures[2 * cell + 1] = change;
    }
    double norm = before;
    for (int halvings = 0; halvings <= MAX_HALVINGS && !(norm < before); halvings++) {
      attempt.failure = "";
      correct(Math.scalb(1.0, -halvings));
      norm = evaluate(attempt);
    }
    return norm;
  }

  private void correct(double share) {
    timers.enter(Timers.Stage.UPDATE);
    Unknowns unknowns = balances.unknowns;
    for (int face = 0; face < startTraces.length; face++) {
      balances.traces[face] = startTraces[face] - share * correction[unknowns.ofFaces[face]];
    }
    for (int well = 0; well < startWells.length; well++) {
      wellBalances.hubs.values[well] = startWells[well] - share * correction[unknowns.ofWell(well)];
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      correct(cell, unknowns.ofNodes[graph.node(cell)], share);
    }
  }

  /**
   * A liquid's pressure answers the second-order error of a change in composition with megapascals.
   * So the fractions and the pressure move linearly, and the density follows them.
   */
  private void correct(int cell, int column, double share) {
    double total = Equilibria.sum(start, cell * n, n);
    double totalChange = -share * Equilibria.sum(correction, column, n);
    double largest = 0;
    for (int i = 0; i < n; i++) {
      largest =
          Math.max(
              largest,
              Math.abs(share * correction[column + i] + start[cell * n + i] / total * totalChange)
                  / total);
    }
    double taken = share * Math.min(1, REACH / largest);
    for (int i = 0, at = cell * n; i < n; i++, at++) {
      concentrations[at] =
          Math.max(LEAST_LEFT * start[at], start[at] - taken * correction[column + i]);
    }
    if (Math.max(largest, Math.abs(totalChange / total)) > 1e-7) {
      double factor =
          reservoir.next.molarDensityAt(
                  cell,
                  pressures[2 * cell] + share * pressures[2 * cell + 1],
                  concentrations,
                  cell * n)
              / Equilibria.sum(concentrations, cell * n, n);
      for (int i = 0;
          i < n && Math.abs(factor - 1) < (n > 1 ? Double.POSITIVE_INFINITY : CURVED);
          i++) {
        concentrations[cell * n + i] *= factor;
      }
    }
  }

  @Override
  void acceptOwn() {
    System.arraycopy(nextOwed, 0, owed, 0, owed.length);
    System.arraycopy(balances.traces, 0, acceptedTraces, 0, acceptedTraces.length);
  }

  @Override
  void visitOwn(StateVisitor visitor) {
    visitor.cells("moles.owed", n, owed);
    visitor.faces("traces", 1, acceptedTraces);
  }

  @Override
  public String preconditioner() {
    return solver.preconditioner();
  }
}
