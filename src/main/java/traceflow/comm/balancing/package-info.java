/** Dynamic load balancing of independent tasks, such as the flashes of the cells. */
@NullMarked
package traceflow.comm.balancing;

import org.jspecify.annotations.NullMarked;
