/** Fluids and rock laws: functions of the local state alone. */
@NullMarked
package traceflow.physics;

import org.jspecify.annotations.NullMarked;
