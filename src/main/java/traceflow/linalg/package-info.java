/**
 * Distributed sparse block matrices, and the interfaces of their solvers and preconditioners. A
 * rank holds whole block rows, and a vector is a flat array of that rank's entries. Nothing here
 * depends on a mesh.
 */
@NullMarked
package traceflow.linalg;

import org.jspecify.annotations.NullMarked;
