/**
 * Two-phase flow with both phases in one trace system: the paper's scheme, in a form that conserves
 * mass.
 */
@NullMarked
package traceflow.scheme.coupled;

import org.jspecify.annotations.NullMarked;
