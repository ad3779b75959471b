/** Algebraic multigrid (AMG) by smoothed aggregation. */
@NullMarked
package traceflow.linalg.amg;

import org.jspecify.annotations.NullMarked;
