package traceflow.scheme.sequential;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.flow.DrivingForces;
import traceflow.flow.Sources;
import traceflow.flow.flux.TotalFluxSplit;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.CellGraph;
import traceflow.physics.RockLaw;

/**
 * The transport equations, one for each of a rank's own cells. The fluxes at a saturation s leave
 * the phases the fillings w and n of the mobile pores, and s must be their ratio:
 *
 * <pre>
 * R(s) = s (w + n) - w = 0
 * </pre>
 *
 * So neither phase turns negative, even where the total flux misses the cell's volume.
 */
final class TransportEquations {
  /** A node's entries: both lambdas, their slopes, p_c, its slope, and both compressions. */
  private static final int SLOPES = 2;

  private static final int CAPILLARY = 4;
  private static final int COMPRESSIONS = 6;
  private static final int WIDTH = 8;

  /** How far a filling may fall below 0 by rounding. */
  private static final double ROUNDING = 1e-15;

  final CellGraph graph;
  final LocalDofs dofs;

  /** By node: the effective saturation. */
  final double[] saturations;

  /** By dof of an own cell: the node beyond it. A well's is the last, which holds nothing. */
  final int[] neighbors;

  /**
   * The results of {@link #evaluate}: R, its slope, and whether a phase leaves that has run out.
   */
  double residual;

  double slope;
  boolean isOverdrawn;

  private final PoreStorage storage;
  private final double[] amounts;
  private final PhaseProperties properties;
  private final PhaseBoundaries boundaries;
  private final Sources sources;
  private final TotalFluxes totals;
  private final double[] nodes;

  /**
   * By own cell and phase: the filling without any flux, and what an outflow of 1 m3/s takes from
   * it.
   */
  private final double[] held;

  private final double[] costs;
  private final double wettingFluidity;
  private final double nonwettingFluidity;
  private final Halo fluxHalo;
  private final Halo nodeHalo;
  private final Halo saturationHalo;
  private final TotalFluxSplit split = new TotalFluxSplit();
  private final RockLaw.Values values = new RockLaw.Values();

  /** Of the last split. */
  private double total;

  private double lead;

  /** Collective. */
  TransportEquations(
      LocalDofs dofs,
      TwoPhaseModel model,
      PhaseState state,
      PhaseProperties properties,
      DrivingForces<PhaseBoundaries> forces,
      TotalFluxes totals) {
    this.dofs = dofs;
    this.properties = properties;
    storage = state.storage;
    amounts = state.inventory.accepted;
    boundaries = forces.boundaries;
    sources = forces.sources;
    this.totals = totals;

    graph = new CellGraph(dofs.domain(), boundaries.faces);
    saturations = new double[graph.nodeCount()];
    nodes = new double[WIDTH * (graph.nodeCount() + 1)];
    held = new double[2 * graph.ownedCellCount()];
    costs = new double[held.length];
    neighbors = new int[dofs.first(dofs.domain().cellCount())];
    Arrays.setAll(neighbors, dof -> beyond(dofs.trace(dof), dofs.sign(dof)));
    wettingFluidity = 1 / model.fluids().get(0).viscosity();
    nonwettingFluidity = 1 / model.fluids().get(1).viscosity();
    fluxHalo = dofs.domain().faces().halo(2);
    nodeHalo = graph.layout().halo(WIDTH);
    saturationHalo = graph.layout().halo(1);
  }

  private int beyond(int trace, int sign) {
    return dofs.perforationOf(trace) >= 0 ? graph.nodeCount() : graph.nodeOn(trace, -sign);
  }

  /** Takes the saturations and the pressures from the properties. Collective. */
  void begin(double step) {

    for (int node = 0; node < graph.ownedCellCount(); node++) {
      int cell = graph.cell(node);
      double p = properties.pressure[cell];
      setSaturation(node, properties.effectiveSaturation[cell]);
      for (int phase = 0; phase < 2; phase++) {
        double perVolume = step / storage.mobileVolume[cell];
        double amount = amounts[2 * cell + phase] + perVolume * sources.rate(cell, phase);
        held[2 * node + phase] = storage.volumeFraction(cell, phase, amount, p);
        costs[2 * node + phase] = perVolume / storage.storageMultiplier(cell, phase, p);
        nodes[WIDTH * node + COMPRESSIONS + phase] = properties.inverseFvf(cell, phase);
      }
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      int at = WIDTH * (graph.ownedCellCount() + k);
      int outside = boundaries.outside(k);
      nodes[at + CAPILLARY] = properties.capillaryPressure[outside];
      for (int phase = 0; phase < 2; phase++) {
        nodes[at + phase] = properties.phaseMobility(outside, phase);
        nodes[at + COMPRESSIONS + phase] = properties.inverseFvf(outside, phase);
      }
    }
    updateGhosts();
  }

  void setSaturation(int node, double saturation) {
    saturations[node] = saturation;
    storage.retention(graph.cell(node)).law().evaluate(saturation, values);
    int at = WIDTH * node;
    boolean onCurve = saturation >= 0 && saturation <= 1;
    nodes[at] = values.wettingPermeability * wettingFluidity;
    nodes[at + 1] = values.nonwettingPermeability * nonwettingFluidity;
    nodes[at + SLOPES] = onCurve ? values.wettingDerivative * wettingFluidity : 0;
    nodes[at + SLOPES + 1] = onCurve ? values.nonwettingDerivative * nonwettingFluidity : 0;
    nodes[at + CAPILLARY] = values.capillaryPressure;
    nodes[at + CAPILLARY + 1] = values.capillaryDerivative;
  }

  /** Brings the ghosts up to date. Collective. */
  void updateGhosts() {
    nodeHalo.update(nodes);
    saturationHalo.update(saturations);
  }

  /** The total flux out through a dof, or 0 where the saturations play no part. */
  double outflow(int dof) {
    return totals.isFixed(dofs.trace(dof)) ? 0 : dofs.sign(dof) * totals.total(dofs.trace(dof));
  }

  /** Sets the results for a cell, at the nodes' present saturations. */
  void evaluate(int node) {
    double wetting = 0;
    double nonwetting = 0;
    double pull = 0;
    int cell = graph.cell(node);
    for (int dof = dofs.first(cell), end = dofs.first(cell + 1); dof < end; dof++) {
      int trace = dofs.trace(dof);
      int sign = dofs.sign(dof);
      if (totals.isFixed(trace)) {
        wetting += sign * totals.flux(trace, 0);
        nonwetting += sign * totals.flux(trace, 1);
      } else {
        split(trace, sign, node, neighbors[dof]);
        wetting += split.wetting * nodes[split.wettingUpstream + COMPRESSIONS];
        nonwetting += split.nonwetting * nodes[split.nonwettingUpstream + COMPRESSIONS + 1];
        pull += answer(node, totals.slope(trace));
      }
    }
    double w = held[2 * node] - costs[2 * node] * wetting;
    double n = held[2 * node + 1] - costs[2 * node + 1] * nonwetting;
    double s = saturations[node];
    residual = s * n - (1 - s) * w;
    slope = 1 + cost(node) * pull;
    isOverdrawn =
        (w < -ROUNDING && nodes[WIDTH * node] > 0)
            || (n < -ROUNDING && nodes[WIDTH * node + 1] > 0);
  }

  /** The slope of a cell's R by the saturation beyond one of its ports. */
  double coupling(int node, int dof) {
    int trace = dofs.trace(dof);
    if (totals.isFixed(trace)) {
      return 0;
    }
    split(trace, dofs.sign(dof), node, neighbors[dof]);
    return cost(node) * answer(neighbors[dof], -totals.slope(trace));
  }

  /**
   * The change of R for each m3/s of volume that leaves as the wetting phase in place of the other.
   */
  private double cost(int node) {
    return costs[2 * node] * nodes[WIDTH * node + COMPRESSIONS];
  }

  private void split(int trace, int sign, int from, int to) {
    total = sign * totals.total(trace);
    lead =
        sign * totals.base(trace)
            + totals.slope(trace)
                * (nodes[WIDTH * from + CAPILLARY] - nodes[WIDTH * to + CAPILLARY]);
    total = totals.isRated(trace) ? volumeOfRate(WIDTH * from, total) : total;
    split.split(total, lead, nodes, WIDTH * from, WIDTH * to);
  }

  /**
   * The total flux out of a cell into a bore whose split makes a rate. The lead may leave one phase
   * alone to flow.
   */
  private double volumeOfRate(int at, double rate) {
    double a = nodes[at];
    double b = nodes[at + 1];
    double wetting = nodes[at + COMPRESSIONS];
    double nonwetting = nodes[at + COMPRESSIONS + 1];
    double both =
        (rate * (a + b) - a * b * lead * (nonwetting - wetting)) / (a * wetting + b * nonwetting);
    return both < b * lead ? rate / nonwetting : both < -a * lead ? rate / wetting : both;
  }

  /**
   * The slope of the last split's wetting flux by one node's saturation, whose p_c the lead
   * follows.
   */
  private double answer(int node, double leadSlope) {
    int at = WIDTH * node;
    double a = nodes[split.wettingUpstream];
    double b = nodes[split.nonwettingUpstream + 1];
    double byWetting =
        split.wettingUpstream == at ? nodes[at + SLOPES] * b * (total - b * lead) : 0;
    double byNonwetting =
        split.nonwettingUpstream == at ? nodes[at + SLOPES + 1] * a * (total + a * lead) : 0;
    double sum = byWetting - byNonwetting - a * b * (a + b) * leadSlope * nodes[at + CAPILLARY + 1];
    return sum == 0 ? 0 : sum / ((a + b) * (a + b));
  }

  /**
   * Sets the phases' fluxes on all traces, and the wells' rates to those at the perforations.
   * Collective.
   */
  void computeFluxes(double[] flux, double[] wellRates) {
    for (int face = 0; face < dofs.domain().ownedFaceCount(); face++) {
      if (!dofs.isNoFlow(face)) {
        flux(face, graph.nodeOn(face, 1), flux);
      }
    }
    fluxHalo.update(flux);
    int first = 2 * dofs.traceOf(0);
    Arrays.fill(flux, first, flux.length, 0);
    for (int perforation = 0; perforation < dofs.perforations().count(); perforation++) {
      if (dofs.ownedCellOf(perforation) >= 0) {
        flux(dofs.traceOf(perforation), graph.node(dofs.ownedCellOf(perforation)), flux);
      }
    }
    System.arraycopy(flux, first, wellRates, 0, wellRates.length);
    dofs.sumOverRanks(wellRates);
    System.arraycopy(wellRates, 0, flux, first, wellRates.length);
  }

  /** Sets both phases' fluxes out of a trace's first node, which this rank must have. */
  private void flux(int trace, int first, double[] flux) {
    if (totals.isFixed(trace)) {
      flux[2 * trace] = totals.flux(trace, 0);
      flux[2 * trace + 1] = totals.flux(trace, 1);
    } else {
      split(trace, 1, first, beyond(trace, 1));
      flux[2 * trace] = split.wetting * nodes[split.wettingUpstream + COMPRESSIONS];
      flux[2 * trace + 1] = split.nonwetting * nodes[split.nonwettingUpstream + COMPRESSIONS + 1];
    }
  }
}
