package traceflow.scheme;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Reduction;
import traceflow.comm.Timers;
import traceflow.discretization.CellField;
import traceflow.flow.DrivingForces;
import traceflow.flow.FlowReport;
import traceflow.flow.MaterialBalance;
import traceflow.flow.rock.Rock;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;

/**
 * A scheme for flow in porous media. It gives the output that is the same for every fluid model.
 */
public abstract class FlowScheme extends AbstractScheme {
  private final PorousModel model;

  protected FlowScheme(Subdomain domain, PorousModel model, Numerics numerics, Timers timers) {
    super(domain, numerics, timers);
    this.model = model;
  }

  protected abstract Rock rock();

  protected abstract DrivingForces<?> forces();

  protected abstract MaterialBalance balance();

  protected abstract FlowReport report();

  @Override
  public final List<CellField> fields() {
    return report().fields();
  }

  @Override
  public final int material(int cell) {
    return rock().material(cell);
  }

  @Override
  public final List<String> materialNames() {
    return model.materials().stream().map(PorousModel.Material::name).toList();
  }

  @Override
  public final List<String> historyColumns() {
    return report().historyColumns();
  }

  @Override
  public final void history(double[] row, int offset) {
    report().history(row, offset);
  }

  @Override
  public final Map<String, Object> summary() {
    Map<String, Object> byWell = new LinkedHashMap<>();
    double[] bhps = forces().wells.report.bhps();
    List<String> controls = forces().wells.report.controls();
    double[] open = forces().wells.report.open();
    for (int well = 0; well < bhps.length; well++) {
      String name = model.wells().get(well).reportedAs();
      if (byWell.containsKey(name) && open[well] == 0) {
        continue;
      }
      Map<String, Object> figures = new LinkedHashMap<>(report().wellSummary(well));
      figures.put("pressure", bhps[well]);
      figures.put("control", controls.get(well));
      byWell.put(name, figures);
    }
    Map<String, Object> summary = new LinkedHashMap<>();
    summary.put(MASS_ERROR, balance().error());
    if (!byWell.isEmpty()) {
      summary.put("wells", byWell);
    }
    summary.putAll(report().summary());
    return summary;
  }

  @Override
  public List<String> caseWarnings() {
    List<PorousModel.Material> materials = model.materials();
    double[] counts = new double[materials.size()];
    IntStream.range(0, domain.cellCount()).forEach(cell -> counts[material(cell)]++);
    comm.allReduce(counts, counts.length, Reduction.SUM);
    Stream<String> unused =
        IntStream.range(0, counts.length)
            .filter(k -> counts[k] == 0 && !materials.get(k).mayLackPores())
            .mapToObj(
                k ->
                    materials.get(k).origin()
                        + " fills no cell: its where holds nowhere, or later materials cover it");
    return Stream.concat(unused, forces().boundaries.emptyPatches().stream()).toList();
  }

  @Override
  public List<Supplier<String>> stateChecks() {
    return List.of(forces().wells.report::pressureWarning);
  }
}
