/**
 * Distributed block matrices and their solvers. A rank holds whole block rows; a vector is a flat
 * array of that rank's entries. Nothing here knows a mesh.
 */
@NullMarked
package traceflow.linalg;

import org.jspecify.annotations.NullMarked;
