package traceflow.flow.flux;

import java.util.BitSet;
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

  /** The values for a face: both mobilities on its first side and its second, and the drop. */
  private static final int WIDTH = 5;

  private static final int DROP = 4;

  /** Which cells are blended, and whether the phases share a weight. */
  public enum Rule {
    /** Each phase has its own weight, by its ratio, in every cell. */
    EVERY_CELL(true, false),
    /**
     * The same in cells that are far from monotone. Any other cell keeps the consistent flux,
     * except at a capillary barrier.
     */
    EACH_PHASE(false, false),
    /**
     * As {@link #EACH_PHASE}, for a scheme with one pressure equation: both phases get the lesser
     * weight. A phase that is immobile all around a cell does not count, so that a single phase
     * keeps the consistent flux.
     */
    BOTH_PHASES(false, true),
    /**
     * As {@link #BOTH_PHASES}, but in every cell. A mixture's single phase then has the same flux
     * under either label.
     */
    EVERY_CELL_BOTH_PHASES(true, true);

    private final boolean blendsEveryCell;
    private final boolean sharesWeight;

    Rule(boolean blendsEveryCell, boolean sharesWeight) {
      this.blendsEveryCell = blendsEveryCell;
      this.sharesWeight = sharesWeight;
    }
  }

  /** The phases' mobilities, in any one unit. */
  public interface Mobilities {
    double inCell(int cell, int phase);

    /**
     * Outside the k-th boundary face with a condition; that of its cell if the flux is prescribed.
     */
    double outside(int k, int phase);

    /** Whether that face's condition needs a two-point flux of the first phase in its cell. */
    default boolean needsTwoPoint(int k) {
      return false;
    }

    /**
     * The drop of the second phase's potential from one cell to another, less that of the first
     * phase, in Pa. It locates capillary barriers, and is 0 in a model that has none.
     */
    default double capillaryDrop(int first, int second) {
      return 0;
    }

    /** The same out through the k-th boundary face with a condition. */
    default double capillaryDropOut(int k) {
      return 0;
    }
  }

  private final LocalDofs dofs;
  private final Subdomain domain;
  private final Transmissibilities transmissibilities;
  private final int[] boundaryFaces;
  private final Mobilities mobilities;
  private final Rule rule;
  private final Halo halo;
  private final boolean isSkewed;
  private final boolean blendsOnlyAtBarriers;

  /** Whether every weight is known to be 1. */
  private boolean isConsistent;

  /** {@link #WIDTH} values by face. Empty if all cells are K-orthogonal. */
  private final double[] sides;

  /** The cells at a face that {@link Mobilities#needsTwoPoint}. */
  private final BitSet twoPointCells = new BitSet();

  /** Collective. */
  public FluxBlend(Connections connections, Mobilities mobilities, Rule rule) {
    this.mobilities = mobilities;
    this.rule = rule;
    dofs = connections.dofs();
    domain = dofs.domain();
    transmissibilities = connections.transmissibilities();
    boundaryFaces = connections.facesWithCondition();
    halo = domain.faces().halo(WIDTH);
    isSkewed = !transmissibilities.areAllOrthogonal();
    sides = new double[isSkewed ? WIDTH * domain.faceCount() : 0];
    if (isSkewed) {
      findTwoPointCells();
    }
    blendsOnlyAtBarriers =
        !domain
            .comm()
            .any(
                rule.blendsEveryCell
                    || !twoPointCells.isEmpty()
                    || IntStream.range(0, domain.cellCount())
                        .anyMatch(transmissibilities::isFarFromMonotone));
  }

  private void findTwoPointCells() {
    for (int k = 0; k < boundaryFaces.length; k++) {
      sides[WIDTH * boundaryFaces[k]] = mobilities.needsTwoPoint(k) ? 1 : 0;
    }
    halo.update(sides);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
        if (sides[WIDTH * dofs.trace(dof)] > 0) {
          twoPointCells.set(cell);
        }
      }
    }
  }

  /** Whether any cell on any rank is not K-orthogonal. */
  public boolean isNeeded() {
    return isSkewed;
  }

  /** Sets the weights of the transmissibilities from the present mobilities. Collective. */
  public void update() {
    update(false);
  }

  /**
   * As {@link #update()}. Collective.
   *
   * @param onlyLowers whether no weight may rise. That suits the later iterations of a step, in
   *     which the weights could otherwise cycle
   */
  public void update(boolean onlyLowers) {
    if (!isNeeded()) {
      return;
    }
    // Well-shaped cells keep the weight 1 while both phases are mobile everywhere, which saves the
    // search for barriers.
    boolean wasConsistent = isConsistent;
    isConsistent = blendsOnlyAtBarriers && !domain.comm().any(hasImmobilePhase());
    if (wasConsistent && isConsistent) {
      return;
    }
    isConsistent &= !onlyLowers;
    gatherSides();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (!transmissibilities.isOrthogonal(cell)) {
        double first = twoPointCells.get(cell) ? 0 : weight(cell, 0);
        double second = weight(cell, 1);
        for (int phase = 0; phase < 2; phase++) {
          double theta = rule.sharesWeight ? Math.min(first, second) : phase == 0 ? first : second;
          transmissibilities.setWeight(
              cell,
              phase,
              onlyLowers ? Math.min(theta, transmissibilities.weight(cell, phase)) : theta);
        }
      }
    }
  }

  private boolean hasImmobilePhase() {
    boolean found = false;
    for (int cell = 0; cell < domain.cellCount() && !found; cell++) {
      found = !areMobile(mobilities.inCell(cell, 0), mobilities.inCell(cell, 1));
    }
    for (int k = 0; k < boundaryFaces.length && !found; k++) {
      found = !areMobile(mobilities.outside(k, 0), mobilities.outside(k, 1));
    }
    return found;
  }

  private static boolean areMobile(double first, double second) {
    return isMobile(first, second) && isMobile(second, first);
  }

  private void gatherSides() {
    for (int face = 0, at = 0; face < domain.ownedFaceCount(); face++, at += WIDTH) {
      int first = domain.firstCell(face);
      int second = domain.lastCell(face);
      for (int phase = 0; phase < 2; phase++) {
        sides[at + phase] = mobilities.inCell(first, phase);
        sides[at + 2 + phase] = mobilities.inCell(second, phase);
      }
      sides[at + DROP] = rule.blendsEveryCell ? 0 : mobilities.capillaryDrop(first, second);
    }
    for (int k = 0; k < boundaryFaces.length; k++) {
      int at = WIDTH * boundaryFaces[k];
      sides[at + 2] = mobilities.outside(k, 0);
      sides[at + 3] = mobilities.outside(k, 1);
      sides[at + DROP] = mobilities.capillaryDropOut(k);
    }
    halo.update(sides);
  }

  private double weight(int cell, int phase) {
    if (!rule.blendsEveryCell && !transmissibilities.isFarFromMonotone(cell)) {
      return isAtBarrier(cell, phase) ? 0 : 1;
    }
    double least = mobilities.inCell(cell, phase);
    double greatest = least;
    double leastFraction = fraction(least, mobilities.inCell(cell, 1 - phase));
    double greatestFraction = leastFraction;
    for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
      double mobility = sides[beyond(dof) + phase];
      double fraction = fraction(mobility, sides[beyond(dof) + 1 - phase]);
      least = Math.min(least, mobility);
      greatest = Math.max(greatest, mobility);
      leastFraction = Math.min(leastFraction, fraction);
      greatestFraction = Math.max(greatestFraction, fraction);
    }
    if (rule.sharesWeight && greatestFraction < Upwinding.IMMOBILE) {
      return 1;
    }
    // An absent phase has the ratio 0, so that a front that arrives meets two-point fluxes.
    double ratio = greatest > 0 ? least / greatest : 0;
    double theta = Math.min(1, (ratio - TWO_POINT_RATIO) / (CONSISTENT_RATIO - TWO_POINT_RATIO));
    if (theta <= 0) {
      return 0;
    }
    // Some schemes weight a face's flux by the mobility, and others by the fractional flow.
    return Math.min(theta, stableWeight(cell, Math.min(ratio, leastFraction / greatestFraction)));
  }

  /**
   * The greatest weight at which a cell dissipates energy for any face mobilities within this
   * ratio. Above it, a disturbance of a state of rest can grow. The mobilities times the matrix are
   * positive definite if the matrix, relative to diag(t), has a condition number under ((1 +
   * sqrt(ratio)) / (1 - sqrt(ratio)))^2. In smooth flow the weight is 1 - O(h^2).
   */
  private double stableWeight(int cell, double ratio) {
    double root = Math.sqrt(ratio);
    return 4
        * root
        / (4 * root + transmissibilities.largestEigenvalue(cell) * (1 - root) * (1 - root));
  }

  /**
   * Whether, among a cell and its neighbours, capillarity and gravity would drive a phase from one
   * in which it is immobile to one in which it is mobile. That is not so at an advancing front.
   */
  private boolean isAtBarrier(int cell, int phase) {
    boolean isMobile = isMobile(mobilities.inCell(cell, phase), mobilities.inCell(cell, 1 - phase));
    double lowestMobile = isMobile ? 0 : Double.POSITIVE_INFINITY;
    double highestImmobile = isMobile ? Double.NEGATIVE_INFINITY : 0;
    for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
      int at = beyond(dof);
      double potential = (1 - 2 * phase) * dofs.sign(dof) * sides[WIDTH * dofs.trace(dof) + DROP];
      if (isMobile(sides[at + phase], sides[at + 1 - phase])) {
        lowestMobile = potential < lowestMobile ? potential : lowestMobile;
      } else {
        highestImmobile = potential > highestImmobile ? potential : highestImmobile;
      }
    }
    return highestImmobile > lowestMobile;
  }

  /** Where the mobilities on the far side of a cell's face start in {@link #sides}. */
  private int beyond(int dof) {
    return WIDTH * dofs.trace(dof) + 1 + dofs.sign(dof);
  }

  private static double fraction(double mobility, double other) {
    return mobility > 0 ? mobility / (mobility + other) : 0;
  }

  private static boolean isMobile(double mobility, double other) {
    return mobility >= Upwinding.IMMOBILE * (mobility + other);
  }
}
