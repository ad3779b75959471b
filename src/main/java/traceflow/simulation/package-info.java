/**
 * The time loop and its step control. {@link traceflow.simulation.Simulation} and {@link
 * traceflow.simulation.Result} are the entry points for Java callers.
 */
@NullMarked
package traceflow.simulation;

import org.jspecify.annotations.NullMarked;
