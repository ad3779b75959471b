package traceflow.flow.immiscible;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import traceflow.discretization.CellField;
import traceflow.failure.EnumNames;
import traceflow.flow.FlowReport;
import traceflow.flow.MaterialBalance;
import traceflow.model.SummarySettings;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.physics.Pvt;
import traceflow.physics.RockLaw;
import traceflow.well.Wells;

/**
 * The fields, the history and the well figures of two-phase flow. Masses are in kg, and the wells'
 * volumes in m3 at reference conditions.
 */
public final class PhaseReport implements FlowReport {
  private final Subdomain domain;
  private final TwoPhaseModel model;
  private final PhaseState state;
  private final double[] flux;
  private final Wells wells;
  private final MaterialBalance balance;
  private final LimitTotals limitTotals;
  private final WellTotals totals;
  private final Optional<SummaryVectors> vectors;
  private final MeanPressure meanPressure;

  /** By well; it stays 0 where nothing depends on which are open. */
  private double[] open;

  /** {@code flux} holds the accepted fluxes, by face and phase. */
  public PhaseReport(
      Subdomain domain,
      TwoPhaseModel model,
      PhaseState state,
      double[] flux,
      Wells wells,
      MaterialBalance balance,
      LimitTotals limitTotals) {
    this.limitTotals = limitTotals;
    this.domain = domain;
    this.model = model;
    this.state = state;
    this.flux = flux;
    this.wells = wells;
    this.balance = balance;
    totals = new WellTotals(model.wells(), balance);
    vectors = model.summary().map(settings -> new SummaryVectors(settings, totals));
    meanPressure = new MeanPressure(domain, model, state);
    open = new double[model.wells().size()];
  }

  @Override
  public List<CellField> fields() {
    double[] pressure = state.pressure.accepted;
    RockLaw.Values values = new RockLaw.Values();
    IntToDoubleFunction capillary =
        cell -> {
          state.storage.retention(cell).law().evaluate(state.effectiveSaturation(cell), values);
          return values.capillaryPressure;
        };
    return List.of(
        CellField.scalar(
            "saturation",
            "1",
            cell -> state.storage.retention(cell).saturation(state.effectiveSaturation(cell))),
        CellField.scalar("capillary_pressure", "Pa", capillary),
        CellField.scalar(
            "wetting_pressure", "Pa", cell -> pressure[cell] - capillary.applyAsDouble(cell)),
        CellField.scalar("nonwetting_pressure", "Pa", cell -> pressure[cell]),
        velocity(TwoPhaseModel.WETTING),
        velocity(TwoPhaseModel.NONWETTING));
  }

  private CellField velocity(int phase) {
    Pvt fluid = model.fluids().get(phase).pvt();
    return CellField.flux(
            TwoPhaseModel.PHASES.get(phase) + "_velocity", "m/s", domain, flux, phase, 2)
        .over(cell -> fluid.inverseFvf(state.pressure.accepted[cell]));
  }

  @Override
  public List<String> historyColumns() {
    List<String> columns = new ArrayList<>(byPhase("_mass"));
    model.boundaries().forEach(boundary -> columns.addAll(byPhase("_inflow:" + boundary.name())));
    columns.addAll(byPhase("_source"));
    if (!model.wells().isEmpty()) {
      columns.addAll(byPhase("_from_wells"));
    }
    for (int well = 0; well < totals.names.size(); well++) {
      String name = totals.names.get(well);
      columns.add("well_pressure:" + name);
      columns.addAll(byPhase("_rate:" + name));
      columns.addAll(totals.has(well, false) ? byPhase("_produced:" + name) : List.of());
      columns.addAll(totals.has(well, true) ? byPhase("_injected:" + name) : List.of());
    }
    columns.addAll(limitTotals.columns);
    vectors.ifPresent(summary -> columns.addAll(summary.columns()));
    return columns;
  }

  private static List<String> byPhase(String suffix) {
    return TwoPhaseModel.PHASES.stream().map(phase -> phase + suffix).toList();
  }

  @Override
  public void history(double[] row, int offset) {
    double[] inPlace = balance.inPlace();
    double[] bhps = wells.report.bhps();
    if (vectors.isPresent() || totals.names.size() < bhps.length) {
      open = wells.report.open();
    }
    int at = offset + 2 * balance.sourceInlet() + 4;
    for (int phase = 0; phase < 2; phase++) {
      double density = model.fluids().get(phase).density();
      row[offset + phase] = density * inPlace[phase];
      for (int inlet = 0; inlet <= balance.sourceInlet(); inlet++) {
        row[offset + 2 * (inlet + 1) + phase] = density * balance.inflow(inlet, phase);
      }
      if (bhps.length > 0) {
        row[at++] = density * fromWells(phase);
      }
    }
    for (int well = 0; well < totals.names.size(); well++) {
      at = writeWell(well, bhps[totals.activeRole(well, open)], row, at);
    }
    for (int column = 0; column < limitTotals.columns.size(); column++) {
      row[at++] = model.fluids().get(TwoPhaseModel.WETTING).density() * limitTotals.total(column);
    }
    if (vectors.isPresent()) {
      vectors.get().write(inPlace, meanPressure.get(), bhps, open, row, at);
    }
  }

  private double fromWells(int phase) {
    double sum = 0;
    for (int well = 0; well < model.wells().size(); well++) {
      sum += balance.inflow(balance.wellInlet(well), phase);
    }
    return sum;
  }

  /** Returns the index after its columns. */
  private int writeWell(int well, double bhp, double[] row, int first) {
    int at = first;
    row[at++] = bhp;
    row[at++] = totals.rate(well, 0);
    row[at++] = totals.rate(well, 1);
    for (int k = 0; k < 4; k++) {
      if (totals.has(well, k >= 2)) {
        row[at++] = totals.volume(well, k % 2, k >= 2);
      }
    }
    return at;
  }

  @Override
  public Map<String, Object> summary() {
    if (vectors.isEmpty()) {
      return Map.of();
    }
    SummarySettings settings = model.summary().orElseThrow();
    return Map.of(
        "eclipse",
        new TreeMap<>(
            Map.of(
                "name",
                settings.name(),
                "units",
                EnumNames.of(settings.units()),
                "start",
                settings.start().toString(),
                "vectors",
                vectors.get().units())));
  }

  @Override
  public Map<String, Object> wellSummary(int role) {
    Map<String, Object> figures = new LinkedHashMap<>();
    int well = totals.names.indexOf(model.wells().get(role).reportedAs());
    for (int phase = 0; phase < 2; phase++) {
      String name = TwoPhaseModel.PHASES.get(phase);
      figures.put(name + "_produced", totals.volume(well, phase, false));
      figures.put(name + "_injected", totals.volume(well, phase, true));
      figures.put(name + "_rate", totals.rate(well, phase));
    }
    return figures;
  }
}
