package traceflow.scheme.twophase;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import traceflow.discretization.time.Bdf;
import traceflow.model.TwoPhaseModel;
import traceflow.model.Well;
import traceflow.partition.StateVisitor;
import traceflow.physics.Fluid;
import traceflow.well.Wells;

/** What each well has passed, in m3 at the reference densities. It is alike on all ranks. */
final class WellRecord {
  private final Wells wells;
  private final List<Well> definitions;
  private final List<Fluid> fluids;

  /**
   * By well and phase, out of the domain: the mean rate of the last step, its volume, and the
   * total.
   */
  private final double[] rates;

  private final double[] lastVolumes;
  private final double[] volumes;

  WellRecord(Wells wells, TwoPhaseModel model) {
    this.wells = wells;
    definitions = model.wells();
    fluids = model.fluids();
    rates = new double[2 * definitions.size()];
    lastVolumes = new double[rates.length];
    volumes = new double[rates.length];
  }

  /** Adds the step that was just accepted; the links' fluxes start at {@code offset}. */
  void advance(double[] flux, int offset, Bdf bdf) {
    wells.accept(flux, offset);
    Arrays.fill(rates, 0);
    for (int at = 0; at < 2 * wells.linkCount(); at++) {
      rates[2 * wells.wellOf(at / 2) + at % 2] += flux[offset + at];
    }
    for (int k = 0; k < rates.length; k++) {
      lastVolumes[k] = bdf.memory() * lastVolumes[k] + bdf.implicitStep() * rates[k];
      volumes[k] += lastVolumes[k];
      rates[k] = lastVolumes[k] / bdf.step();
    }
  }

  void visit(StateVisitor state) {
    if (!definitions.isEmpty()) {
      wells.visit(state);
      state.numbers("rates", rates);
      state.numbers("volumes", volumes);
      state.numbers("volumes.change", lastVolumes);
    }
  }

  /** The volume of a phase that all wells have taken out. */
  double outflow(int phase) {
    double sum = 0;
    for (int at = phase; at < volumes.length; at += 2) {
      sum += volumes[at];
    }
    return sum;
  }

  List<String> columns() {
    Stream<String> each =
        definitions.stream()
            .flatMap(
                well -> {
                  String verb = well.injected().isPresent() ? "injected" : "produced";
                  return Stream.of(
                          "well_pressure",
                          "wetting_rate",
                          "nonwetting_rate",
                          "wetting_" + verb,
                          "nonwetting_" + verb)
                      .map(column -> column + ":" + well.name());
                });
    return definitions.isEmpty()
        ? List.of()
        : Stream.concat(TwoPhaseModel.PHASES.stream().map(phase -> phase + "_from_wells"), each)
            .toList();
  }

  void history(double[] row, int offset) {
    for (int phase = 0; phase < 2 && !definitions.isEmpty(); phase++) {
      row[offset + phase] = -fluids.get(phase).density() * outflow(phase);
    }
    for (int well = 0, at = offset + 2; well < definitions.size(); well++) {
      row[at++] = wells.pressure(well);
      for (int k = 0; k < 4; k++) {
        row[at++] = Math.abs((k < 2 ? rates : volumes)[2 * well + k % 2]);
      }
    }
  }

  Map<String, Object> summary() {
    Map<String, Object> all = new LinkedHashMap<>();
    for (int well = 0; well < definitions.size(); well++) {
      Map<String, Object> figures = new LinkedHashMap<>();
      boolean injects = wells.injected(well) >= 0;
      for (int phase = 0; phase < 2; phase++) {
        String name = TwoPhaseModel.PHASES.get(phase);
        double volume = Math.abs(volumes[2 * well + phase]);
        figures.put(name + "_produced", injects ? 0 : volume);
        figures.put(name + "_injected", injects ? volume : 0);
        figures.put(name + "_rate", Math.abs(rates[2 * well + phase]));
      }
      figures.put("pressure", wells.pressure(well));
      figures.put("control", wells.control(well));
      all.put(definitions.get(well).name(), figures);
    }
    return all;
  }
}
