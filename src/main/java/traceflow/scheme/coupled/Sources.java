package traceflow.scheme.coupled;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import traceflow.mesh.CellGeometry;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;

/** The volume of each phase that the case adds to each of a rank's cells. */
final class Sources {
  private final Subdomain domain;
  private final List<TwoPhaseModel.Source> sources;
  private final CellGeometry geometry;
  private final boolean dependOnTime;

  /** By cell and phase, in m3/s. Empty if the case has no sources. */
  private final double[] rates;

  Sources(Subdomain domain, List<TwoPhaseModel.Source> sources) {
    this.domain = domain;
    this.sources = sources;
    geometry = new CellGeometry(domain.mesh());
    dependOnTime =
        sources.stream()
            .flatMap(source -> Stream.concat(source.where().stream(), source.rates().stream()))
            .anyMatch(field -> field.formula().dependsOnTime());
    rates = new double[sources.isEmpty() ? 0 : 2 * domain.cellCount()];
    if (!dependOnTime) {
      evaluate(0);
    }
  }

  double rate(int cell, int phase) {
    return rates.length == 0 ? 0 : rates[2 * cell + phase];
  }

  /** Adds the rates of this rank's own cells to {@code totals[offset + phase]}. */
  void addTotals(double[] totals, int offset) {
    for (int k = 0; k < rates.length; k++) {
      totals[offset + k % 2] += domain.owns(k / 2) ? rates[k] : 0;
    }
  }

  void advanceTo(double time) {
    if (dependOnTime) {
      evaluate(time);
    }
  }

  private void evaluate(double time) {
    Arrays.fill(rates, 0);
    for (int cell = 0; cell < rates.length / 2; cell++) {
      double[] center = geometry.load(cell).center();
      for (int s = 0; s < sources.size(); s++) {
        TwoPhaseModel.Source source = sources.get(s);
        if (source.where().isEmpty() || source.where().get().at(center, time) != 0) {
          for (int phase = 0; phase < 2; phase++) {
            rates[2 * cell + phase] +=
                source.rates().get(phase).at(center, time) * domain.volume(cell);
          }
        }
      }
    }
  }
}
