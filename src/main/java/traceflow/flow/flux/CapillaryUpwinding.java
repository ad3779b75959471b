package traceflow.flow.flux;

import traceflow.discretization.LocalDofs;
import traceflow.flow.Connections;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.rock.Transmissibilities;
import traceflow.partition.Subdomain;

/**
 * The total molar flux of a mixture with capillarity, for a pressure equation with one unknown. A
 * seal needs each phase's mobility to be taken upstream of its own potential, so a face has
 *
 * <pre>
 * total = sum over the phases of lambda (v + offset)
 * </pre>
 *
 * v is the flux per unit mobility that the unknown pressure and each cell's flowing density give.
 * The offset adds, by two-point differences, what the phase's own pressure and density change.
 */
final class CapillaryUpwinding {
  /** The least mobility of a face, as a fraction of its cell's. It keeps v defined at a seal. */
  private static final double MOBILITY_FLOOR = 1e-8;

  /** By owned face: the sum of the upstream molar mobilities. */
  final double[] mobilities;

  /** By owned face: the part of the total that does not depend on v, in mol/s. */
  final double[] explicitFluxes;

  /** By owned face and phase, in Pa m3. */
  final double[] offsets;

  private final LocalDofs dofs;
  private final Subdomain domain;
  private final Transmissibilities transmissibilities;
  private final CellFluids fluid;
  private final boolean hasLabels;

  CapillaryUpwinding(Connections connections, CellFluids fluid, boolean hasLabels) {
    this.fluid = fluid;
    this.hasLabels = hasLabels;
    dofs = connections.dofs();
    domain = dofs.domain();
    transmissibilities = connections.transmissibilities();
    mobilities = new double[domain.ownedFaceCount()];
    explicitFluxes = new double[mobilities.length];
    offsets = new double[2 * mobilities.length];
  }

  /**
   * Sets an owned face's values.
   *
   * @param second the fluid's entry on its second side
   * @param velocity v from an earlier solve of this step, or NaN
   * @param sides the molar mobilities by side and phase
   * @param densities the phases' densities on the face
   */
  void update(int face, int second, double velocity, double[] sides, double[] densities) {
    int first = domain.firstCell(face);
    int near = dofs.dofOf(first, face);
    boolean isInner = second < domain.cellCount();
    int far = isInner ? dofs.dofOf(second, face) : near;
    double t =
        1
            / (1 / transmissibilities.twoPoint(near)
                + (isInner ? 1 / transmissibilities.twoPoint(far) : 0));
    double nearHead = transmissibilities.head(near);
    double farHead = isInner ? transmissibilities.head(far) : 0;
    double weight = fluid.flowingDensity(first) * nearHead - fluid.flowingDensity(second) * farHead;
    double v =
        Double.isNaN(velocity)
            ? t * (fluid.pressure(first) - fluid.pressure(second) + weight)
            : velocity;
    mobilities[face] = 0;
    explicitFluxes[face] = 0;
    for (int phase = 0; phase < 2; phase++) {
      double drop = suction(first, second, phase) - suction(second, first, phase);
      double offset = t * (densities[phase] * (nearHead - farHead) - weight - drop);
      double mobility = sides[Upwinding.upstream(v + offset, 0, 2) + phase];
      offsets[2 * face + phase] = offset;
      mobilities[face] += mobility;
      explicitFluxes[face] += mobility * offset;
    }
    mobilities[face] = Math.max(mobilities[face], MOBILITY_FLOOR * fluid.molarMobility(first));
  }

  /** How far a phase's pressure is below that of the flash. One fluid has its own in either. */
  private double suction(int entry, int other, int phase) {
    boolean isOneFluid =
        !hasLabels
            && !fluid.isTwoPhase(entry)
            && !fluid.isTwoPhase(other)
            && Upwinding.areOneFluid(fluid.density(entry, 0), fluid.density(other, 0));
    return isOneFluid
        ? fluid.pressure(entry) - fluid.statedPressure(entry)
        : phase == 0 ? fluid.capillaryPressure(entry) : 0;
  }
}
