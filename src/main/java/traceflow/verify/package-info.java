/** Convergence studies: runs on ever finer meshes, against exact solutions. */
@NullMarked
package traceflow.verify;

import org.jspecify.annotations.NullMarked;
