/** Writes distributed tables into one file from several ranks. */
@NullMarked
package traceflow.output.parallel;

import org.jspecify.annotations.NullMarked;
