/**
 * Starts the processes of a parallel job. {@link traceflow.launch.Launcher} starts them, and in
 * each of them {@link traceflow.launch.Launch} detects the job and loads the library to join it.
 */
@NullMarked
package traceflow.launch;

import org.jspecify.annotations.NullMarked;
