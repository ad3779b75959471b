/** The constrained pressure residual (CPR) preconditioner. */
@NullMarked
package traceflow.linalg.cpr;

import org.jspecify.annotations.NullMarked;
