/** The transports: ranks as threads of one JVM, native MPI through JNA, and MPJ Express. */
@NullMarked
package traceflow.comm.transport;

import org.jspecify.annotations.NullMarked;
