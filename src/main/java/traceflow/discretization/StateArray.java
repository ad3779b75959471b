package traceflow.discretization;

import java.util.function.BiConsumer;
import traceflow.partition.StateVisitor;

/** An array with an accepted and a trial copy, and the name under which a checkpoint stores it. */
public final class StateArray implements StepState {
  public final double[] accepted;
  public final double[] trial;

  private final BiConsumer<StateVisitor, double[]> storage;

  private StateArray(double[] trial, BiConsumer<StateVisitor, double[]> storage) {
    this.trial = trial;
    this.storage = storage;
    accepted = trial.clone();
  }

  /** With {@code width} numbers for each cell. The given array becomes the trial copy. */
  public static StateArray onCells(String name, int width, double[] initial) {
    return new StateArray(initial, (visitor, values) -> visitor.cells(name, width, values));
  }

  /** With {@code width} numbers for each owned face. */
  public static StateArray onFaces(String name, int width, double[] initial) {
    return new StateArray(initial, (visitor, values) -> visitor.faces(name, width, values));
  }

  /** The same for a {@link StateVisitor#guess}. */
  public static StateArray guessOnFaces(String name, int width, double[] initial) {
    return new StateArray(initial, (visitor, values) -> visitor.guess(name, width, values));
  }

  /** With a number for each of a rank's wells. */
  public static StateArray onWells(String name, Perforations perforations, double[] initial) {
    return new StateArray(
        initial, (visitor, values) -> perforations.visitWells(visitor, name, values));
  }

  /** With {@code width} numbers for each of a rank's perforations, which start at 0. */
  public static StateArray onPerforations(String name, Perforations perforations, int width) {
    return new StateArray(
        new double[width * perforations.count()],
        (visitor, values) -> perforations.visitPerforations(visitor, name, width, values));
  }

  /** With numbers that are the same on all ranks. */
  public static StateArray replicated(String name, double[] initial) {
    return new StateArray(initial, (visitor, values) -> visitor.numbers(name, values));
  }

  @Override
  public void reset() {
    System.arraycopy(accepted, 0, trial, 0, trial.length);
  }

  @Override
  public void accept() {
    System.arraycopy(trial, 0, accepted, 0, trial.length);
  }

  @Override
  public void visit(StateVisitor visitor) {
    storage.accept(visitor, accepted);
  }
}
