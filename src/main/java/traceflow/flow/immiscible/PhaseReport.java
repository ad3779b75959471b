package traceflow.flow.immiscible;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import traceflow.discretization.CellField;
import traceflow.flow.FlowReport;
import traceflow.flow.MaterialBalance;
import traceflow.model.TwoPhaseModel;
import traceflow.model.Well;
import traceflow.partition.Subdomain;
import traceflow.physics.Compressibility;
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
    Compressibility fluid = model.fluids().get(phase).compressibility();
    return CellField.flux(
            TwoPhaseModel.PHASES.get(phase) + "_velocity", "m/s", domain, flux, phase, 2)
        .over(cell -> fluid.factor(state.pressure.accepted[cell]));
  }

  @Override
  public List<String> historyColumns() {
    List<String> columns = new ArrayList<>(byPhase("_mass"));
    model.boundaries().forEach(boundary -> columns.addAll(byPhase("_inflow:" + boundary.name())));
    columns.addAll(byPhase("_source"));
    if (!model.wells().isEmpty()) {
      columns.addAll(byPhase("_from_wells"));
    }
    for (Well well : model.wells()) {
      columns.add("well_pressure:" + well.name());
      columns.addAll(byPhase("_rate:" + well.name()));
      columns.addAll(byPhase((well.isInjector() ? "_injected:" : "_produced:") + well.name()));
    }
    columns.addAll(limitTotals.columns);
    return columns;
  }

  private static List<String> byPhase(String suffix) {
    return TwoPhaseModel.PHASES.stream().map(phase -> phase + suffix).toList();
  }

  @Override
  public void history(double[] row, int offset) {
    double[] inPlace = balance.inPlace();
    double[] bhps = wells.report.bhps();
    int firstWell = offset + 2 * balance.sourceInlet() + 6;
    for (int phase = 0; phase < 2; phase++) {
      double density = model.fluids().get(phase).density();
      row[offset + phase] = density * inPlace[phase];
      for (int inlet = 0; inlet <= balance.sourceInlet(); inlet++) {
        row[offset + 2 * (inlet + 1) + phase] = density * balance.inflow(inlet, phase);
      }
      double fromWells = 0;
      for (int well = 0, at = firstWell; well < bhps.length; well++, at += 5) {
        fromWells += balance.inflow(balance.wellInlet(well), phase);
        row[firstWell - 2 + phase] = density * fromWells;
        row[at] = bhps[well];
        row[at + 1 + phase] = rate(well, phase);
        row[at + 3 + phase] = volume(well, phase);
      }
    }
    int firstLimit = bhps.length > 0 ? firstWell + 5 * bhps.length : firstWell - 2;
    for (int column = 0; column < limitTotals.columns.size(); column++) {
      row[firstLimit + column] =
          model.fluids().get(TwoPhaseModel.WETTING).density() * limitTotals.total(column);
    }
  }

  private double rate(int well, int phase) {
    return Math.abs(balance.inflowRate(balance.wellInlet(well), phase));
  }

  private double volume(int well, int phase) {
    return Math.abs(balance.inflow(balance.wellInlet(well), phase));
  }

  @Override
  public Map<String, Object> wellSummary(int well) {
    Map<String, Object> figures = new LinkedHashMap<>();
    boolean injects = model.wells().get(well).isInjector();
    for (int phase = 0; phase < 2; phase++) {
      String name = TwoPhaseModel.PHASES.get(phase);
      figures.put(name + "_produced", injects ? 0 : volume(well, phase));
      figures.put(name + "_injected", injects ? volume(well, phase) : 0);
      figures.put(name + "_rate", rate(well, phase));
    }
    return figures;
  }
}
