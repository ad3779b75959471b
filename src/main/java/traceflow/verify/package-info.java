/** Verification against exact solutions and published results, mostly by mesh refinement. */
@NullMarked
package traceflow.verify;

import org.jspecify.annotations.NullMarked;
