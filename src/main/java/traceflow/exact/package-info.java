/** Exact solutions to test against. They share the rock laws with the solver and nothing else. */
@NullMarked
package traceflow.exact;

import org.jspecify.annotations.NullMarked;
