/**
 * How ranks talk: one {@link traceflow.comm.Communicator} over threads, native MPI or MPJ Express,
 * and on top of it the {@link traceflow.comm.halo.Halo} exchange and {@link
 * traceflow.comm.balancing.BalancedTasks}. Nothing here knows a mesh.
 */
@NullMarked
package traceflow.comm;

import org.jspecify.annotations.NullMarked;
