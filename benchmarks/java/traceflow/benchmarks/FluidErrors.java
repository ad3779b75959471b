package traceflow.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.fluid.Flash;
import traceflow.fluid.solubility.SolubilityFluid;

/** Prints the errors of the water and gas fluid against a folder of measurements and tables. */
public final class FluidErrors {
  private static final List<String> NAMES = List.of("H2O", "CO2", "CH4");
  private static final double BOILING = 373.15;

  private final Path folder;
  private final Map<List<Double>, Flash> flashes = new HashMap<>();

  private FluidErrors(Path folder) {
    this.folder = folder;
  }

  public static void main(String[] arguments) throws IOException {
    FluidErrors errors = new FluidErrors(Path.of(arguments[0]));
    errors.binary("co2", 1);
    errors.binary("ch4", 2);
    errors.ternary();
    errors.pure("water", 0);
    errors.pure("co2", 1);
    errors.pure("ch4", 2);
  }

  private Stream<String[]> lines(String file) throws IOException {
    return Files.readAllLines(folder.resolve(file + ".csv")).stream()
        .skip(1)
        .map(line -> line.split(",", -1));
  }

  private List<double[]> rows(String file) throws IOException {
    return lines(file).map(FluidErrors::numbers).toList();
  }

  /** A source's name and an empty field are NaN. */
  private static double[] numbers(String[] fields) {
    return Arrays.stream(fields).mapToDouble(FluidErrors::number).toArray();
  }

  private static double number(String field) {
    return field.matches("[\\d.eE+-]+") ? Double.parseDouble(field) : Double.NaN;
  }

  private Flash flash(double temperature, double bar, double salinity, double... moles) {
    Flash flash =
        flashes.computeIfAbsent(
            List.of(temperature, salinity),
            key ->
                new SolubilityFluid(NAMES, temperature, salinity, OptionalDouble.empty())
                    .newFlash());
    if (!flash.atPressure(bar * 1e5, moles, new double[flash.warmStartLength()], 0)) {
      throw new IllegalStateException("no state at " + temperature + " K and " + bar + " bar");
    }
    return flash;
  }

  private static double fraction(Flash flash, int phase, int component) {
    if (flash.phaseCount() == 1) {
      throw new IllegalStateException("one phase at " + flash.pressure() + " Pa");
    }
    return flash.concentrations(phase)[component]
        / Arrays.stream(flash.concentrations(phase)).sum();
  }

  /** The columns are the source, K, bar, the salt's molality, x of the gas and y of water. */
  private void binary(String name, int gas) throws IOException {
    System.out.println("  " + NAMES.get(gas) + " and water");
    List<double[]> rows = rows(name + "-water-measured");
    double[] moles = {15, 0, 0};
    moles[gas] = 1;
    ToDoubleFunction<double[]> x =
        row -> fraction(flash(row[1], row[2], row[3], moles), 0, gas) / row[4];
    ToDoubleFunction<double[]> y =
        row -> fraction(flash(row[1], row[2], row[3], moles), 1, 0) / row[5];
    print("solubility to 100 C", rows, row -> row[4] > 0 && row[1] <= BOILING, x);
    print("  in fresh water", rows, row -> row[4] > 0 && row[1] <= BOILING && row[3] == 0, x);
    lines(name + "-water-measured")
        .filter(line -> number(line[1]) <= BOILING && number(line[3]) > 0)
        .collect(
            Collectors.groupingBy(
                line -> line[0],
                TreeMap::new,
                Collectors.mapping(FluidErrors::numbers, Collectors.toList())))
        .forEach((source, its) -> print("  in the brines of " + source, its, row -> row[4] > 0, x));
    print("solubility above 100 C", rows, row -> row[4] > 0 && row[1] > BOILING, x);
    print("water in the gas", rows, row -> row[5] > 0, y);
  }

  /** The columns are the source, K, bar, y of CO2 in the dry gas, x of CO2 and x of CH4. */
  private void ternary() throws IOException {
    System.out.println("  CO2 and CH4 together");
    for (int gas : new int[] {1, 2}) {
      // So little water leaves the gas's composition as it is given.
      print(
          "solubility of " + NAMES.get(gas),
          rows("co2-ch4-water-measured"),
          row -> row[3 + gas] > 0,
          row ->
              fraction(flash(row[1], row[2], 0, 0.1, row[3], 1 - row[3]), 0, gas) / row[3 + gas]);
    }
  }

  /** The columns are C, bar, the density and the viscosity. */
  private void pure(String name, int component) throws IOException {
    System.out.println("  pure " + NAMES.get(component));
    List<double[]> rows = rows(name + "-properties");
    double[] moles = new double[3];
    moles[component] = 1;
    print(
        "density",
        rows,
        row -> true,
        row -> flash(row[0] + 273.15, row[1], 0, moles).density(0) / row[2]);
    print(
        "viscosity",
        rows,
        row -> true,
        row -> flash(row[0] + 273.15, row[1], 0, moles).viscosity(0) / row[3]);
  }

  private static void print(
      String title,
      List<double[]> rows,
      Predicate<double[]> isUsed,
      ToDoubleFunction<double[]> ratio) {
    double[] errors =
        rows.stream()
            .filter(isUsed)
            .mapToDouble(row -> 100 * Math.abs(ratio.applyAsDouble(row) - 1))
            .sorted()
            .toArray();
    int count = errors.length;
    System.out.printf(
        "    %s, %d points: median %.2g%%, worst %.3g%%%n",
        title, count, (errors[(count - 1) / 2] + errors[count / 2]) / 2, errors[count - 1]);
  }
}
