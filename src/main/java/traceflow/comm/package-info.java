/**
 * How ranks talk: one {@link traceflow.comm.Communicator} over threads, native MPI or MPJ Express,
 * and on top of it the {@link traceflow.comm.Halo} exchange and {@link traceflow.comm.SharedTasks}.
 * Nothing here knows a mesh.
 */
@NullMarked
package traceflow.comm;

import org.jspecify.annotations.NullMarked;
