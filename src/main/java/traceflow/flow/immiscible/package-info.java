/**
 * The fluid model of two immiscible phases: their state, properties, boundary values and output.
 */
@NullMarked
package traceflow.flow.immiscible;

import org.jspecify.annotations.NullMarked;
