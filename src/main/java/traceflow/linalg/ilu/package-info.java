/** Incomplete LU factorisations without fill, ILU(0), as preconditioners and smoothers. */
@NullMarked
package traceflow.linalg.ilu;

import org.jspecify.annotations.NullMarked;
