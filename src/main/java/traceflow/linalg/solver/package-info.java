/** Builds a linear solver and its preconditioner from the settings of a case. */
@NullMarked
package traceflow.linalg.solver;

import org.jspecify.annotations.NullMarked;
