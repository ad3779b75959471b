/**
 * Exact and semi-analytical solutions for verification. They use the simulator's constitutive laws,
 * but none of its numerics.
 */
@NullMarked
package traceflow.exact;

import org.jspecify.annotations.NullMarked;
