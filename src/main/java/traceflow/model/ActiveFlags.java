package traceflow.model;

import java.util.Optional;

/**
 * The cells that a case keeps by {@code mesh.active} or ACTNUM.
 *
 * @param field 0 in the cells that are inactive, on the mesh before any refinement
 * @param fraction the share of the cells that it keeps; 1 if that is not known without the cells
 */
public record ActiveFlags(Optional<Field> field, double fraction) {
  public static final ActiveFlags ALL = new ActiveFlags(Optional.empty(), 1);
}
