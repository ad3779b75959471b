/**
 * How the processes of a job come to be: {@link traceflow.launch.Launcher} starts them, and in each
 * of them {@link traceflow.launch.Launch} finds the job and the library to join it with.
 */
@NullMarked
package traceflow.launch;

import org.jspecify.annotations.NullMarked;
