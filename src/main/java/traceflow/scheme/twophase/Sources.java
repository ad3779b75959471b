package traceflow.scheme.twophase;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import traceflow.discretization.PointCells;
import traceflow.failure.EmptySelectionException;
import traceflow.flow.StepRates;
import traceflow.mesh.CellGeometry;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;

/** The volume of each phase that the case adds to each of a rank's cells. */
public final class Sources {
  /** A source's cells on this rank, and the volume of those on all ranks. */
  private record Region(TwoPhaseModel.Source source, int[] cells, double volume) {}

  private final Subdomain domain;
  private final Region[] regions;
  private final CellGeometry geometry;
  private final boolean dependOnTime;
  private boolean isSet;

  /** By cell and phase, in m3/s. Empty if the case has no sources. */
  private final double[] rates;

  /** Collective. */
  Sources(Subdomain domain, List<TwoPhaseModel.Source> sources) {
    this.domain = domain;
    geometry = new CellGeometry(domain.mesh());
    regions = sources.stream().map(this::region).toArray(Region[]::new);
    dependOnTime =
        sources.stream()
            .flatMap(TwoPhaseModel.Source::fields)
            .anyMatch(f -> f.formula().dependsOnTime());
    rates = new double[sources.isEmpty() ? 0 : 2 * domain.cellCount()];
  }

  private Region region(TwoPhaseModel.Source source) {
    boolean moves = source.where().filter(where -> where.formula().dependsOnTime()).isPresent();
    int[] cells =
        source.at().isPresent()
            ? new PointCells(domain, source.at().get()).cells()
            : domain
                .comm()
                .computeCollectively(
                    () ->
                        IntStream.range(0, domain.cellCount())
                            .filter(
                                cell -> moves || covers(source, geometry.load(cell).center(), 0))
                            .toArray());
    double volume =
        domain
            .comm()
            .sum(Arrays.stream(cells).filter(domain::owns).mapToDouble(domain::volume).sum());
    if (volume == 0) {
      throw new EmptySelectionException(
              source.origin()
                  + ".where holds at the centre of no cell; widen it, or give a point with at")
          .onAllRanks();
    }
    return new Region(source, cells, volume);
  }

  private static boolean covers(TwoPhaseModel.Source source, double[] point, double time) {
    return source.where().isEmpty() || source.where().get().at(point, time) != 0;
  }

  public double rate(int cell, int phase) {
    return rates.length == 0 ? 0 : rates[2 * cell + phase];
  }

  /** Adds the rates of this rank's own cells to {@code totals[offset + phase]}. */
  void addTotals(double[] totals, int offset) {
    for (int k = 0; k < rates.length; k++) {
      totals[offset + k % 2] += domain.owns(k / 2) ? rates[k] : 0;
    }
  }

  void moveTo(StepRates step) {
    if (isSet && !dependOnTime) {
      return;
    }
    isSet = true;
    Arrays.fill(rates, 0);
    for (Region region : regions) {
      for (int cell : region.cells()) {
        double[] center = geometry.load(cell).center();
        boolean covered = covers(region.source(), center, step.instant());
        for (int phase = 0; phase < 2 && covered; phase++) {
          TwoPhaseModel.Rate rate = region.source().rates().get(phase);
          rates[2 * cell + phase] +=
              step.of(rate.field(), center)
                  * domain.volume(cell)
                  / (rate.isTotal() ? region.volume() : 1);
        }
      }
    }
  }
}
