package traceflow.scheme.twophase;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import traceflow.comm.Reduction;
import traceflow.discretization.time.Bdf;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.Numbers;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/** Counts what is in place, and what has come in through each boundary and from the sources. */
final class MassBalance {
  /** A sealed domain's inflows must cancel to this share of their size. */
  private static final double SEALED_IMBALANCE = 1e-9;

  private final Parts parts;
  private final Subdomain domain;

  private final double[] residualVolumes = new double[2];
  private final double[] initialVolumes = new double[2];

  /** By inlet (each boundary, then the sources) and phase: m3/s, m3 in the last step, m3 in all. */
  private final double[] rates;

  private final double[] lastInflows;
  private final double[] inflows;
  private final double[] volumes = new double[2];

  /** The prescribed inflows: their sum, and that of their sizes. */
  private final double[] prescribed = new double[2];

  MassBalance(Parts parts) {
    this.parts = parts;

    domain = parts.domain();
    rates = new double[2 * parts.model().boundaries().size() + 2];
    lastInflows = new double[rates.length];
    inflows = new double[rates.length];
    Arrays.setAll(
        residualVolumes, phase -> domain.comm().sum(parts.medium().residualVolume(phase)));
    measure(true);
    System.arraycopy(volumes, 0, initialVolumes, 0, 2);
  }

  /** Adds the step that was just accepted, by the formula that moved the cells. Collective. */
  void advance(double[] flux, Bdf bdf) {
    Arrays.fill(rates, 0);
    Boundaries boundaries = parts.boundaries();
    for (int k = 0; k < 2 * boundaries.faces.length; k++) {
      rates[2 * boundaries.conditionOf[k / 2] + k % 2] -= flux[2 * boundaries.faces[k / 2] + k % 2];
    }
    parts.sources().addTotals(rates, rates.length - 2);
    domain.comm().allReduce(rates, rates.length, Reduction.SUM);
    for (int k = 0; k < rates.length; k++) {
      lastInflows[k] = bdf.memory() * lastInflows[k] + bdf.implicitStep() * rates[k];
      inflows[k] += lastInflows[k];
    }
  }

  void visit(StateVisitor state) {
    state.numbers("volumes.initial", initialVolumes);
    state.numbers("inflows", inflows);
    state.numbers("inflows.change", lastInflows);
  }

  /** The sum of the prescribed inflows in m3/s, or 0 if they cancel. Collective. */
  double netInflow() {
    Arrays.fill(prescribed, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int phase = 0; phase < 2 && domain.owns(cell); phase++) {
        addPrescribed(parts.sources().rate(cell, phase));
      }
    }
    for (int at = 0; at < 2 * parts.boundaries().faces.length; at++) {
      addPrescribed(-parts.boundaries().outflow(at / 2, at % 2, parts.properties()));
    }
    domain.comm().allReduce(prescribed, 2, Reduction.SUM);
    for (int well = 0; well < parts.model().wells().size(); well++) {
      double outflow = parts.wells().outflow(well);
      addPrescribed(Double.isNaN(outflow) ? 0 : -outflow);
    }
    return Math.abs(prescribed[0]) > SEALED_IMBALANCE * prescribed[1] ? prescribed[0] : 0;
  }

  private void addPrescribed(double inflow) {
    prescribed[0] += inflow;
    prescribed[1] += Math.abs(inflow);
  }

  /** Reports an inflow that a sealed, incompressible domain cannot take. */
  Failure sealedIn(double net, double time) {
    TwoPhaseModel model = parts.model();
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

  /** Sets the volumes in place, from the stored saturation or from each phase's own share. */
  private void measure(boolean fromSaturation) {
    PhaseState state = parts.state();
    Medium medium = parts.medium();
    double wetting = 0;
    double nonwetting = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (domain.owns(cell)) {
        double se = fromSaturation ? state.effectiveSaturation(cell) : 0;
        double p = state.pressure[cell];
        wetting +=
            medium.mobileVolume[cell]
                * (fromSaturation ? medium.amount(cell, 0, se, p) : state.shares[2 * cell]);
        nonwetting +=
            medium.mobileVolume[cell]
                * (fromSaturation ? medium.amount(cell, 1, se, p) : state.shares[2 * cell + 1]);
      }
    }
    volumes[0] = wetting;
    volumes[1] = nonwetting;
    domain.comm().allReduce(volumes, 2, Reduction.SUM);
    volumes[0] += residualVolumes[0];
    volumes[1] += residualVolumes[1];
  }

  List<String> columns() {
    Stream<String> inlets =
        parts.model().boundaries().stream().map(boundary -> "_inflow:" + boundary.name());
    return Stream.of(Stream.of("_mass"), inlets, Stream.of("_source"))
        .flatMap(suffixes -> suffixes)
        .flatMap(suffix -> TwoPhaseModel.PHASES.stream().map(phase -> phase + suffix))
        .toList();
  }

  /** Writes the columns' values, in kg, and returns where they end. Collective. */
  int history(double[] row, int offset) {
    measure(false);
    for (int k = 0; k < 2 + inflows.length; k++) {
      double volume = k < 2 ? volumes[k] : inflows[k - 2];
      row[offset + k] = parts.model().fluids().get(k % 2).density() * volume;
    }
    return offset + 2 + inflows.length;
  }

  /**
   * The mass that the stored saturations fail to account for, over the larger of the first and the
   * present mass, for the worse phase. Collective.
   */
  double error(WellRecord wells) {
    measure(true);
    double worst = 0;
    for (int phase = 0; phase < 2; phase++) {
      double expected = initialVolumes[phase] - wells.outflow(phase);
      double scale = Math.max(initialVolumes[phase], volumes[phase]);
      for (int k = phase; k < inflows.length; k += 2) {
        expected += inflows[k];
      }
      worst = Math.max(worst, scale > 0 ? Math.abs(volumes[phase] - expected) / scale : 0);
    }
    return worst;
  }
}
