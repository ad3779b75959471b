package traceflow.flow;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import traceflow.comm.Reduction;
import traceflow.discretization.Places;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.Numbers;
import traceflow.flow.rock.Transmissibilities;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;
import traceflow.well.ClosedDomain;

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
  private final ClosedDomain[] wellsByCompartment;

  /** Whether a cell stores more fluid at a higher pressure. */
  private final IntPredicate hasStorage;

  private final boolean hasPressureBoundary;

  /** By compartment: 1 if a boundary or its storage fixes its level, and otherwise 0. */
  private final double[] fixed;

  /** Two sums over the ranks for each compartment. */
  private final double[] sums;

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
    wellsByCompartment =
        forces.wells.divide(
            IntStream.range(0, compartments.count()).mapToObj(compartments::wells).toList());
    fixed = new double[compartments.count()];
    sums = new double[2 * fixed.length];
    IntStream.range(0, forces.boundaries.faces.length)
        .filter(forces.boundaries::hasPressure)
        .forEach(k -> fixed[compartments.of(forces.boundaries.cell(k))] = 1);
    domain.comm().allReduce(fixed, fixed.length, Reduction.MAX);
    hasPressureBoundary = Arrays.stream(fixed).allMatch(flag -> flag == 1);
  }

  /** Whether every compartment has a boundary with a pressure. */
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
    if (!findFixed()) {
      sumInflows();
    }
    for (int c = 0; c < fixed.length; c++) {
      ClosedDomain wells = wellsByCompartment[c];
      double net = fixed[c] == 0 ? netInflow(c) : 0;
      boolean isBalanced = fixed[c] == 0 && net == 0;
      wells.setNetInflow(fixed[c] == 0 ? net : Double.NaN);
      undetermined.set(c, isBalanced && !wells.hasFixedLevel());
      if (net != 0 && !wells.hasFixedLevel()) {
        wells.absorbImbalance();
        if (!wells.hasFixedLevel()) {
          throw imbalance(c, net, time);
        }
      }
    }
  }

  /** Sets {@link #fixed}, and returns whether all compartments are. Collective. */
  private boolean findFixed() {
    Arrays.fill(fixed, 0);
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

  /** Sums the inflows of each compartment's sources and boundaries, and their sizes. Collective. */
  private void sumInflows() {
    Arrays.fill(sums, 0);
    int n = model.componentCount();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int i = 0; i < n && domain.owns(cell); i++) {
        add(compartments.of(cell), forces.sources.rate(cell, i));
      }
    }
    for (int at = 0; at < n * forces.boundaries.faces.length; at++) {
      add(
          compartments.of(forces.boundaries.cell(at / n)),
          -forces.boundaries.outflow(at / n, at % n));
    }
    domain.comm().allReduce(sums, sums.length, Reduction.SUM);
  }

  /** In m3/s with the wells' rates, or 0 if the prescribed rates cancel. */
  private double netInflow(int c) {
    for (int well : compartments.wells(c)) {
      add(c, -wellsByCompartment[c].prescribedOutflow(well));
    }
    return Math.abs(sums[2 * c]) > IMBALANCE * sums[2 * c + 1] ? sums[2 * c] : 0;
  }

  private void add(int c, double inflow) {
    sums[2 * c] += inflow;
    sums[2 * c + 1] += Math.abs(inflow);
  }

  /** Collective. */
  private Failure imbalance(int c, double net, double time) {
    String inlet =
        compartments.wells(c).length > 0
            ? model.wells().get(compartments.wells(c)[0]).origin()
            : model.sources().isEmpty()
                ? model.boundaries().get(0).origin()
                : model.sources().get(0).origin();
    return new BadInputException(
            ("%s: at t = %s s the inflows, sources and wells add up to %s m3/s, but %s is sealed: the fluids are"
                    + " incompressible and no boundary has a pressure, nor any well; give one a pressure, or balance them")
                .formatted(
                    inlet, Numbers.brief(time), Numbers.rounded(net, 3), compartments.describe(c)))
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
