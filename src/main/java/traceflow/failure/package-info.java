/** The two ways in which a job ends badly: bad input, and a run that fails. */
@NullMarked
package traceflow.failure;

import org.jspecify.annotations.NullMarked;
