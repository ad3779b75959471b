/**
 * Discontinuous Galerkin transport of any number of fields, with a value at each corner of each
 * cell. It knows no physics, and integrates by quadrature on any shape.
 */
@NullMarked
package traceflow.discretization.dg;

import org.jspecify.annotations.NullMarked;
