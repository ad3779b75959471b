package traceflow.scheme.compositional;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import traceflow.comm.Reduction;
import traceflow.linalg.SmallMatrices;
import traceflow.model.CompositionalModel;
import traceflow.model.Well;
import traceflow.partition.StateVisitor;
import traceflow.scheme.Scheme;

/**
 * Counts each component's moles: those in place, and those that have come in through each boundary
 * and well.
 */
final class MoleBalance {
  private final Reservoir reservoir;
  private final int n;
  private final int firstWell;
  private final double[] initial;
  private final double[] inPlace;

  /**
   * By boundary, then by well, and by component: the mol/s of the last step, and the moles in all.
   */
  private final double[] rates;

  private final double[] inflows;

  /** Collective. */
  MoleBalance(Reservoir reservoir, double[] moles) {
    this.reservoir = reservoir;
    n = reservoir.n;
    firstWell = reservoir.model.boundaries().size();
    rates = new double[n * (firstWell + reservoir.model.wells().size())];
    inflows = new double[rates.length];
    inPlace = new double[n];
    measure(moles);
    initial = inPlace.clone();
  }

  private void measure(double[] moles) {
    Arrays.fill(inPlace, 0);
    for (int cell = 0; cell < reservoir.domain.cellCount(); cell++) {
      SmallMatrices.addScaled(
          reservoir.domain.owns(cell) ? reservoir.poreVolumes[cell] : 0,
          moles,
          cell * n,
          inPlace,
          0,
          n);
    }
    reservoir.domain.comm().allReduce(inPlace, n, Reduction.SUM);
  }

  /** Adds an accepted step, whose fluxes are by trace and component. Collective. */
  void advance(double[] flux, double step) {
    Arrays.fill(rates, 0);
    for (int k = 0; k < reservoir.openings.length; k++) {
      SmallMatrices.addScaled(
          -1, flux, reservoir.openings[k] * n, rates, reservoir.boundaryOf[k] * n, n);
    }
    for (int perforation = 0; perforation < reservoir.wells.linkCount(); perforation++) {
      int cell = reservoir.dofs.perforations().cells()[perforation];
      if (cell >= 0 && reservoir.domain.owns(cell)) {
        SmallMatrices.addScaled(
            -1,
            flux,
            reservoir.dofs.traceOf(perforation) * n,
            rates,
            (firstWell + reservoir.wells.wellOf(perforation)) * n,
            n);
      }
    }
    if (rates.length > 0) {
      reservoir.domain.comm().allReduce(rates, rates.length, Reduction.SUM);
      SmallMatrices.addScaled(step, rates, 0, inflows, 0, rates.length);
    }
  }

  void visit(StateVisitor state) {
    state.numbers("moles.initial", initial);
    state.numbers("inflows", inflows);
    state.numbers("inflows.rate", rates);
  }

  List<String> columns() {
    CompositionalModel model = reservoir.model;
    Stream<String> inlets =
        Stream.concat(
            model.boundaries().stream().map(CompositionalModel.Boundary::name),
            model.wells().stream().map(Well::name));
    return Stream.of(
            model.names().stream().map(name -> "moles:" + name),
            inlets.flatMap(
                inlet -> model.names().stream().map(name -> "inflow:" + name + ":" + inlet)),
            model.wells().stream()
                .flatMap(well -> Stream.of("well_pressure:" + well.name(), "rate:" + well.name())))
        .flatMap(names -> names)
        .toList();
  }

  /** Collective. */
  void history(double[] moles, double[] row, int offset) {
    measure(moles);
    System.arraycopy(inPlace, 0, row, offset, n);
    System.arraycopy(inflows, 0, row, offset + n, inflows.length);
    for (int well = 0, at = offset + n + inflows.length;
        well < reservoir.model.wells().size();
        well++) {
      row[at++] = reservoir.wells.pressure(well);
      row[at++] = rate(well);
    }
  }

  private double rate(int well) {
    return Math.abs(CellFluids.sum(rates, (firstWell + well) * n, n)) / CompositionalModel.STANDARD;
  }

  /**
   * The error is what the moles fail to account for, over the larger of the first and the present
   * amount, for the worst component. Collective.
   */
  Map<String, Object> summary(double[] moles) {
    measure(moles);
    double worst = 0;
    for (int i = 0; i < n; i++) {
      double expected = initial[i];
      for (int at = i; at < inflows.length; at += n) {
        expected += inflows[at];
      }
      double scale = Math.max(initial[i], inPlace[i]);
      worst = Math.max(worst, scale > 0 ? Math.abs(inPlace[i] - expected) / scale : 0);
    }
    Map<String, Object> wells = new LinkedHashMap<>();
    for (int well = 0; well < reservoir.model.wells().size(); well++) {
      Map<String, Object> passed = new LinkedHashMap<>();
      for (int i = 0; i < n; i++) {
        passed.put(reservoir.model.names().get(i), Math.abs(inflows[(firstWell + well) * n + i]));
      }
      wells.put(
          reservoir.model.wells().get(well).name(),
          new TreeMap<>(
              Map.of(
                  reservoir.wells.injected(well) < 0 ? "produced" : "injected",
                  passed,
                  "rate",
                  rate(well),
                  "pressure",
                  reservoir.wells.pressure(well),
                  "control",
                  reservoir.wells.control(well))));
    }
    return wells.isEmpty()
        ? Map.of(Scheme.MASS_ERROR, worst)
        : new TreeMap<>(Map.of(Scheme.MASS_ERROR, worst, "wells", wells));
  }
}
