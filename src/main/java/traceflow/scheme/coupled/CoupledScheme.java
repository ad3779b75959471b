package traceflow.scheme.coupled;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import traceflow.comm.Communicator;
import traceflow.comm.Timers;
import traceflow.hybrid.FaceState;
import traceflow.hybrid.Quadrature;
import traceflow.hybrid.TraceSystem;
import traceflow.linalg.SolveOutcome;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.model.Numerics;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.physics.RockLaw;
import traceflow.scheme.Attempt;
import traceflow.scheme.Bdf;
import traceflow.scheme.CellField;
import traceflow.scheme.Scheme;
import traceflow.scheme.StepError;

/** One linear solve for both phases in each step, with coefficients from an extrapolated state. */
public final class CoupledScheme implements Scheme {
  /** How far a phase's share may fall below zero by rounding. */
  private static final double ROUNDING = 1e-14;

  /** The solves of one step, and those among them that are only for flows that have turned. */
  private static final int MAX_PASSES = 40;

  private static final int MAX_TURNS = 4;

  /**
   * A fixed step cannot shrink, so it is solved again if Se ends farther than this from the guess.
   */
  private static final double LINEAR_RANGE = 0.01;

  /** The model on one rank's subdomain. */
  record Parts(
      Subdomain domain,
      TwoPhaseModel model,
      Medium medium,
      Boundaries boundaries,
      Sources sources,
      Properties properties,
      PhaseState state) {

    static Parts of(Subdomain domain, TwoPhaseModel model, Quadrature quadrature) {
      Medium medium = new Medium(domain, model, quadrature);
      Boundaries boundaries = new Boundaries(domain, model.boundaries());
      Properties properties = new Properties(model, boundaries.outside(boundaries.faces.length));
      PhaseState state = new PhaseState(domain.cellCount());
      CellGeometry geometry = new CellGeometry(domain.mesh());
      for (int cell = 0; cell < domain.cellCount(); cell++) {
        double[] center = geometry.load(cell).center();
        double se = medium.effectiveSaturation(model.initial().saturation(), cell, center, 0);
        properties.place(cell, center);
        properties.setSaturation(cell, medium.retention(cell).law(), se);
        state.shares[2 * cell] = se;
        state.shares[2 * cell + 1] = 1 - se;
        state.pressure[cell] =
            properties.nonwettingPressure(cell, model.initial().pressure(), center, 0);
      }
      Sources sources = new Sources(domain, model.sources());
      return new Parts(domain, model, medium, boundaries, sources, properties, state);
    }
  }

  private final Parts parts;
  private final Subdomain domain;
  private final Communicator comm;
  private final PhaseState state;
  private final TraceSystem system;
  private final Bdf bdf;
  private final Upwinding upwinding;
  private final PhaseEquations equations;
  private final MassBalance balance;
  private final StepError stepError;
  private final Saturation saturation = new Saturation();
  private final Timers timers;
  private final Accuracy accuracy;
  private final boolean sealed;
  private final boolean fixedStep;
  private final Runnable applyConditions = this::applyConditions;

  /** The fluxes of the last accepted step, which a failed attempt must not disturb. */
  private final double[] acceptedFlux;

  private double conditionTime;

  /** Collective. */
  public CoupledScheme(Subdomain domain, TwoPhaseModel model, Numerics numerics, Timers timers) {
    this.domain = domain;
    this.timers = timers;
    comm = domain.comm();
    parts = comm.computeTogether(() -> Parts.of(domain, model, numerics.quadrature()));
    state = parts.state();
    system = new TraceSystem(domain, 2, numerics.solver(), timers);
    FaceState faces = system.faces();
    fixedStep = numerics.time().step().isPresent();
    bdf = new Bdf(numerics.time().order());
    sealed = !comm.any(parts.boundaries().fixPressure());
    upwinding = new Upwinding(parts, faces, numerics.mobility());
    equations = new PhaseEquations(parts, faces, bdf, sealed);
    balance = new MassBalance(parts, faces);
    stepError = new StepError(domain, numerics.time().tolerance());
    accuracy = new Accuracy(domain, parts.medium(), numerics.solver().tolerance());
    acceptedFlux = new double[faces.flux.length];

    double[] pressures = new double[2 * domain.cellCount()];
    double[] capillary = parts.properties().capillaryPressure;
    Arrays.setAll(pressures, k -> state.pressure[k / 2] - (k % 2 == 0 ? capillary[k / 2] : 0));
    system.startFrom(pressures);
    // Finds mistakes before any output.
    moveConditionsTo(numerics.time().firstTime());
  }

  private void moveConditionsTo(double time) {
    conditionTime = time;
    comm.together(applyConditions);
    if (sealed) {
      balance.requireZeroNetInflow(time);
    }
  }

  private void applyConditions() {
    parts.boundaries().apply(conditionTime, parts.medium(), parts.properties(), system.faces());
    parts.sources().advanceTo(conditionTime);
  }

  @Override
  public void attempt(Attempt attempt) {
    timers.enter(Timers.Stage.ASSEMBLY);
    bdf.begin(attempt.step);
    moveConditionsTo(attempt.endTime);
    if (comm.any(memoryLeavesBounds())) {
      bdf.dropOrder();
    }
    double extrapolation = bdf.extrapolation();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      linearize(cell, state.effectiveSaturation(cell) + extrapolation * state.trend(cell));
    }
    accuracy.aimAt(stepError.expected(), attempt.isStored, bdf.implicitStep());
    int violator = -1;
    boolean settled = false;
    for (int pass = 0; pass < MAX_PASSES && !settled; pass++) {
      timers.enter(Timers.Stage.ASSEMBLY);
      boolean blind = bdf.isFirstStep() && pass == 0;
      setPotentials(pass == 0 ? state.pressure : state.nextPressure);
      upwinding.choose(blind);
      accuracy.weigh(system.faces().mobility, system.matrix().weights());
      SolveOutcome outcome =
          system.solve(
              equations, bdf.traceExtrapolation(), accuracy.relative(), accuracy.absolute());
      if (!attempt.count(outcome, system.iterations())) {
        return;
      }
      boolean followed = upwinding.followVelocities(accuracy.turnLimit());
      system.updateFluxes();
      violator = transport();
      boolean moved = fixedStep && linearizeAgain();
      settled = !moved && !blind && (followed || pass >= MAX_TURNS);
    }
    if (comm.any(violator >= 0)) {
      attempt.failure = describeViolation(violator);
    } else if (!settled) {
      attempt.failure = "the saturations do not settle";
    } else {
      attempt.error = stepError.of(saturation, 1, bdf.isFirstStep());
      attempt.stableStep = upwinding.stableStep();
    }
  }

  private boolean memoryLeavesBounds() {
    double memory = bdf.memory();
    for (int k = 0; k < state.shares.length; k++) {
      double taken = -memory * state.lastChange[k];
      if (taken > state.shares[k] && taken > ROUNDING / 1000) {
        return true;
      }
    }
    return false;
  }

  /** Evaluates a cell's rock law at a guess of its next state, taken at most halfway to a bound. */
  private void linearize(int cell, double guess) {
    double se = withinReach(cell, guess);
    parts.properties().setSaturation(cell, parts.medium().retention(cell).law(), se);
  }

  private double withinReach(int cell, double guess) {
    double now = state.effectiveSaturation(cell);
    return guess < now / 2 ? now / 2 : guess > (1 + now) / 2 ? (1 + now) / 2 : guess;
  }

  /** Moves the coefficients to the last result, if that lies far from them. Collective. */
  private boolean linearizeAgain() {
    double farthest = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double result = withinReach(cell, state.nextEffectiveSaturation(cell));
      farthest =
          Math.max(farthest, Math.abs(result - parts.properties().effectiveSaturation[cell]));
    }
    if (!comm.any(farthest > LINEAR_RANGE)) {
      return false;
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      linearize(cell, state.nextEffectiveSaturation(cell));
    }
    return true;
  }

  private void setPotentials(double[] pressures) {
    for (int cell = 0; cell < pressures.length; cell++) {
      parts.properties().setNonwettingPressure(cell, pressures[cell]);
    }
  }

  /** Moves both phases by the face fluxes. Returns a cell that leaves its bounds, or -1. */
  private int transport() {
    Mesh mesh = domain.mesh();
    double[] flux = system.faces().flux;
    double memory = bdf.memory();
    double implicitStep = bdf.implicitStep();
    int violator = -1;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double wetting = parts.sources().rate(cell, 0);
      double nonwetting = parts.sources().rate(cell, 1);
      for (int slot = mesh.firstSlot(cell); slot < mesh.firstSlot(cell + 1); slot++) {
        wetting -= domain.sign(slot) * flux[2 * domain.face(slot)];
        nonwetting -= domain.sign(slot) * flux[2 * domain.face(slot) + 1];
      }
      double perVolume = implicitStep / parts.medium().mobileVolume[cell];
      for (int phase = 0; phase < 2; phase++) {
        int at = 2 * cell + phase;
        state.change[at] =
            memory * state.lastChange[at] + perVolume * (phase == 0 ? wetting : nonwetting);
        if (!(state.shares[at] + state.change[at] >= -ROUNDING)) {
          violator = cell;
        }
      }
      state.nextPressure[cell] = state.pressure[cell] + system.unknowns()[2 * cell + 1];
    }
    return violator;
  }

  private String describeViolation(int cell) {
    int reporter = (int) comm.min(cell >= 0 ? comm.rank() : comm.size());
    String text = "";
    if (cell >= 0) {
      int phase = state.nextEffectiveSaturation(cell) < 0.5 ? 0 : 1;
      text =
          "more of the %s phase leaves the cell at %s than it holds"
              .formatted(
                  TwoPhaseModel.PHASES.get(phase),
                  CellGeometry.describe(new CellGeometry(domain.mesh()).load(cell).center()));
    }
    return comm.broadcast(reporter, text);
  }

  /** The effective saturation, which may jump where the material changes. */
  private final class Saturation implements StepError.Unknown {
    @Override
    public double next(int cell) {
      return state.nextEffectiveSaturation(cell);
    }

    @Override
    public double extrapolated(int cell) {
      return state.effectiveSaturation(cell) + bdf.ratio() * state.trend(cell);
    }

    @Override
    public boolean isSmooth(int first, int second) {
      return material(first) == material(second);
    }
  }

  @Override
  public void accept() {
    state.accept();
    system.accept();
    System.arraycopy(system.faces().flux, 0, acceptedFlux, 0, acceptedFlux.length);
    balance.advance(bdf);
    bdf.accept();
  }

  @Override
  public void visit(StateVisitor visitor) {
    state.visit(visitor);
    system.visit(visitor);
    visitor.faces("fluxes", 2, acceptedFlux);
    balance.visit(visitor);
    bdf.visit(visitor);
    stepError.visit(visitor);
  }

  @Override
  public TraceSystem system() {
    return system;
  }

  @Override
  public List<CellField> fields() {
    Medium medium = parts.medium();
    RockLaw.Values values = new RockLaw.Values();
    IntToDoubleFunction capillary =
        cell -> {
          medium.retention(cell).law().evaluate(state.effectiveSaturation(cell), values);
          return values.capillaryPressure;
        };
    return List.of(
        CellField.scalar(
            "saturation",
            "1",
            cell -> medium.retention(cell).saturation(state.effectiveSaturation(cell))),
        CellField.scalar("capillary_pressure", "Pa", capillary),
        CellField.scalar(
            "wetting_pressure", "Pa", cell -> state.pressure[cell] - capillary.applyAsDouble(cell)),
        CellField.scalar("nonwetting_pressure", "Pa", cell -> state.pressure[cell]),
        CellField.flux("wetting_velocity", "m/s", domain, acceptedFlux, 0, 2),
        CellField.flux("nonwetting_velocity", "m/s", domain, acceptedFlux, 1, 2));
  }

  @Override
  public int material(int cell) {
    return parts.medium().material(cell);
  }

  @Override
  public List<String> materialNames() {
    return parts.model().materials().stream().map(TwoPhaseModel.Material::name).toList();
  }

  @Override
  public List<String> historyColumns() {
    return balance.columns();
  }

  @Override
  public void history(double[] row, int offset) {
    balance.history(row, offset);
  }

  @Override
  public Map<String, Double> summary() {
    return Map.of("mass_error", balance.error());
  }
}
