package traceflow.flow;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import traceflow.failure.EmptySelectionException;
import traceflow.flow.schedule.StepRates;
import traceflow.mesh.CellGeometry;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;

/** The source terms: the rate at which each component is added to each cell. */
public final class Sources {
  /** A source's cells on this rank, and the total volume of its cells on all ranks, in m3. */
  private record Region(PorousModel.Source source, int[] cells, double volume) {}

  private final Subdomain domain;
  private final int componentCount;
  private final Region[] regions;
  private final CellGeometry geometry;
  private final boolean dependOnTime;
  private boolean isSet;

  /** By cell and component. Empty if the case has no sources. */
  private final double[] rates;

  /** Collective. */
  Sources(Subdomain domain, PorousModel model) {
    List<PorousModel.Source> sources = model.sources();
    componentCount = model.componentCount();
    this.domain = domain;
    geometry = new CellGeometry(domain.mesh());
    regions = sources.stream().map(this::region).toArray(Region[]::new);
    dependOnTime =
        sources.stream()
            .flatMap(PorousModel.Source::fields)
            .anyMatch(f -> f.formula().dependsOnTime());
    rates = new double[sources.isEmpty() ? 0 : componentCount * domain.cellCount()];
  }

  private Region region(PorousModel.Source source) {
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
                                cell -> moves || covers(source, geometry.load(cell).centroid(), 0))
                            .toArray());
    double volume =
        domain
            .comm()
            .sum(Arrays.stream(cells).filter(domain::owns).mapToDouble(domain::volume).sum());
    if (volume == 0) {
      throw new EmptySelectionException(
              source.origin()
                  + ".where holds at the centre of no active cell; widen it, or give a point with at")
          .onAllRanks();
    }
    return new Region(source, cells, volume);
  }

  private static boolean covers(PorousModel.Source source, double[] point, double time) {
    return source.where().isEmpty() || source.where().get().at(point, time) != 0;
  }

  public double rate(int cell, int i) {
    return rates.length == 0 ? 0 : rates[componentCount * cell + i];
  }

  /**
   * Adds the rates of this rank's own cells to {@code totals[offset + i]}, for each component i.
   */
  void addTotals(double[] totals, int offset) {
    for (int k = 0; k < rates.length; k++) {
      totals[offset + k % componentCount] += domain.owns(k / componentCount) ? rates[k] : 0;
    }
  }

  /** Evaluates the rates for a time step. Constant sources are evaluated only once. */
  void moveTo(StepRates step) {
    if (isSet && !dependOnTime) {
      return;
    }
    isSet = true;
    Arrays.fill(rates, 0);
    for (Region region : regions) {
      for (int cell : region.cells()) {
        double[] center = geometry.load(cell).centroid();
        boolean covered = covers(region.source(), center, step.instant());
        for (int i = 0; i < componentCount && covered; i++) {
          PorousModel.Rate rate = region.source().rates().get(i);
          rates[componentCount * cell + i] +=
              rate.factor()
                  * step.of(rate.field(), center)
                  * domain.volume(cell)
                  / (rate.isTotal() ? region.volume() : 1);
        }
      }
    }
  }
}
