package traceflow.output.checkpoint;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Converts what older checkpoint formats hold to the present names and layouts. Format 4 differs
 * from 3 only in that it may lack the traces.
 */
final class CheckpointMigration {
  private static final Map<String, String> COLUMNS_OF_FORMAT_1 =
      Map.of(
          "shares",
          "amounts",
          "shares.change",
          "amounts.change",
          "moles",
          "amounts",
          "moles.change",
          "amounts.change",
          "leads",
          "capillary_gravity_fluxes");

  private CheckpointMigration() {}

  static String columnName(int version, String stored) {
    return version == 1 ? COLUMNS_OF_FORMAT_1.getOrDefault(stored, stored) : stored;
  }

  /** Changes the lists in place. */
  static void migrateLists(int version, Map<String, double[]> lists) {
    if (!lists.containsKey("inflows")) {
      return;
    }
    if (version < 2) {
      migrateFormat1(lists);
    }
    if (version < 3) {
      addWellbores(lists);
    }
  }

  /** The wellbores start empty, and the next step fills them from the stored rates. */
  private static void addWellbores(Map<String, double[]> lists) {
    double[] none = new double[0];
    lists.put(
        "wellbores.densities", new double[lists.getOrDefault("wells.rates", none).length / 2]);
    lists.put("wellbores.damping", new double[lists.getOrDefault("wells.pressures", none).length]);
  }

  private static void migrateFormat1(Map<String, double[]> lists) {
    // Format 1 kept a separate material balance for each fluid model.
    if (lists.containsKey("volumes.initial")) {
      migrateTwoPhaseBalance(lists);
    } else {
      migrateMoleBalance(lists);
    }
    lists.put("wells.pressures", take(lists, "wells.pressures"));
    lists.put("wells.at_rate", take(lists, "wells.at_rate"));
    lists.put("wells.open", take(lists, "wells.valves"));
    lists.put("wells.rates", take(lists, "wells.fluxes"));
    lists.put("wells.cells", perforatedCells(take(lists, "wells.cells")));
  }

  /**
   * Before format 3 a run kept the scheme of its case, and the implicit one had only the label-free
   * flux.
   */
  static void addSchemeLists(int version, Map<String, double[]> lists, Set<String> columns) {
    if (version < 3) {
      boolean isImplicit = columns.contains("equilibria") && !columns.contains("velocities");
      lists.put(
          "scheme",
          (isImplicit ? "implicit with label-free upwinding" : "")
              .chars()
              .asDoubleStream()
              .toArray());
      lists.put("scheme.change_time", new double[] {Double.NaN});
      lists.put("excess_solves", new double[1]);
      lists.put("excess_failures", new double[1]);
      lists.put("storage_change", new double[1]);
      lists.put("data_change_time", new double[1]);
      lists.put("displaced_volume", new double[1]);
    }
  }

  /** A list that is missing belongs to wells that the case does not have. */
  private static double[] take(Map<String, double[]> lists, String name) {
    return Objects.requireNonNullElse(lists.remove(name), new double[0]);
  }

  /** The wells' outflows become inflows, after those of the boundaries and the sources. */
  private static void migrateTwoPhaseBalance(Map<String, double[]> lists) {
    lists.put("amounts.initial", take(lists, "volumes.initial"));
    for (String suffix : List.of("", ".change")) {
      DoubleStream wells =
          Arrays.stream(take(lists, "wells.volumes" + suffix)).map(volume -> -volume);
      lists.put(
          "inflows" + suffix,
          DoubleStream.concat(Arrays.stream(take(lists, "inflows" + suffix)), wells).toArray());
    }
  }

  /** There were no sources, so their zeros go between the boundaries and the wells. */
  private static void migrateMoleBalance(Map<String, double[]> lists) {
    double[] initial = take(lists, "moles.initial");
    int ofWells = initial.length * lists.getOrDefault("wells.pressures", new double[0]).length;
    double step = Objects.requireNonNull(lists.get("bdf.last_step"))[0];
    double[] changes =
        Arrays.stream(take(lists, "inflows.rate"))
            .map(rate -> rate == 0 ? 0 : rate * step)
            .toArray();
    lists.put("amounts.initial", initial);
    lists.put("inflows", withZeros(take(lists, "inflows"), initial.length, ofWells));
    lists.put("inflows.change", withZeros(changes, initial.length, ofWells));
    lists.put("step_error", new double[1]);
  }

  private static double[] withZeros(double[] values, int zeros, int after) {
    double[] longer = new double[values.length + zeros];
    System.arraycopy(values, 0, longer, 0, values.length - after);
    System.arraycopy(values, values.length - after, longer, longer.length - after, after);
    return longer;
  }

  /**
   * A perforation had (p, p_c, lambda_t, f_0, 1/B_0, 1/B_1, rho_0, rho_1). It now has (p,
   * lambda_t), and then (p_c, f, 1/B, rho) for each phase.
   */
  private static double[] perforatedCells(double[] old) {
    return IntStream.iterate(0, at -> at < old.length, at -> at + 8)
        .boxed()
        .flatMapToDouble(
            at ->
                DoubleStream.of(
                    old[at],
                    old[at + 2],
                    0,
                    old[at + 3],
                    old[at + 4],
                    old[at + 6],
                    old[at + 1],
                    1 - old[at + 3],
                    old[at + 5],
                    old[at + 7]))
        .toArray();
  }
}
