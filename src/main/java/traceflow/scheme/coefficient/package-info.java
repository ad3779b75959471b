/** A caller's own system of equations, in coefficient form, on the hybrid core. */
@NullMarked
package traceflow.scheme.coefficient;

import org.jspecify.annotations.NullMarked;
