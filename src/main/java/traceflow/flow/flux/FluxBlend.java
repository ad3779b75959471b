package traceflow.flow.flux;

import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.flow.Connections;
import traceflow.flow.rock.Transmissibilities;
import traceflow.partition.Subdomain;

/**
 * Chooses, for each cell and phase, between the consistent flux and the two-point one. Where a
 * phase's mobility jumps, as at a front, a seal or a water table, its potential jumps too, and the
 * entries off the diagonal of a cell's matrix would turn that jump into flow through other faces.
 * The consistent matrix therefore gets the weight
 *
 * <pre>
 * theta = clamp((ratio - 0.1) / 0.4, 0, 1)
 * </pre>
 *
 * where the ratio is the least over the greatest mobility of the phase, among the cell and its face
 * neighbours. A capillary barrier and a state of rest are then exact on any mesh, and smooth flow
 * keeps the consistent flux.
 */
public final class FluxBlend {
  private static final double TWO_POINT_RATIO = 0.1;
  private static final double CONSISTENT_RATIO = 0.5;

  /** The phases' mobilities, in any one unit for each phase. */
  public interface Mobilities {
    double inCell(int cell, int phase);

    /**
     * Outside the k-th boundary face with a condition; that of its cell if the flux is prescribed.
     */
    double outside(int k, int phase);
  }

  private final LocalDofs dofs;
  private final Subdomain domain;
  private final Transmissibilities transmissibilities;
  private final int[] boundaryFaces;
  private final Mobilities mobilities;
  private final Halo halo;

  /** By face and phase: the mobilities on its two sides. Empty if all cells are K-orthogonal. */
  private final double[] sides;

  /** Collective. */
  public FluxBlend(Connections connections, Mobilities mobilities) {
    this.mobilities = mobilities;
    dofs = connections.dofs();
    domain = dofs.domain();
    transmissibilities = connections.transmissibilities();
    boundaryFaces = connections.facesWithCondition();
    halo = domain.faces().halo(4);
    boolean isSkewed =
        domain
            .comm()
            .any(
                !IntStream.range(0, domain.cellCount()).allMatch(transmissibilities::isOrthogonal));
    sides = new double[isSkewed ? 4 * domain.faceCount() : 0];
  }

  /** Whether any cell on any rank is not K-orthogonal. */
  public boolean isNeeded() {
    return sides.length > 0;
  }

  /** Sets the weights of the transmissibilities from the present mobilities. Collective. */
  public void update() {
    if (!isNeeded()) {
      return;
    }
    for (int phase = 0; phase < 2; phase++) {
      for (int face = 0; face < domain.ownedFaceCount(); face++) {
        sides[4 * face + 2 * phase] = mobilities.inCell(domain.firstCell(face), phase);
        sides[4 * face + 2 * phase + 1] = mobilities.inCell(domain.lastCell(face), phase);
      }
      for (int k = 0; k < boundaryFaces.length; k++) {
        sides[4 * boundaryFaces[k] + 2 * phase + 1] = mobilities.outside(k, phase);
      }
    }
    halo.update(sides);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int phase = 0; phase < 2; phase++) {
        double theta =
            (ratio(cell, phase) - TWO_POINT_RATIO) / (CONSISTENT_RATIO - TWO_POINT_RATIO);
        transmissibilities.setWeight(cell, phase, Math.max(0, Math.min(1, theta)));
      }
    }
  }

  /**
   * It is 0 where the phase is absent, so that a front that arrives within the step meets two-point
   * fluxes.
   */
  private double ratio(int cell, int phase) {
    double least = Double.POSITIVE_INFINITY;
    double greatest = 0;
    for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
      int at = 4 * dofs.trace(dof) + 2 * phase;
      least = Math.min(least, Math.min(sides[at], sides[at + 1]));
      greatest = Math.max(greatest, Math.max(sides[at], sides[at + 1]));
    }
    return greatest > 0 ? least / greatest : 0;
  }
}
