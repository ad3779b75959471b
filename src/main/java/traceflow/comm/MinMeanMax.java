package traceflow.comm;

import java.util.LinkedHashMap;
import java.util.Map;

/** The minimum, mean and maximum of a value over the ranks. */
public record MinMeanMax(double min, double mean, double max) {
  /** Collective. */
  public static MinMeanMax of(Communicator comm, double value) {
    return new MinMeanMax(comm.min(value), comm.sum(value) / comm.size(), comm.max(value));
  }

  public Map<String, Double> toMap() {
    Map<String, Double> map = new LinkedHashMap<>();
    map.put("min", min);
    map.put("mean", mean);
    map.put("max", max);
    return map;
  }
}
