package traceflow.scheme.sequential;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.comm.halo.Scatter;
import traceflow.discretization.LocalDofs;
import traceflow.flow.DrivingForces;
import traceflow.flow.Inventory;
import traceflow.flow.Sources;
import traceflow.flow.flux.TotalFluxSplit;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.partition.CellGraph;
import traceflow.physics.RockLaw;

/**
 * The implicit transport equations at fixed total flux, one for each owned cell. Let w and n be the
 * volumes of the wetting and the non-wetting phase at the end of the step, as fractions of the
 * mobile pore volume. They depend on the effective saturation s through the upwinded fluxes. The
 * equation is s = w / (w + n), or
 *
 * <pre>
 * R(s) = s (w + n) - w = 0
 * </pre>
 *
 * In this form neither volume becomes negative, even if the total fluxes leave a volume error, so
 * that w + n differs from 1.
 */
final class TransportEquations {
  /**
   * Offsets into a node's properties. These are both phases' mobilities, their derivatives by s,
   * p_c, its derivative, and both phases' inverse formation volume factors 1 / B.
   */
  private static final int MOBILITY_DERIVATIVES = 2;

  private static final int CAPILLARY = 4;
  private static final int INVERSE_FVFS = 6;
  private static final int WIDTH = 8;

  /** How far rounding may take w or n below 0. */
  private static final double ROUNDING = 1e-15;

  final CellGraph graph;
  final LocalDofs dofs;

  /** By node: the effective saturation. */
  final double[] saturations;

  /**
   * By degree of freedom of an owned cell: the node on its other side. All perforations lead to one
   * extra node, {@code graph.nodeCount()}, whose properties are 0.
   */
  final int[] neighbors;

  /** The residual R from the last {@link #evaluate}. */
  double residual;

  /** dR/ds from the last {@link #evaluate}, with w + n taken as 1. */
  double derivative;

  /**
   * By degree of freedom of the cell of the last {@link #linearize}: the derivative of its R by the
   * saturation on the other side.
   */
  final double[] offDiagonals;

  /** Whether the last {@link #evaluate} found a negative volume of a phase that is still mobile. */
  boolean drainsEmptyPhase;

  private final PoreStorage storage;
  private final Inventory inventory;
  private final PhaseProperties properties;
  private final PhaseBoundaries boundaries;
  private final Sources sources;
  private final TotalFluxes totals;
  private final double[] nodeProperties;

  /** By owned cell and phase: w or n before any flux, with the sources included. */
  private final double[] initialFractions;

  /**
   * By owned cell and phase: the decrease of w or n per m3/s of outflow at reference conditions.
   */
  private final double[] fractionsPerFlux;

  private final Halo fluxHalo;
  private final Scatter perforationScatter;
  private final Halo nodeHalo;
  private final Halo saturationHalo;
  private final TotalFluxSplit split = new TotalFluxSplit();
  private final RockLaw.Values values = new RockLaw.Values();

  /** The total flux and the capillary and gravity flux of the last {@link #split}. */
  private double total;

  private double capillaryGravity;

  /** Whether the nodes' properties are those of their saturations, whatever the pressures. */
  private boolean isEvaluated;

  /** Collective. */
  TransportEquations(
      LocalDofs dofs,
      PhaseState state,
      PhaseProperties properties,
      DrivingForces<PhaseBoundaries> forces,
      TotalFluxes totals) {
    this.dofs = dofs;
    this.properties = properties;
    storage = state.storage;
    inventory = state.inventory;
    boundaries = forces.boundaries;
    sources = forces.sources;
    this.totals = totals;

    graph = new CellGraph(dofs.domain(), boundaries.faces);
    saturations = new double[graph.nodeCount()];
    nodeProperties = new double[WIDTH * (graph.nodeCount() + 1)];
    initialFractions = new double[2 * graph.ownedCellCount()];
    fractionsPerFlux = new double[initialFractions.length];
    offDiagonals = new double[dofs.most()];
    neighbors = new int[dofs.first(dofs.domain().cellCount())];
    Arrays.setAll(neighbors, dof -> neighborAcross(dofs.trace(dof), dofs.sign(dof)));

    perforationScatter = dofs.perforations().cellsToHolders(2);
    fluxHalo = dofs.domain().faces().halo(2);
    nodeHalo = graph.layout().halo(WIDTH);
    saturationHalo = graph.layout().halo(1);
  }

  private int neighborAcross(int trace, int sign) {
    return dofs.perforationOf(trace) >= 0 ? graph.nodeCount() : graph.nodeOn(trace, -sign);
  }

  /** Starts a solve from the saturations and pressures in the properties. Collective. */
  void begin(double step) {
    for (int node = 0; node < graph.ownedCellCount(); node++) {
      int cell = graph.cell(node);
      double p = properties.pressure[cell];
      if (!isEvaluated || saturations[node] != properties.effectiveSaturation[cell]) {
        setSaturation(node, properties.effectiveSaturation[cell]);
      }
      for (int phase = 0; phase < 2; phase++) {
        double perVolume = step / storage.mobileVolume[cell];
        double amount = inventory.history(2 * cell + phase) + perVolume * sources.rate(cell, phase);
        initialFractions[2 * node + phase] = storage.volumeFraction(cell, phase, amount, p);
        fractionsPerFlux[2 * node + phase] = perVolume / storage.storageMultiplier(cell, phase, p);
        nodeProperties[WIDTH * node + INVERSE_FVFS + phase] = properties.inverseFvf(cell, phase);
      }
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      int at = WIDTH * (graph.ownedCellCount() + k);
      int outside = boundaries.outside(k);
      nodeProperties[at + CAPILLARY] = properties.capillaryPressure[outside];
      for (int phase = 0; phase < 2; phase++) {
        nodeProperties[at + phase] = properties.phaseMobility(outside, phase);
        nodeProperties[at + INVERSE_FVFS + phase] = properties.inverseFvf(outside, phase);
      }
    }
    updateGhosts();
    isEvaluated = properties.hasConstantViscosities();
  }

  void setSaturation(int node, double saturation) {
    saturations[node] = saturation;
    int cell = graph.cell(node);
    storage.retention(cell).law().evaluate(saturation, values);
    double wettingFluidity = properties.fluidity(cell, 0);
    double nonwettingFluidity = properties.fluidity(cell, 1);
    int at = WIDTH * node;
    boolean isInRange = saturation >= 0 && saturation <= 1;
    nodeProperties[at] = values.wettingPermeability * wettingFluidity;
    nodeProperties[at + 1] = values.nonwettingPermeability * nonwettingFluidity;
    nodeProperties[at + MOBILITY_DERIVATIVES] =
        isInRange ? values.wettingDerivative * wettingFluidity : 0;
    nodeProperties[at + MOBILITY_DERIVATIVES + 1] =
        isInRange ? values.nonwettingDerivative * nonwettingFluidity : 0;
    nodeProperties[at + CAPILLARY] = values.capillaryPressure;
    nodeProperties[at + CAPILLARY + 1] = values.capillaryDerivative;
  }

  double wettingSaturation(int node) {
    return storage.retention(graph.cell(node)).saturation(saturations[node]);
  }

  /** Exchanges the ghost nodes' properties and saturations. Collective. */
  void updateGhosts() {
    nodeHalo.update(nodeProperties);
    saturationHalo.update(saturations);
  }

  /**
   * The total flux out of a cell through a degree of freedom, or 0 if its phase fluxes are given.
   */
  double outflow(int dof) {
    return totals.hasPhaseFluxes(dofs.trace(dof))
        ? 0
        : dofs.sign(dof) * totals.total(dofs.trace(dof));
  }

  /**
   * Computes a cell's residual at the current saturations, and its derivative if that is wanted.
   */
  void evaluate(int node, boolean withDerivative) {
    evaluate(node, withDerivative, false);
  }

  /** As {@link #evaluate}, and also sets {@link #offDiagonals}. */
  void linearize(int node) {
    evaluate(node, true, true);
  }

  private void evaluate(int node, boolean withDerivative, boolean withNeighbors) {
    double wetting = 0;
    double nonwetting = 0;
    double outflowDerivative = 0;
    int cell = graph.cell(node);
    int first = dofs.first(cell);
    for (int dof = first, end = dofs.first(cell + 1); dof < end; dof++) {
      int trace = dofs.trace(dof);
      int sign = dofs.sign(dof);
      offDiagonals[dof - first] = 0;
      if (totals.hasPhaseFluxes(trace)) {
        wetting += sign * totals.flux(trace, 0);
        nonwetting += sign * totals.flux(trace, 1);
      } else {
        split(trace, sign, node, neighbors[dof]);
        wetting += split.wetting * nodeProperties[split.wettingUpstream + INVERSE_FVFS];
        nonwetting +=
            split.nonwetting * nodeProperties[split.nonwettingUpstream + INVERSE_FVFS + 1];
        outflowDerivative +=
            withDerivative ? wettingFluxDerivative(node, totals.transmissibility(trace)) : 0;
        if (withNeighbors) {
          offDiagonals[dof - first] =
              residualPerFlux(node)
                  * wettingFluxDerivative(neighbors[dof], -totals.transmissibility(trace));
        }
      }
    }
    double w = initialFractions[2 * node] - fractionsPerFlux[2 * node] * wetting;
    double n = initialFractions[2 * node + 1] - fractionsPerFlux[2 * node + 1] * nonwetting;
    double s = saturations[node];
    residual = s * n - (1 - s) * w;
    derivative = 1 + residualPerFlux(node) * outflowDerivative;
    drainsEmptyPhase =
        (w < -ROUNDING && nodeProperties[WIDTH * node] > 0)
            || (n < -ROUNDING && nodeProperties[WIDTH * node + 1] > 0);
  }

  /**
   * The derivative of R by the wetting phase's outflow at reservoir conditions, at fixed total
   * flux.
   */
  private double residualPerFlux(int node) {
    return fractionsPerFlux[2 * node] * nodeProperties[WIDTH * node + INVERSE_FVFS];
  }

  private void split(int trace, int sign, int from, int to) {
    total = sign * totals.total(trace);
    capillaryGravity =
        sign * totals.explicitPart(trace)
            + totals.transmissibility(trace)
                * (nodeProperties[WIDTH * from + CAPILLARY]
                    - nodeProperties[WIDTH * to + CAPILLARY]);
    total = totals.isRateControlled(trace) ? totalFluxForRate(WIDTH * from, total) : total;
    split.split(total, capillaryGravity, nodeProperties, WIDTH * from, WIDTH * to);
  }

  /**
   * The total flux into a perforation, at reservoir conditions, whose phase fluxes add up to a
   * given rate at reference conditions. If capillarity would reverse one phase, only the other
   * flows.
   */
  private double totalFluxForRate(int at, double rate) {
    double a = nodeProperties[at];
    double b = nodeProperties[at + 1];
    double wetting = nodeProperties[at + INVERSE_FVFS];
    double nonwetting = nodeProperties[at + INVERSE_FVFS + 1];
    double twoPhaseFlux =
        (rate * (a + b) - a * b * capillaryGravity * (nonwetting - wetting))
            / (a * wetting + b * nonwetting);
    return twoPhaseFlux < b * capillaryGravity
        ? rate / nonwetting
        : twoPhaseFlux < -a * capillaryGravity ? rate / wetting : twoPhaseFlux;
  }

  /**
   * The derivative of the last {@link #split}'s wetting flux by the saturation of one of its two
   * nodes, through the upstream mobilities and the capillary pressure.
   *
   * @param transmissibility the derivative of the capillary and gravity flux by that node's p_c
   */
  private double wettingFluxDerivative(int node, double transmissibility) {
    int at = WIDTH * node;
    double a = nodeProperties[split.wettingUpstream];
    double b = nodeProperties[split.nonwettingUpstream + 1];
    double byWetting =
        isSame(split.wettingUpstream, at)
            * nodeProperties[at + MOBILITY_DERIVATIVES]
            * b
            * (total - b * capillaryGravity);
    double byNonwetting =
        isSame(split.nonwettingUpstream, at)
            * nodeProperties[at + MOBILITY_DERIVATIVES + 1]
            * a
            * (total + a * capillaryGravity);
    double sum =
        byWetting
            - byNonwetting
            - a * b * (a + b) * transmissibility * nodeProperties[at + CAPILLARY + 1];
    return sum / ((a + b) * (a + b) + Double.MIN_NORMAL);
  }

  /** 1 or 0, without a branch. */
  private static int isSame(int first, int second) {
    return ((first ^ second) - 1) >>> 31;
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
    perforationScatter.copy(wellRates);
    System.arraycopy(wellRates, 0, flux, first, wellRates.length);
  }

  /** Sets both phases' fluxes out of a trace's first node, which this rank must have. */
  private void flux(int trace, int first, double[] flux) {
    if (totals.hasPhaseFluxes(trace)) {
      flux[2 * trace] = totals.flux(trace, 0);
      flux[2 * trace + 1] = totals.flux(trace, 1);
    } else {
      split(trace, 1, first, neighborAcross(trace, 1));
      flux[2 * trace] = split.wetting * nodeProperties[split.wettingUpstream + INVERSE_FVFS];
      flux[2 * trace + 1] =
          split.nonwetting * nodeProperties[split.nonwettingUpstream + INVERSE_FVFS + 1];
    }
  }
}
