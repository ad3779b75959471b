package traceflow.output.text;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.Numbers;
import traceflow.fluid.Component;
import traceflow.fluid.Flash;
import traceflow.fluid.FluidModel;
import traceflow.output.folder.ResultFolder;

/**
 * Formats the latest result of a flash as a text table or JSON, with water or the denser phase
 * first.
 */
public record PhaseTable(FluidModel fluid, Flash flash) {
  private static final Map<String, String> UNITS =
      Map.of(
          "density",
          ", kg/m3",
          "molar_density",
          ", mol/m3",
          "viscosity",
          ", Pa s",
          "compressibility_factor",
          " Z");

  private static double sum(double[] values) {
    return Arrays.stream(values).sum();
  }

  private List<String> names() {
    return fluid.names();
  }

  /**
   * Divides each component's value by {@code divisor}. The flash keeps absent components at a trace
   * concentration; these are reported as exactly 0.
   */
  private List<Double> byComponent(double[] values, double divisor) {
    double total = sum(flash.overall());
    return IntStream.range(0, values.length)
        .mapToObj(
            i -> flash.overall()[i] < 2 * Flash.MIN_MOLE_FRACTION * total ? 0 : values[i] / divisor)
        .toList();
  }

  /** Without water, the name of a single phase would be a mere convention. */
  private List<String> phaseLabels() {
    if (flash.phaseCount() == 2) {
      return fluid.hasWater() ? fluid.phaseNames() : List.of("denser", "lighter");
    }
    return List.of(
        fluid.hasWater() ? fluid.phaseNames().get(flash.isLiquid() ? 0 : 1) : "one phase");
  }

  private Map<String, Object> phase(int phase) {
    double[] c = flash.concentrations(phase);
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("saturation", flash.saturation(phase));
    figures.put("share_of_moles", flash.saturation(phase) * sum(c) / sum(flash.overall()));
    figures.put("density", flash.density(phase));
    figures.put("molar_density", sum(c));
    figures.put(
        "compressibility_factor", flash.pressure() / (sum(c) * Component.R * fluid.temperature()));
    figures.put("viscosity", flash.viscosity(phase));
    return figures;
  }

  /**
   * Returns the bulk modulus in Pa, and fills {@code derivatives} with dp/dc_i. The modulus of a
   * pure substance in two phases is 0, so values at the level of rounding error are returned as 0.
   */
  private double bulkModulus(double[] derivatives) {
    double bulkModulus = flash.pressureDerivatives(derivatives);
    return bulkModulus > 1e-9 * flash.pressure() ? bulkModulus : 0;
  }

  public String toJson() {
    double[] derivatives = new double[names().size()];
    double bulkModulus = bulkModulus(derivatives);
    Map<String, Object> all = new LinkedHashMap<>();
    all.put("format_version", ResultFolder.FORMAT_VERSION);
    all.put("temperature", fluid.temperature());
    all.put("pressure", flash.pressure());
    all.put("components", names());
    all.put("concentrations", byComponent(flash.overall(), 1));
    all.put("compressibility", 1 / bulkModulus);
    all.put(
        "partial_molar_volumes",
        Arrays.stream(derivatives).mapToObj(derivative -> derivative / bulkModulus).toList());
    all.put(
        "phases",
        IntStream.range(0, flash.phaseCount())
            .mapToObj(
                k -> {
                  Map<String, Object> figures = new LinkedHashMap<>();
                  if (fluid.hasWater()) {
                    figures.put("name", phaseLabels().get(k));
                  }
                  figures.putAll(phase(k));
                  figures.put(
                      "fractions",
                      byComponent(flash.concentrations(k), sum(flash.concentrations(k))));
                  figures.put("concentrations", byComponent(flash.concentrations(k), 1));
                  return figures;
                })
            .toList());
    return Json.indented(all) + "\n";
  }

  public String toText() {
    TextTable table = new TextTable(Stream.concat(Stream.of(""), phaseLabels().stream()).toList());
    for (String key : phase(0).keySet()) {
      addRow(
          table,
          key.replace('_', ' ') + UNITS.getOrDefault(key, ""),
          k -> (Double) Objects.requireNonNull(phase(k).get(key)));
    }
    for (int i = 0; i < names().size(); i++) {
      int component = i;
      addRow(
          table,
          "fraction of " + names().get(i),
          k -> byComponent(flash.concentrations(k), sum(flash.concentrations(k))).get(component));
    }
    double bulkModulus = bulkModulus(new double[names().size()]);
    return "%s K and %s MPa; the compressibility is %s\n%s"
        .formatted(
            Numbers.brief(fluid.temperature()),
            Numbers.brief(flash.pressure() / 1e6),
            bulkModulus == 0 ? "infinite" : Numbers.rounded(1 / bulkModulus, 4) + " 1/Pa",
            table);
  }

  private void addRow(TextTable table, String title, IntToDoubleFunction ofPhase) {
    table.add(title);
    IntStream.range(0, flash.phaseCount())
        .forEach(k -> table.extend(Numbers.brief(ofPhase.applyAsDouble(k))));
  }
}
