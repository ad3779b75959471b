/**
 * How ranks talk: one {@link traceflow.comm.Communicator} over threads, native MPI or MPJ Express,
 * and the {@link traceflow.comm.Halo} exchange on top of it. Nothing here knows a mesh.
 */
@NullMarked
package traceflow.comm;

import org.jspecify.annotations.NullMarked;
