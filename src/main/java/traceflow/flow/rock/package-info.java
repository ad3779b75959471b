/** The rock of a rank's cells: materials, pore volumes and transmissibilities. */
@NullMarked
package traceflow.flow.rock;

import org.jspecify.annotations.NullMarked;
