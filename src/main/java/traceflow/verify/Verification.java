package traceflow.verify;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import traceflow.comm.Communicator;
import traceflow.simulation.Observer;

/** A comparison with exact or published results that {@code traceflow verify} can run. */
public interface Verification {
  /** Returns all verifications, by the name that the command takes. */
  static Map<String, Verification> all() {
    Map<String, Verification> all = new LinkedHashMap<>(Study.all());
    all.put("celia", new CeliaStudy());
    all.put("dam", new DamStudy());
    all.put("theis", new TheisStudy());
    all.put("inflow-coefficients", new InflowCoefficients());
    all.put("methane-propane", new MethanePropane());
    all.put("pressure-decay", new PressureDecayStudy());
    all.put("methane-bank", new MethaneBankStudy());
    return all;
  }

  /**
   * Runs the comparison and returns its tables. Collective.
   *
   * @param levels the first and last refinement levels, or empty for the default ones
   * @param overrides changes to the case, of the form KEY=VALUE
   */
  String report(
      Communicator comm, Optional<int[]> levels, List<String> overrides, Observer observer);
}
