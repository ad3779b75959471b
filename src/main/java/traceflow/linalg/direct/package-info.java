/** Direct solvers, which gather the matrix on one rank. */
@NullMarked
package traceflow.linalg.direct;

import org.jspecify.annotations.NullMarked;
