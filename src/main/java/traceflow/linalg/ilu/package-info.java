/** Incomplete LU factorization without fill, ILU(0), as a preconditioner or a smoother. */
@NullMarked
package traceflow.linalg.ilu;

import org.jspecify.annotations.NullMarked;
