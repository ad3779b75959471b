/** Distributed index sets with ghost entries, and the halo exchanges that update them. */
@NullMarked
package traceflow.comm.halo;

import org.jspecify.annotations.NullMarked;
