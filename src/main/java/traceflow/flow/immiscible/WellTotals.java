package traceflow.flow.immiscible;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import traceflow.flow.MaterialBalance;
import traceflow.model.Well;

/**
 * The rates and totals of the wells as they are reported, after an accepted step. The roles of one
 * well count together. Volumes are in m3 at reference conditions.
 */
final class WellTotals {
  private interface Inflow {
    double of(MaterialBalance balance, int inlet, int phase);
  }

  final List<String> names;

  private final List<Well> wells;
  private final MaterialBalance balance;

  /** By reported well: the global numbers of its roles. */
  private final int[][] roles;

  WellTotals(List<Well> wells, MaterialBalance balance) {
    this.wells = wells;
    this.balance = balance;
    Map<String, List<Integer>> byName =
        IntStream.range(0, wells.size())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    well -> wells.get(well).reportedAs(), LinkedHashMap::new, Collectors.toList()));
    names = List.copyOf(byName.keySet());
    roles =
        byName.values().stream()
            .map(list -> list.stream().mapToInt(well -> well).toArray())
            .toArray(int[][]::new);
  }

  /** Whether a well ever injects, or else ever produces. */
  boolean has(int well, boolean injection) {
    boolean found = false;
    for (int role : roles[well]) {
      found |= wells.get(role).isInjector() == injection;
    }
    return found;
  }

  /** Since the start. */
  double volume(int well, int phase, boolean injected) {
    return sum(MaterialBalance::inflow, well, phase, injected);
  }

  /** At the end of the last step, as Eclipse reports it, in m3/s. */
  double endRate(int well, int phase, boolean injected) {
    return sum(MaterialBalance::endRate, well, phase, injected);
  }

  /** The mean over the last step, in m3/s. */
  double rate(int well, int phase) {
    return sum(MaterialBalance::inflowRate, well, phase, false)
        + sum(MaterialBalance::inflowRate, well, phase, true);
  }

  private double sum(Inflow inflow, int well, int phase, boolean injected) {
    double sum = 0;
    for (int role : roles[well]) {
      sum +=
          wells.get(role).isInjector() == injected
              ? Math.abs(inflow.of(balance, balance.wellInlet(role), phase))
              : 0;
    }
    return sum;
  }

  /** The role that was open in the last step, or else the first. {@code open} is by role. */
  int activeRole(int well, double[] open) {
    for (int role : roles[well]) {
      if (open[role] != 0) {
        return role;
      }
    }
    return roles[well][0];
  }
}
