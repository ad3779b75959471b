/** The mixed-hybrid scheme for a user's own system of equations in coefficient form. */
@NullMarked
package traceflow.scheme.coefficient;

import org.jspecify.annotations.NullMarked;
