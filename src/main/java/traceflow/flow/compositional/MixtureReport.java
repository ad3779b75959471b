package traceflow.flow.compositional;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.discretization.CellField;
import traceflow.flow.FlowReport;
import traceflow.flow.MaterialBalance;
import traceflow.model.CompositionalModel;
import traceflow.partition.Subdomain;
import traceflow.well.Wells;

/** The fields, the history and the well figures of compositional flow. Amounts are in mol. */
public final class MixtureReport implements FlowReport {
  private final CompositionalModel model;
  private final MixtureState state;
  private final Wells wells;
  private final MaterialBalance balance;
  private final RegionTotals totals;
  private final int n;

  public MixtureReport(
      Subdomain domain,
      CompositionalModel model,
      MixtureState state,
      Wells wells,
      MaterialBalance balance) {
    this.model = model;
    this.state = state;
    this.wells = wells;
    this.balance = balance;
    totals = new RegionTotals(domain, model, state);
    n = model.componentCount();
  }

  @Override
  public List<CellField> fields() {
    CellFluids fluid = state.accepted;
    double[] moles = state.inventory.accepted;
    Stream<CellField> common =
        Stream.of(
            CellField.scalar("pressure", "Pa", fluid::statedPressure),
            CellField.scalar("saturation", "1", cell -> fluid.saturation(cell, 0)),
            CellField.scalar("phases", "1", cell -> fluid.isTwoPhase(cell) ? 2 : 1),
            CellField.scalar(
                "density",
                "kg/m3",
                cell ->
                    fluid.saturation(cell, 0) * fluid.density(cell, 0)
                        + fluid.saturation(cell, 1) * fluid.density(cell, 1)),
            CellField.scalar(
                "molar_density",
                "mol/m3",
                cell ->
                    CellFluids.sum(moles, cell * n, n)
                        / state.pores(cell).factor(fluid.pressure(cell))));
    Stream<CellField> fractions =
        IntStream.range(0, n)
            .mapToObj(
                i ->
                    CellField.scalar(
                        "fraction_" + model.names().get(i),
                        "1",
                        cell -> moles[cell * n + i] / CellFluids.sum(moles, cell * n, n)));
    return Stream.of(common, fractions, phasePressures(), phaseFractions())
        .flatMap(fields -> fields)
        .toList();
  }

  private Stream<CellField> phasePressures() {
    CellFluids fluid = state.accepted;
    return model.hasCapillarity()
        ? Stream.of(
            CellField.scalar(
                "wetting_pressure",
                "Pa",
                cell -> fluid.pressure(cell) - fluid.capillaryPressure(cell)),
            CellField.scalar("nonwetting_pressure", "Pa", fluid::pressure))
        : Stream.empty();
  }

  /** With water: each component's mole fraction in each phase, or 0 where that is absent. */
  private Stream<CellField> phaseFractions() {
    CellFluids fluid = state.accepted;
    return IntStream.range(0, model.fluid().hasWater() ? 2 * n : 0)
        .mapToObj(
            k ->
                CellField.scalar(
                    model.fluid().phaseNames().get(k / n) + "_fraction_" + model.names().get(k % n),
                    "1",
                    cell ->
                        fluid.saturation(cell, k / n) > 0
                            ? fluid.fraction(cell, k / n, k % n)
                            : 0));
  }

  @Override
  public List<String> historyColumns() {
    List<String> columns = new ArrayList<>(byComponent("moles:", ""));
    model
        .boundaries()
        .forEach(boundary -> columns.addAll(byComponent("inflow:", ":" + boundary.name())));
    if (!model.sources().isEmpty()) {
      columns.addAll(byComponent("source:", ""));
    }
    model.wells().forEach(well -> columns.addAll(byComponent("inflow:", ":" + well.name())));
    model
        .wells()
        .forEach(
            well -> columns.addAll(List.of("well_pressure:" + well.name(), "rate:" + well.name())));
    columns.addAll(totals.historyColumns());
    return columns;
  }

  private List<String> byComponent(String prefix, String suffix) {
    return model.names().stream().map(name -> prefix + name + suffix).toList();
  }

  @Override
  public void history(double[] row, int offset) {
    System.arraycopy(balance.inPlace(), 0, row, offset, n);
    int at = offset + n;
    for (int inlet = 0; inlet < balance.wellInlet(model.wells().size()); inlet++) {
      for (int i = 0;
          i < n && (inlet != balance.sourceInlet() || !model.sources().isEmpty());
          i++) {
        row[at++] = balance.inflow(inlet, i);
      }
    }
    double[] bhps = wells.report.bhps();
    for (int well = 0; well < bhps.length; well++) {
      row[at++] = bhps[well];
      row[at++] = rate(well);
    }
    totals.history(row, at);
  }

  @Override
  public Map<String, Object> summary() {
    return totals.summary();
  }

  /** In m3/s at standard conditions. */
  private double rate(int well) {
    double moles = 0;
    for (int i = 0; i < n; i++) {
      moles += balance.inflowRate(balance.wellInlet(well), i);
    }
    return Math.abs(moles) / CompositionalModel.STANDARD_MOLAR_DENSITY;
  }

  @Override
  public Map<String, Object> wellSummary(int well) {
    Map<String, Object> moles = new LinkedHashMap<>();
    for (int i = 0; i < n; i++) {
      moles.put(model.names().get(i), Math.abs(balance.inflow(balance.wellInlet(well), i)));
    }
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put(model.wells().get(well).isInjector() ? "injected" : "produced", moles);
    figures.put("rate", rate(well));
    return figures;
  }
}
