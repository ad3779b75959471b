/** Time steps: the attempt at a step, the BDF weights and the error estimate. */
@NullMarked
package traceflow.discretization.time;

import org.jspecify.annotations.NullMarked;
