/**
 * Cells, their geometry and faces, boxes and uniform refinement. A {@link traceflow.mesh.Mesh} is
 * only ever one rank's part of the whole.
 */
@NullMarked
package traceflow.mesh;

import org.jspecify.annotations.NullMarked;
