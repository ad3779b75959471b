/** Evaluates a case's time-dependent rates over a time step. */
@NullMarked
package traceflow.flow.schedule;

import org.jspecify.annotations.NullMarked;
