package traceflow.flow.schedule;

import java.util.IdentityHashMap;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.model.Field;

/**
 * Turns a case's rates into those that a step must use, so that it delivers their exact integral.
 * BDF2 repeats a share of what the last step delivered, and the rate makes up the rest.
 */
public final class StepRates {
  private final Bdf bdf;
  private final TimeIntegral integral = new TimeIntegral();

  /** For each field that is the same everywhere: the step that it was found for, and its rate. */
  private final IdentityHashMap<Field, double[]> known = new IdentityHashMap<>();

  private long stamp;
  private double start;
  private double end;
  private boolean reversed;

  public StepRates(Bdf bdf) {
    this.bdf = bdf;
  }

  /** Follows the formula's own beginning of the step. */
  public void begin(double start, double end) {
    this.start = start;
    this.end = end;
    stamp++;
    reversed = false;
  }

  /** When to take the values that are not rates. */
  public double instant() {
    return Attempt.justBefore(end);
  }

  /** Whether a rate fell so fast that making up for the last step turned it round. */
  public boolean hasReversed() {
    return reversed;
  }

  public double of(Field field, double[] point) {
    if (!field.formula().dependsOnTime()) {
      return field.at(point, end);
    }
    if (field.formula().dependsOnPlace()) {
      return integrated(field, point);
    }
    double[] entry = known.computeIfAbsent(field, unseen -> new double[2]);
    if (entry[0] != stamp) {
      entry[1] = integrated(field, point);
      entry[0] = (double) stamp;
    }
    return entry[1];
  }

  private double integrated(Field field, double[] point) {
    double due = integral.of(field, point, start, end);
    double repeated =
        bdf.memory() == 0
            ? 0
            : bdf.memory() * integral.of(field, point, Math.max(0, start - bdf.lastStep()), start);
    reversed |= repeated != 0 && (due - repeated) * due <= 0;
    return (due - repeated) / bdf.implicitStep();
  }
}
