package traceflow.flow;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import traceflow.comm.Reduction;
import traceflow.discretization.Perforations;
import traceflow.discretization.Places;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.Numbers;
import traceflow.flow.rock.Transmissibilities;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;
import traceflow.well.ClosedCompartments;

/**
 * A closed, incompressible compartment determines its pressure only up to a constant, and has a
 * solution only if its prescribed rates cancel. This class detects that case and then pins the
 * compartment's first cell: a pressure equation adds c (p - p_old) to that cell's balance, with c
 * from {@link #coefficient}. The rates cancel, so the term is zero at the solution.
 */
public final class PressureLevel {
  /** The prescribed rates must cancel to this fraction of their size. */
  private static final double IMBALANCE = 1e-9;

  /** A pressure change, in Pa, that only a closed part of the mesh with a net inflow can give. */
  private static final double UNBOUNDED = 1e13;

  private final Subdomain domain;
  private final Transmissibilities transmissibilities;
  private final PorousModel model;
  private final DrivingForces<?> forces;
  private final Compartments compartments;
  private final Perforations perforations;
  private final ClosedCompartments wells;

  /** Whether a cell stores more fluid at a higher pressure. */
  private final IntPredicate hasStorage;

  private final boolean hasPressureBoundary;

  /** By compartment: 1 if a boundary or its storage fixes its level, and otherwise 0. */
  private final double[] fixed;

  /** By compartment, in m3/s: NaN if it is fixed, and 0 if the prescribed rates cancel. */
  private final double[] netInflows;

  /** Two sums over the ranks for each compartment. */
  private final double[] sums;

  /** By component: the volume in the rock of a m3 of a prescribed rate. */
  private final double[] fvfs;

  private final BitSet undetermined = new BitSet();

  /** Collective. */
  public PressureLevel(
      Connections connections,
      PorousModel model,
      DrivingForces<?> forces,
      IntPredicate hasStorage) {
    this.model = model;
    this.forces = forces;
    this.hasStorage = hasStorage;
    domain = connections.domain();
    transmissibilities = connections.transmissibilities();
    compartments = new Compartments(connections.dofs());
    perforations = connections.dofs().perforations();
    wells = forces.wells.divide(compartments.partCount(), compartments.ofWell);
    fixed = new double[compartments.partCount()];
    netInflows = new double[fixed.length];
    sums = new double[2 * fixed.length];
    fvfs =
        IntStream.range(0, Math.max(2, model.componentCount()))
            .mapToDouble(model::constantFvf)
            .toArray();
    IntStream.range(0, forces.boundaries.faces.length)
        .filter(forces.boundaries::hasPressure)
        .forEach(k -> fixed[compartments.of(forces.boundaries.cell(k))] = 1);
    domain.comm().allReduce(fixed, fixed.length, Reduction.MAX);
    hasPressureBoundary = Arrays.stream(fixed).allMatch(flag -> flag == 1);
  }

  /** Whether every cell reaches a boundary with a pressure, even with all wells shut. */
  public boolean hasPressureBoundary() {
    return hasPressureBoundary;
  }

  /**
   * Finds out whether anything fixes each level under the present controls, and refuses rates that
   * have no solution. Collective.
   */
  public void update(double time) {
    if (hasPressureBoundary) {
      return;
    }
    compartments.update(forces.wells.controls);
    if (!findFixed()) {
      sumInflows();
    }
    for (int c = 0; c < fixed.length; c++) {
      double net = Math.abs(sums[2 * c]) > IMBALANCE * sums[2 * c + 1] ? sums[2 * c] : 0;
      netInflows[c] = fixed[c] == 0 ? net : Double.NaN;
    }
    wells.setNetInflows(netInflows);
    if (wells.firstImbalanced() >= 0) {
      throw imbalance(wells.firstImbalanced(), time);
    }
    for (int c = 0; c < fixed.length; c++) {
      undetermined.set(c, netInflows[c] == 0 && !wells.hasFixedLevel(c));
    }
  }

  /** Sets {@link #fixed}, and returns whether all compartments are. Collective. */
  private boolean findFixed() {
    for (int c = 0; c < fixed.length; c++) {
      fixed[c] = compartments.exists(c) ? 0 : 1;
    }
    BoundaryConditions boundaries = forces.boundaries;
    for (int k = 0; k < boundaries.faces.length; k++) {
      if (boundaries.hasPressure(k) || boundaries.isAtPressureLimit(k)) {
        fixed[compartments.of(boundaries.cell(k))] = 1;
      }
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (fixed[compartments.of(cell)] == 0 && hasStorage.test(cell)) {
        fixed[compartments.of(cell)] = 1;
      }
    }
    domain.comm().allReduce(fixed, fixed.length, Reduction.MAX);
    boolean all = true;
    for (double flag : fixed) {
      all &= flag == 1;
    }
    return all;
  }

  public boolean isPinned(int cell) {
    return undetermined.get(compartments.of(cell)) && compartments.isFirstCell(cell);
  }

  /**
   * Subtracts from a value in each cell its mean over the cell's compartment, where the level is
   * undetermined. Collective.
   */
  public void removeMeans(double[] values, double[] weights) {
    if (undetermined.isEmpty()) {
      return;
    }
    Arrays.fill(sums, 0);
    for (int cell = 0; cell < values.length; cell++) {
      sums[2 * compartments.of(cell)] += domain.owns(cell) ? weights[cell] * values[cell] : 0;
      sums[2 * compartments.of(cell) + 1] += domain.owns(cell) ? weights[cell] : 0;
    }
    domain.comm().allReduce(sums, sums.length, Reduction.SUM);
    for (int cell = 0; cell < values.length; cell++) {
      int c = compartments.of(cell);
      values[cell] -= undetermined.get(c) ? sums[2 * c] / sums[2 * c + 1] : 0;
    }
  }

  /**
   * In m3 / (Pa s). It has the size of the cell's other terms, which keeps the matrix well
   * conditioned.
   */
  public double coefficient(int cell, double totalMobility) {
    return totalMobility * transmissibilities.typical(cell);
  }

  /**
   * Sums the inflows of each compartment's sources, boundaries and wells, and their sizes.
   * Collective.
   */
  private void sumInflows() {
    Arrays.fill(sums, 0);
    int n = model.componentCount();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int i = 0; i < n && domain.owns(cell); i++) {
        add(compartments.of(cell), fvfs[i] * forces.sources.rate(cell, i));
      }
    }
    for (int at = 0; at < n * forces.boundaries.faces.length; at++) {
      add(
          compartments.of(forces.boundaries.cell(at / n)),
          -fvfs[at % n] * forces.boundaries.outflow(at / n, at % n));
    }
    for (int well = 0; well < perforations.wellCount(); well++) {
      if (perforations.ownsWell(well)) {
        add(compartments.ofWell[well], -wells.prescribedOutflow(well, fvfs));
      }
    }
    domain.comm().allReduce(sums, sums.length, Reduction.SUM);
  }

  private void add(int c, double inflow) {
    sums[2 * c] += inflow;
    sums[2 * c + 1] += Math.abs(inflow);
  }

  /** Collective. */
  private Failure imbalance(int c, double time) {
    int own =
        IntStream.range(0, perforations.wellCount())
            .filter(well -> compartments.ofWell[well] == c)
            .map(perforations::globalWell)
            .findFirst()
            .orElse(model.wells().size());
    int firstWell = (int) domain.comm().min(own);
    String inlet =
        firstWell < model.wells().size()
            ? model.wells().get(firstWell).origin()
            : model.sources().isEmpty()
                ? model.boundaries().get(0).origin()
                : model.sources().get(0).origin();
    return new BadInputException(
            ("%s: at t = %s s the inflows, sources and wells add up to %s m3/s, but %s is sealed: the fluids are"
                    + " incompressible and no boundary has a pressure, nor any well; give one a pressure, or balance them")
                .formatted(
                    inlet,
                    Numbers.brief(time),
                    Numbers.rounded(netInflows[c], 3),
                    compartments.describe(c)))
        .onAllRanks();
  }

  /**
   * Refuses an incompressible solution in which closed perforations cut off a part with a net
   * inflow. Collective.
   */
  public void requireBounded(double[] pressureChanges, double time) {
    int found = -1;
    for (int cell = 0; cell < pressureChanges.length; cell++) {
      found = Math.abs(pressureChanges[cell]) > UNBOUNDED ? cell : found;
    }
    if (domain.comm().any(found >= 0)) {
      throw new BadInputException(
              ("at t = %s s the pressure in %s has no bound: fluid is forced into or out of a sealed part of the mesh, and the fluids are incompressible;"
                      + " join that part to the rest, or give the fluids a compressibility")
                  .formatted(
                      Numbers.brief(time),
                      domain.comm().firstNonEmpty(found >= 0 ? Places.cell(domain, found) : "")))
          .onAllRanks();
    }
  }
}
