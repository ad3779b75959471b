/**
 * Communication between ranks. One {@link traceflow.comm.Communicator} interface covers threads,
 * native MPI and MPJ Express, and threads inside the processes of those two; the subpackages build
 * halo exchanges and load balancing on it. Nothing here depends on a mesh.
 */
@NullMarked
package traceflow.comm;

import org.jspecify.annotations.NullMarked;
