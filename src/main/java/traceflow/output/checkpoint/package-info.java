/** Checkpoints, from which a run can resume on any number of ranks. */
@NullMarked
package traceflow.output.checkpoint;

import org.jspecify.annotations.NullMarked;
