package traceflow.flow;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.discretization.CellField;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.model.Point;
import traceflow.partition.Subdomain;

/** The cells that contain a point: one, or all those on whose common border it lies. */
public final class PointCells {
  private final Subdomain domain;
  private final int[] cells;
  private final double volume;

  /** Collective. */
  public PointCells(Subdomain domain, Point point) {
    this.domain = domain;
    domain.comm().runCollectively(() -> point.requireFit(domain.mesh().axes()));
    CellGeometry geometry = new CellGeometry(domain.mesh());
    cells =
        IntStream.range(0, domain.cellCount())
            .filter(cell -> geometry.load(cell).contains(point.coordinates()))
            .toArray();
    volume =
        domain
            .comm()
            .sum(Arrays.stream(cells).filter(domain::owns).mapToDouble(domain::volume).sum());
    if (volume == 0) {
      double[] bounds = domain.mesh().bounds(domain.comm());
      throw new BadInputException(
              "%s is %s, which is outside the mesh, or in an inactive cell; the others lie between %s and %s"
                  .formatted(
                      point.origin(),
                      CellGeometry.describe(point.coordinates()),
                      CellGeometry.describe(bounds),
                      CellGeometry.describe(Arrays.copyOfRange(bounds, 3, 6))))
          .onAllRanks();
    }
  }

  /** Those that this rank stores. */
  public int[] cells() {
    return cells;
  }

  /** This rank's contribution to the volume-weighted mean of a scalar field over the cells. */
  public double partOfMean(CellField field, double[] scratch) {
    double sum = 0;
    for (int cell : cells) {
      if (domain.owns(cell)) {
        field.values().get(cell, scratch);
        sum += scratch[0] * (domain.volume(cell) / volume);
      }
    }
    return sum;
  }
}
