package traceflow.well;

import java.util.List;
import traceflow.discretization.hybrid.WellUnknowns;
import traceflow.flow.StepRates;
import traceflow.model.Well;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * The wells' controls and valves. A link has a valve for each phase, so nothing flows against a
 * well's purpose. All of this is alike on all ranks.
 */
public final class Wells {
  /**
   * A control gives way only to one that is stricter by this share, so that rounding cannot toggle
   * them.
   */
  private static final double MARGIN = 1e-9;

  /** A valve opens for a drive above this, in Pa. */
  static final double LEAST_DRIVE = 1e-6;

  private static final double[] ANYWHERE = new double[3];

  private final Well[] wells;

  private final Completions completions;
  private final int[] wellOf;
  private final PerforatedCells cells;
  private final WellboreHeads bores;

  /** By well, for the step being tried: the rate or infinity, and the pressure or NaN. */
  private final double[] rates;

  private final double[] limits;

  /** By well: the pressure at the datum, and 1 where the rate is in control. */
  private final double[] pressures;

  private final double[] atRate;

  /** By link and phase: 1 where the valve is open. */
  private final double[] valves;

  private boolean haveSwitched;

  /** Nothing but wells can take up a volume, and the prescribed flows cancel. */
  private boolean isBalanced;

  /** Collective. */
  public Wells(
      Subdomain domain, List<Well> definitions, Completions completions, WellCells contents) {
    this.completions = completions;
    wells = definitions.toArray(Well[]::new);

    wellOf = completions.perforations().wells();
    rates = new double[wells.length];
    limits = new double[wells.length];
    pressures = new double[wells.length];
    atRate = definitions.stream().mapToDouble(well -> well.rate().isPresent() ? 1 : 0).toArray();
    valves = new double[2 * wellOf.length];
    cells = new PerforatedCells(domain, wells, completions, contents);
    bores = new WellboreHeads(completions, cells);
    look();
    for (int perforation = wellOf.length - 1; perforation >= 0; perforation--) {
      pressures[wellOf[perforation]] = cells.pressure(perforation);
    }
    for (int well = 0; well < wells.length; well++) {
      openAll(well);
    }
  }

  public int linkCount() {
    return wellOf.length;
  }

  public int wellOf(int perforation) {
    return wellOf[perforation];
  }

  public double index(int perforation) {
    return completions.wellIndices()[perforation];
  }

  /** At the datum, in Pa. */
  public double pressure(int well) {
    return pressures[well];
  }

  /** Which of "rate" and "pressure" a well is held to. */
  public String control(int well) {
    return atRate[well] == 1 ? "rate" : "pressure";
  }

  /**
   * Takes the fluxes of an accepted step, by link and phase from {@code offset} on; they fill the
   * bores.
   */
  public void accept(double[] flux, int offset) {
    bores.fill(flux, offset);
  }

  /** The phase that a well injects, or -1. */
  public int injected(int well) {
    return wells[well].injected().orElse(-1);
  }

  /** 1 if a well takes fluid out of its cells, otherwise -1. */
  private int direction(int well) {
    return injected(well) < 0 ? 1 : -1;
  }

  /** The flux out of its cells that a well is held to, in m3/s; NaN if it is not. */
  public double outflow(int well) {
    return atRate[well] == 1 && rates[well] > 0 ? direction(well) * rates[well] : Double.NaN;
  }

  /** Takes the links' cells as they are now. Collective. */
  public void look() {
    cells.look();
  }

  public double capillaryPressure(int perforation) {
    return cells.capillaryPressure(perforation);
  }

  public double totalMobility(int perforation) {
    return cells.totalMobility(perforation);
  }

  /** A phase's density in a link's cell, over its reference density. */
  public double compression(int perforation, int phase) {
    return cells.compression(perforation, phase);
  }

  /**
   * The share of the total mobility that a phase passes a link with. An injected one has it all.
   */
  public double fraction(int perforation, int phase) {
    return valves[2 * perforation + phase] * ifOpen(perforation, phase);
  }

  private double ifOpen(int perforation, int phase) {
    return rates[wellOf[perforation]] == 0 ? 0 : cells.share(perforation, phase);
  }

  /** Sets the rates and the pressures for a step. */
  public void moveTo(StepRates step) {
    for (int w = 0; w < wells.length; w++) {
      Well well = wells[w];
      rates[w] =
          well.open().at(ANYWHERE, step.instant()) == 0
              ? 0
              : well.rate().isPresent()
                  ? step.of(well.rate().get(), ANYWHERE)
                  : Double.POSITIVE_INFINITY;
      limits[w] =
          well.pressure().isPresent()
              ? well.pressure().get().at(ANYWHERE, step.instant())
              : Double.NaN;
    }
    bores.weigh(pressures);
  }

  private void openAll(int well) {
    for (int at = 0; at < valves.length; at++) {
      valves[at] = wellOf[at / 2] == well ? 1 : valves[at];
    }
  }

  private boolean passes(int well) {
    for (int perforation = firstLink(well);
        perforation < wellOf.length && wellOf[perforation] == well;
        perforation++) {
      if (fraction(perforation, 0) + fraction(perforation, 1) > 0) {
        return true;
      }
    }
    return false;
  }

  public void setBalanced(boolean balanced) {
    isBalanced = balanced;
  }

  /**
   * The link that alone sets the level of the pressure in a balanced domain, or -1. It stays open
   * both ways: all that can pass it is what the solver's tolerance has let in.
   */
  private int soleLink() {
    int found = -1;
    int count = 0;
    for (int perforation = 0; perforation < wellOf.length && isBalanced; perforation++) {
      if (atRate[wellOf[perforation]] == 0
          && fraction(perforation, 0) + fraction(perforation, 1) > 0) {
        found = perforation;
        count++;
      }
    }
    return count == 1 ? found : -1;
  }

  /** Whether any well sets the level of the pressure. */
  public boolean holdPressure() {
    for (int well = 0; well < wells.length; well++) {
      if (atRate[well] == 0 && passes(well)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Lets the wells answer a net inflow that a sealed domain cannot take. First those open that can
   * carry it off; failing that, those that cause it go to their limits.
   */
  public void relieve(double inflow) {
    for (int side = 1; side >= -1 && !holdPressure(); side -= 2) {
      for (int well = 0; well < wells.length; well++) {
        if (side * direction(well) * inflow > 0
            && !Double.isNaN(limits[well])
            && (atRate[well] == 0) == (side > 0)) {
          atRate[well] = 0;
          openAll(well);
        }
      }
    }
  }

  /** Sets the hubs for a solve. */
  public void impose(WellUnknowns hubs) {
    for (int well = 0; well < wells.length; well++) {
      if (!Double.isNaN(outflow(well)) && !passes(well)) {
        openAll(well);
      }
      hubs.bhp[well] = atRate[well] == 0 ? limits[well] : pressures[well];
      hubs.targetRates[well] = outflow(well);
    }
    bores.impose(hubs);
  }

  /**
   * Follows a solve, and tells whether it stands: no valve or control has had to change.
   *
   * @param drives by link and phase: the pressure in the cell, less that in the bore
   */
  public boolean follow(WellUnknowns hubs, double[] drives) {
    boolean stands = true;
    haveSwitched = false;
    int kept = isBalanced ? strongestLink(drives) : -1;
    for (int well = 0, perforation = 0; well < wells.length; well++) {
      double flow = 0;
      double level = 0;
      double weight = 0;
      boolean valvesStand = true;
      for (; perforation < wellOf.length && wellOf[perforation] == well; perforation++) {
        for (int phase = 0, at = 2 * perforation; phase < 2; phase++, at++) {
          double drive = direction(well) * drives[at];
          flow +=
              fraction(perforation, phase)
                  * compression(perforation, phase)
                  * totalMobility(perforation)
                  * index(perforation)
                  * drive;
          double valve =
              drive > LEAST_DRIVE
                  ? 1
                  : drive < -LEAST_DRIVE && perforation != kept ? 0 : valves[at];
          valvesStand &= valve == valves[at] || ifOpen(perforation, phase) == 0;
          valves[at] = valve;
          level += index(perforation) * drives[at];
          weight += index(perforation);
        }
      }
      // A shut well shows the pressure of its cells.
      pressures[well] = hubs.bhp[well] + (rates[well] == 0 ? level / weight : 0);
      boolean givesWay =
          rates[well] > 0
              && (atRate[well] == 1
                  ? direction(well) * (limits[well] - pressures[well])
                      > MARGIN * Math.abs(limits[well])
                  : flow > (1 + MARGIN) * rates[well]);
      atRate[well] = givesWay ? 1 - atRate[well] : atRate[well];
      haveSwitched |= givesWay;
      stands &= valvesStand && !givesWay;
    }
    return stands;
  }

  /**
   * Of the open links under pressure control, the one that is farthest from running backward; or
   * -1.
   */
  private int strongestLink(double[] drives) {
    int strongest = -1;
    double most = Double.NEGATIVE_INFINITY;
    for (int at = 0; at < drives.length; at++) {
      int well = wellOf[at / 2];
      if (atRate[well] == 0
          && fraction(at / 2, at % 2) > 0
          && direction(well) * drives[at] > most) {
        most = direction(well) * drives[at];
        strongest = at / 2;
      }
    }
    return strongest;
  }

  /**
   * Clears what the solver's tolerance has left in the links' fluxes: none runs backward, and a
   * well at its rate passes just that.
   *
   * @param flux by link and phase, from {@code offset} on
   */
  public void trim(double[] flux, int offset) {
    int sole = soleLink();
    for (int well = 0, end = 0; well < wells.length; well++) {
      int start = end;
      double sum = 0;
      for (; end < valves.length && wellOf[end / 2] == well; end++) {
        flux[offset + end] =
            direction(well) * flux[offset + end] > 0 || end / 2 == sole ? flux[offset + end] : 0;
        sum += flux[offset + end];
      }
      for (int at = start; at < end && sum != 0 && !Double.isNaN(outflow(well)); at++) {
        flux[offset + at] *= outflow(well) / sum;
      }
    }
  }

  /** Names a well that has drawn its bore below vacuum. */
  public String warning() {
    for (int well = 0; well < wells.length; well++) {
      if (pressures[well] < 0 && outflow(well) > 0 && Double.isNaN(limits[well])) {
        return wells[well].origin()
            + " needs a pressure below 0 to deliver its rate; give it a pressure as a limit";
      }
    }
    return "";
  }

  /** Whether a control gave way after the last solve. */
  public boolean haveSwitched() {
    return haveSwitched;
  }

  private int firstLink(int well) {
    int perforation = 0;
    while (wellOf[perforation] != well) {
      perforation++;
    }
    return perforation;
  }

  public void visit(StateVisitor state) {
    state.numbers("pressures", pressures);
    state.numbers("at_rate", atRate);
    state.numbers("valves", valves);
    bores.visit(state);
    cells.visit(state);
  }
}
