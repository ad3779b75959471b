package traceflow.verify;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import traceflow.comm.Communicator;
import traceflow.simulation.Observer;

/** Something that {@code traceflow verify} can print. */
public interface Verification {
  /** Every one, by the name that the command takes. */
  static Map<String, Verification> all() {
    Map<String, Verification> all = new LinkedHashMap<>(Study.all());
    all.put("inflow-coefficients", new InflowCoefficients());
    all.put("methane-propane", new MethanePropane());
    return all;
  }

  /**
   * Its tables. Collective.
   *
   * @param levels the first and last refinement to run, if not the default ones
   * @param overrides of the form KEY=VALUE
   */
  String report(
      Communicator comm, Optional<int[]> levels, List<String> overrides, Observer observer);
}
