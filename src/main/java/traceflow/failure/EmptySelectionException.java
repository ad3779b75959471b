package traceflow.failure;

/**
 * A region or boundary of a case selects no cell or face. A dry run on a coarser mesh tolerates
 * this, because the selection may not be empty on the real mesh.
 */
public final class EmptySelectionException extends BadInputException {
  private static final long serialVersionUID = 1;

  public EmptySelectionException(String message) {
    super(message);
  }
}
