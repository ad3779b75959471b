package traceflow.scheme.twophase;

import java.util.stream.IntStream;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.FaceState;
import traceflow.flow.Connections;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.rock.Transmissibilities;
import traceflow.mesh.CellTopology;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.physics.RockLaw;

/**
 * Keeps a linear solver's residual from opening a capillary barrier. A seal passes so little that a
 * residual which is harmless as a volume can stand for a pressure above its entry pressure.
 */
final class Seals {
  /** The pressure error that a residual may stand for, relative to the jump in entry pressure. */
  private static final double PRESSURE_ERROR = 1e-3;

  /** A jump of up to this, in Pa, is the rounding of two equal entry pressures. */
  private static final double ROUNDING = 1e-9;

  private final Subdomain domain;
  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final PhaseState state;

  /** The owned faces between two materials through which something can flow. */
  private final int[] interfaces;

  private final boolean hasInterfaces;

  /** By material, in Pa. */
  private final double[] entryPressures;

  private final double wettingViscosity;
  private final RockLaw.Values values = new RockLaw.Values();

  /** Collective. */
  Seals(Connections connections, TwoPhaseModel model, PhaseState state) {
    this.state = state;
    dofs = connections.dofs();
    domain = dofs.domain();
    transmissibilities = connections.transmissibilities();
    interfaces =
        IntStream.range(0, domain.ownedFaceCount())
            .filter(face -> state.storage.isInterface(face) && !dofs.isNoFlow(face))
            .toArray();
    hasInterfaces = domain.comm().any(interfaces.length > 0);
    entryPressures =
        model.materials().stream()
            .mapToDouble(material -> material.retention().law().at(1).capillaryPressure)
            .toArray();
    wettingViscosity = model.fluids().get(TwoPhaseModel.WETTING).viscosity();
  }

  /** Leaves the residual of each material interface to its more permeable side. */
  void weighSides(FaceState faces) {
    for (int face : interfaces) {
      faces.weighSides(
          face,
          transmissibility(domain.firstCell(face), face),
          transmissibility(domain.secondCell(face), face));
    }
  }

  /**
   * The residual that a solve may leave, in m3/s: the least flux that such a pressure error drives
   * into a seal that the non-wetting phase has not yet entered. Collective.
   */
  double allowedResidual() {
    double least = Double.POSITIVE_INFINITY;
    for (int face : interfaces) {
      int first = domain.firstCell(face);
      int second = domain.secondCell(face);
      double jump = entryPressure(first) - entryPressure(second);
      int seal = jump > 0 ? first : second;
      if (Math.abs(jump) > ROUNDING
          && state.effectiveSaturation(seal) > 1 - RockLaw.REGULARIZATION_WIDTH) {
        double flux = Math.abs(jump) * sideTransmissibility(seal, face);
        least = Math.min(least, flux * supply(first + second - seal));
      }
    }
    return PRESSURE_ERROR / wettingViscosity * (hasInterfaces ? -domain.comm().max(-least) : least);
  }

  /**
   * Without compressibility, the volume that a residual takes from behind a seal may have to return
   * through the pool, at its relative permeability to the wetting phase.
   */
  private double supply(int pool) {
    if (state.storage.isCompressible()) {
      return 1;
    }
    state.storage.retention(pool).law().evaluate(state.effectiveSaturation(pool), values);
    return values.wettingPermeability;
  }

  private double entryPressure(int cell) {
    return entryPressures[state.storage.material(cell)];
  }

  /** That of the cell's whole side, of which a face at a fault may be a sliver. */
  private double sideTransmissibility(int cell, int face) {
    CellTopology shape = domain.mesh().shape(cell);
    if (domain.faceInCell(cell, face) >= shape.faceCount()) {
      return transmissibility(cell, face);
    }
    int side = shape.side(domain.faceInCell(cell, face));
    double sum = 0;
    for (int e = 0, dof = dofs.first(cell); e < dofs.faceCount(cell); e++, dof++) {
      int other = domain.faceInCell(cell, dofs.trace(dof));
      boolean isOnSide = other < shape.faceCount() && shape.side(other) == side;
      sum += isOnSide ? transmissibilities.twoPoint(dof) : 0;
    }
    return sum;
  }

  private double transmissibility(int cell, int face) {
    return transmissibilities.twoPoint(dofs.dofOf(cell, face));
  }
}
