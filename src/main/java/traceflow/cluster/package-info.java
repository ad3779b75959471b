/** Batch jobs for Slurm and PBS, and scaling studies. Both only start runs and read results. */
@NullMarked
package traceflow.cluster;

import org.jspecify.annotations.NullMarked;
