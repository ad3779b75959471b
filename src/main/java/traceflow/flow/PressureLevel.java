package traceflow.flow;

import java.util.Arrays;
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
 * A closed, incompressible domain determines the pressure only up to a constant, and has a solution
 * only if its prescribed rates cancel. This class detects that case and then pins one cell: a
 * pressure equation adds c (p - p_old) to that cell's balance, with c from {@link #coefficient}.
 * The rates cancel, so the term is zero at the solution.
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
  private final boolean hasPressureBoundary;

  /** The sum of the prescribed inflows, and that of their sizes. */
  private final double[] sums = new double[2];

  private boolean isUndetermined;

  /** Collective. */
  public PressureLevel(Connections connections, PorousModel model, DrivingForces<?> forces) {
    this.model = model;
    this.forces = forces;
    domain = connections.domain();
    transmissibilities = connections.transmissibilities();
    hasPressureBoundary =
        domain
            .comm()
            .any(
                IntStream.range(0, forces.boundaries.faces.length)
                    .anyMatch(forces.boundaries::hasPressure));
  }

  public boolean hasPressureBoundary() {
    return hasPressureBoundary;
  }

  /**
   * Finds out whether anything fixes the level under the present controls, and refuses rates that
   * have no solution. Collective.
   *
   * @param isCompressible whether any cell stores more fluid at a higher pressure
   */
  public void update(boolean isCompressible, double time) {
    ClosedDomain wells = forces.wells.closedDomain;
    boolean isRigid =
        !hasPressureBoundary && !forces.boundaries.isAtPressureLimit() && !isCompressible;
    double net = isRigid ? netInflow() : 0;
    wells.setBalanced(isRigid && net == 0);
    isUndetermined = isRigid && net == 0 && !wells.hasFixedLevel();
    if (net != 0 && !wells.hasFixedLevel()) {
      wells.absorbImbalance(net);
      if (!wells.hasFixedLevel()) {
        throw imbalance(net, time);
      }
    }
  }

  public boolean isUndetermined() {
    return isUndetermined;
  }

  public boolean isPinned(int cell) {
    return isUndetermined && domain.mesh().cellId(cell) == 0;
  }

  /**
   * In m3 / (Pa s). It has the size of the cell's other terms, which keeps the matrix well
   * conditioned.
   */
  public double coefficient(int cell, double totalMobility) {
    return totalMobility * transmissibilities.typical(cell);
  }

  /** In m3/s, or 0 if the prescribed rates cancel. Collective. */
  private double netInflow() {
    Arrays.fill(sums, 0);
    int n = model.componentCount();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int i = 0; i < n && domain.owns(cell); i++) {
        add(forces.sources.rate(cell, i));
      }
    }
    for (int at = 0; at < n * forces.boundaries.faces.length; at++) {
      add(-forces.boundaries.outflow(at / n, at % n));
    }
    domain.comm().allReduce(sums, sums.length, Reduction.SUM);
    for (int well = 0; well < forces.wells.count(); well++) {
      add(-forces.wells.closedDomain.prescribedOutflow(well));
    }
    return Math.abs(sums[0]) > IMBALANCE * sums[1] ? sums[0] : 0;
  }

  private void add(double inflow) {
    sums[0] += inflow;
    sums[1] += Math.abs(inflow);
  }

  private Failure imbalance(double net, double time) {
    String inlet =
        !model.wells().isEmpty()
            ? model.wells().get(0).origin()
            : model.sources().isEmpty()
                ? model.boundaries().get(0).origin()
                : model.sources().get(0).origin();
    return new BadInputException(
            ("%s: at t = %s s the inflows, sources and wells add up to %s m3/s, but the domain is sealed: the fluids are"
                    + " incompressible and no boundary has a pressure, nor any well; give one a pressure, or balance them")
                .formatted(inlet, Numbers.brief(time), Numbers.rounded(net, 3)))
        .onAllRanks();
  }

  /**
   * Refuses an incompressible solution in which inactive cells enclose a part with a net inflow.
   * Collective.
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
