package traceflow.flow.schedule;

import java.util.IdentityHashMap;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.model.Field;

/**
 * Converts a case's time-dependent rates into effective rates for one step, so that the time
 * integrator delivers their exact integral. BDF2 carries over a fraction of the last step's amount,
 * so
 *
 * <pre>
 * rate = (integral over this step - memory * integral over the last step) / implicitStep
 * </pre>
 *
 * with the memory and the implicit step of {@link Bdf}.
 */
public final class StepRates {
  private final Bdf bdf;
  private final TimeIntegral integral = new TimeIntegral();

  /**
   * A cache for the fields that are uniform in space: the step number, and the rate in that step.
   */
  private final IdentityHashMap<Field, double[]> uniformRates = new IdentityHashMap<>();

  private long stepNumber;
  private double start;
  private double end;
  private boolean reversed;

  public StepRates(Bdf bdf) {
    this.bdf = bdf;
  }

  /** Starts a step between two times, in s. The {@link Bdf} must already be set for that step. */
  public void begin(double start, double end) {
    this.start = start;
    this.end = end;
    stepNumber++;
    reversed = false;
  }

  /** In s. */
  public double start() {
    return start;
  }

  /**
   * The time at which values other than rates are evaluated: just before the step's end, so that a
   * jump there belongs to the next step.
   */
  public double instant() {
    return Attempt.justBefore(end);
  }

  /**
   * Whether a rate has dropped so fast that its effective rate has the wrong sign or vanishes. The
   * step must then use backward Euler.
   */
  public boolean hasReversed() {
    return reversed;
  }

  /** A field's effective rate at a point, for the current step. */
  public double of(Field field, double[] point) {
    if (!field.formula().dependsOnTime()) {
      return field.at(point, end);
    }
    if (field.formula().dependsOnPlace()) {
      return integrated(field, point);
    }
    double[] entry = uniformRates.computeIfAbsent(field, unseen -> new double[2]);
    if (entry[0] != stepNumber) {
      entry[1] = integrated(field, point);
      entry[0] = (double) stepNumber;
    }
    return entry[1];
  }

  private double integrated(Field field, double[] point) {
    double exact = integral.of(field, point, start, end);
    double carriedOver =
        bdf.memory() == 0
            ? 0
            : bdf.memory() * integral.of(field, point, Math.max(0, start - bdf.lastStep()), start);
    reversed |= carriedOver != 0 && (exact - carriedOver) * exact <= 0;
    return (exact - carriedOver) / bdf.implicitStep();
  }
}
