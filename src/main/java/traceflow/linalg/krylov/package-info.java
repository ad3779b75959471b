/** Krylov methods: BiCGSTAB, GMRES and conjugate gradients. */
@NullMarked
package traceflow.linalg.krylov;

import org.jspecify.annotations.NullMarked;
